"""The numerical tables: values of the derived formulas, and their agreement with brute force."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any

from zrpsym.numerics.cross_checks import DESCRIPTION, CrossCheck, cross_checks
from zrpsym.numerics.evaluate import sweep
from zrpsym.report.compose import heading, row
from zrpsym.report.document import Block, Paragraph, Table
from zrpsym.report.gallery import CONDENSING, CONDENSING_RATES, RESERVOIRS, STRONG, SYMMETRIC, WEAK
from zrpsym.report.text import Span, Text, decimal, prose, text
from zrpsym.syntax import writer
from zrpsym.terms.expr import symbol

DIGITS = 30
_ASSIGNMENT = re.compile(r"(\w+) = (-?[\dn/]+(?: \+ [\dn/]+)?)")
_FIGURES = {"Fig. 2": STRONG, "Fig. 3": WEAK, "Fig. 4": SYMMETRIC}
#: Each quantity is written in LaTeX, so that the heading of a column is also what is evaluated.
_TILTED = (r"\epsilon_0", r"j^*(s)"), ("z_{20}", "E_{20}")


def chapters() -> list[Block]:
    return [heading(1, "Values to thirty digits"), *values(), heading(1, "Cross-checks by brute force"), *brute_force()]


def values() -> Iterator[Block]:
    yield Paragraph(
        prose(
            "These are the derived formulas, evaluated in ball arithmetic with exact rational parameters, so that "
            "every digit shown is guaranteed. `zrpsym eval` gives any of them, to any number of digits."
        )
    )
    for columns, caption in zip(
        _TILTED, ("The lowest eigenvalue and the current", "Fugacity and field in the middle"), strict=True
    ):
        groups = tuple(
            tuple(
                row(name * (not n), decimal(s), *(_value(column, lattice, s=s) for column in columns))
                for n, s in enumerate(("-1", "0.5", "1"))
            )
            for name, lattice in _FIGURES.items()
        )
        head = row("lattice", *(Span("math", name) for name in ("s", *columns)))
        yield Table("lrrr", head, groups, prose(f"{caption}, for the lattices of Figures 2 to 4."))
    yield _rate_functions()
    yield _thresholds()


def brute_force() -> Iterator[Block]:
    checks = cross_checks()
    converging = sum(check.converges for check in checks)
    yield Paragraph(
        _with_formulas(
            f"This route shares no code with the symbolic one. {DESCRIPTION} "
            f"Of the {len(checks)} rows, {'all' if converging == len(checks) else converging} converge."
        )
    )
    for (refined, sizes), members in groupby(checks, lambda check: (check.refined, check.sizes)):
        groups = tuple(
            tuple(_agreement(check, system * (not n)) for n, check in enumerate(quantities))
            for system, quantities in groupby(members, lambda check: check.system)
        )
        head = row("system", "quantity", *(f"{refined} {size}" for size in sizes), "converges")
        yield Table("ll" + "r" * len(sizes) + "c", head, groups, text(f"Relative deviations as the {refined} grows."))


def _value(quantity: str, parameters: Mapping[str, Any], case: str = "barrier-free", **more: Any) -> Span:
    (point,) = sweep(quantity, parameters, case=case, digits=DIGITS, **more)
    return decimal(point.text)


def _rate_functions() -> Table:
    currents = ("-1", "4")
    lattices = tuple(
        row(Span("math", f"L = 10^{{{power}}}"), *(_value("L I(j/L)", WEAK | {"L": 10**power}, j=j) for j in currents))
        for power in (1, 2, 4, 8, 16)
    )
    limit = row("MFT", *(_value("F(j)", RESERVOIRS, "mft", nu=2, j=j) for j in currents))
    caption = r"The scaled rate function $L\,I(j/L)$ and its limit $F(j)$, at the parameters of Figure 6."
    return Table("lrr", row("", *(Span("math", f"j = {j}") for j in currents)), (lattices, (limit,)), prose(caption))


def _thresholds() -> Table:
    ends = ("s_-", "s_+")
    lines = tuple(
        row(name, *(_value(end, lattice, rates=CONDENSING_RATES) for end in ends))
        for name, lattice in CONDENSING.items()
    )
    caption = "The thresholds of condensation, for the lattices of Figure 5."
    return Table("lrr", row("lattice", *(Span("math", end) for end in ends)), (lines,), prose(caption))


def _with_formulas(words: str) -> Text:
    """Plain text, with each `name = value` and each F(j) set as mathematics."""
    marked = _ASSIGNMENT.sub(lambda found: f"${writer.latex(symbol(found[1]))} = {found[2]}$", words)
    return prose(re.sub(r"\b[A-Z]\(\w\)", r"$\g<0>$", marked))


def _agreement(check: CrossCheck, system: str) -> tuple[Text, ...]:
    deviations = (text("< " * shown.startswith("below"), decimal(shown.split()[-1])) for shown in check.deviations)
    return row(_with_formulas(system), _with_formulas(check.quantity), *deviations, "yes" if check.converges else "no")
