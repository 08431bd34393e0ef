"""What must be true of a process for it to be one: positive rates, and a way out of every site."""

from __future__ import annotations

from contextlib import suppress

from zrpsym.algebra.balls import NoValue, Point, precision
from zrpsym.errors import ZrpsymError
from zrpsym.process.arrangements import arrangements
from zrpsym.process.exact import holds
from zrpsym.process.hops import Hop, NoClosedForm, Process, k
from zrpsym.prove.poles import is_undefined
from zrpsym.syntax.writer import plain
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import POLYNOMIAL, Add, Applied, Div, Expr, Mul, Number, Pow, Symbol
from zrpsym.terms.functions import Exp


def require_consistent(process: Process) -> None:
    known = process.plain_domain
    for fact in (fact for fact in process.assumed if fact.op != "integer"):
        if holds(fact.negated(), known.about(fact.lhs - fact.rhs)):
            raise ZrpsymError(f"{plain(fact)} contradicts the other conditions, or that rates and L are positive")
        known = known.given(fact)


def require_value(formula: Expr, process: Process) -> None:
    is_plain = formula.is_made_of(*POLYNOMIAL) or _is_plainly_positive(formula, process)
    if not is_plain and is_undefined(formula, process.domain.about(formula)):
        raise ZrpsymError(f"{plain(formula)} has no real value")
    if not (is_plain or formula.symbols or formula.has(Applied)):
        try:
            with precision(256):
                Point({}).value(formula)
        except NoValue:
            raise ZrpsymError(f"{plain(formula)} has no real value") from None


def checked_rate(hop: Hop, process: Process) -> list[Relation]:
    """What has to be assumed for the rate to be one. Raises ZrpsymError if it is never positive."""
    if _is_plainly_positive(hop.rate, process) or holds(relation(hop.rate, ">="), _where(hop, process)):
        return []
    if holds(relation(hop.rate, "<="), _where(hop, process)):
        raise ZrpsymError(f"{plain(hop.rate)} is negative, since the names in a rate are positive")
    if k.value in hop.rate.symbols:
        raise ZrpsymError(f"{plain(hop.rate)} may be negative at some k; say under `assume` what keeps it positive")
    return [relation(hop.rate, ">")]


def _where(hop: Hop, process: Process) -> Domain:
    on_lattice = (fact for end in hop.ends for fact in (relation(end, ">=", 1), relation(end, "<=", process.length)))
    return process.domain.given(*on_lattice, *(fact for fact in hop.where if fact.op != "integer"))


def _is_plainly_positive(rate: Expr, process: Process) -> bool:
    if isinstance(rate, Add | Mul | Div | Pow):
        return all(_is_plainly_positive(part, process) for part in rate.args[: 1 if isinstance(rate, Pow) else None])
    if isinstance(rate, Symbol):
        return rate.value == "L" or rate.value not in (k.value, *process.integers)
    return rate.value > 0 if isinstance(rate, Number) else isinstance(rate, Exp | Applied)


def require_sound(process: Process) -> Hop | None:
    """Raises ZrpsymError for a closed system or a trap, and returns a hop that no lattice has, if there is one.

    Where the lattices cannot be classified, each is examined when it is evaluated.
    """
    process.require_open([], 0)
    with suppress(NoClosedForm):
        lattices = arrangements(process)
        for lattice in lattices:
            process.require_open(lattice.jumps, lattice.size, lattice.described())
        used = {jump.hop for lattice in lattices for jump in lattice.jumps}
        return next((hop for hop in process.hops if hop not in used), None)
    return None
