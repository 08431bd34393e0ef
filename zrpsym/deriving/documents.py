"""Exported formulas as LaTeX: bare, in an environment, or as a package of macros."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from zrpsym.deriving.monomials import ink
from zrpsym.deriving.nesting import nested
from zrpsym.deriving.record import Working
from zrpsym.deriving.showing import shown
from zrpsym.errors import ZrpsymError
from zrpsym.process.working import LIKEWISE
from zrpsym.syntax import layout, writer
from zrpsym.terms.expr import Add, Div, Expr, Mul, Pow, symbol
from zrpsym.terms.trees import transform, walk
from zrpsym.zrp.cases import find_case

_WORTH_A_NAME = 6  # the least ink of a denominator that is named
_PACKAGE = r"""% Formulas proved by zrpsym.
% \zrp[case]{name} gives "name = formula", and \zrprhs[case]{name} the formula alone.
\NeedsTeXFormat{LaTeX2e}
\RequirePackage{amsmath,amssymb}
\providecommand{\zrp@define}[4]{\@namedef{zrp@\detokenize{#1@#2}}{#3}\@namedef{zrprhs@\detokenize{#1@#2}}{#4}}
\providecommand{\zrp@use}[3]{\@ifundefined{#1@\detokenize{#2@#3}}%
  {\PackageError{zrpsym}{No formula \detokenize{#3} in the case #2}{Export it with zrpsym latex.}}%
  {\@nameuse{#1@\detokenize{#2@#3}}}}
\providecommand{\zrp}[2][CASE]{\zrp@use{zrp}{#1}{#2}}
\providecommand{\zrprhs}[2][CASE]{\zrp@use{zrprhs}{#1}{#2}}
"""


@dataclass(frozen=True)
class Exported:
    """One formula, `lhs relation rhs`, in LaTeX. A quantity also has its trees, and those of the names that it uses."""

    key: str
    case: str
    lhs: str
    relation: str
    rhs: str
    remarks: tuple[str, ...] = ()
    trees: tuple[tuple[Expr, Expr], ...] = ()


def comments(entries: Iterable[Exported]) -> list[str]:
    return [f"% {' '.join(remark.split())}" for entry in entries for remark in entry.remarks]


def bare(entries: Sequence[Exported], where: Sequence[Exported], rhs_only: bool, width: float) -> str:
    """One formula to a line of text, for use inside any maths environment."""
    if where:
        rows = r" \\ ".join(line for entry in _with_where(entries, where) for line in _rows(entry, width))
        return "\n".join([*comments(entries), rf"\begin{{aligned}} {rows} \end{{aligned}}"])
    return "\n".join(line for entry in entries for line in [*comments([entry]), _inline(entry, rhs_only, width)])


def equations(entries: Sequence[Exported], where: Sequence[Exported], label: str | None, width: float) -> str:
    """An `equation` for each formula; or one for all, if they share named denominators."""
    groups = [_with_where(entries, where)] if where else [[entry] for entry in entries]
    blocks = []
    for group, name in zip(groups, _labels([group[0] for group in groups], label), strict=True):
        rows = [row for entry in group for row in _rows(entry, width)]
        body = [r"\begin{aligned}", " \\\\\n  ".join(rows), r"\end{aligned}"] if rows[1:] else [_whole(group[0])]
        lines = [rf"\begin{{equation}}\label{{{name}}}", *(f"  {line}" for line in body), r"\end{equation}"]
        blocks += [*comments(group), *lines]
    return "\n".join(blocks)


def align(entries: Sequence[Exported], where: Sequence[Exported], label: str | None, width: float) -> str:
    """One `align`, with a number and a label on the last line of each formula."""
    ends = [rf" \label{{{name}}}" for name in _labels(entries, label)] + [r" \nonumber"] * len(where)
    everything = _with_where(entries, where)
    formulas = [" \\nonumber \\\\\n  ".join(_rows(e, width)) + end for e, end in zip(everything, ends, strict=True)]
    return "\n".join([*comments(entries), r"\begin{align}", "  " + " \\\\\n  ".join(formulas), r"\end{align}"])


def steps(working: Working, label: str | None, width: float) -> str:
    """The working as one `align`, with its sentences between the lines. Only the result has a number."""
    result = working.proved
    lines: list[str] = []
    for line in working.steps:
        if line.verdict != "proved":
            raise ZrpsymError(f"the step {line.plain} is {line.verdict}, so the working is not exported")
        left, right = shown(line.equation.lhs).latex, line.latex.removeprefix(shown(line.equation.lhs).latex)
        sign, _, right = right.strip().partition(" ")
        entry = Exported(shown(working.expression).plain, working.case, left, sign, right)
        rows = " \\nonumber \\\\\n  ".join(_rows(entry, width))
        end = rf" \label{{{_labels([entry], label)[0]}}}" if line == result else r" \nonumber \\"
        sentence = rf"\intertext{{{line.sentence}}}" if lines else line.sentence
        lines += [*[f"  {sentence}" if lines else sentence] * (line.sentence != LIKEWISE)]
        lines += [r"\begin{align}"] * (r"\begin{align}" not in lines) + [f"  {rows}{end}"]
    conditions = [f"% For {', '.join(working.conditions)}."] * bool(working.conditions)
    return "\n".join([*conditions, *lines, r"\end{align}"])


def _case_key(case: str) -> str:
    """The name of a process's case holds a path, which is no text for TeX."""
    return "process" if find_case(case).process else case


def package(entries: Sequence[Exported], case: str, width: float) -> str:
    """A .sty file. A claim belongs to its own case, and is also found under the default one."""
    lines = [_PACKAGE.replace("CASE", _case_key(case))]
    for entry in entries:
        forms = "".join(f"\n  {{{_inline(entry, rhs_only, width)}}}" for rhs_only in (False, True))
        cases = dict.fromkeys(map(_case_key, [entry.case] if entry.trees else [entry.case, case]))
        lines += [*comments([entry]), *(rf"\zrp@define{{{name}}}{{{_safe(entry.key)}}}{forms}" for name in cases)]
    return "\n".join([*lines, r"\endinput"])


def with_named_denominators(entries: Sequence[Exported]) -> tuple[list[Exported], list[Exported]]:
    """The entries with a name for each long denominator that occurs more than once, and the names' definitions."""
    found = [f for e in entries for tree in e.trees[-1:] for node in walk(tree[1]) for f in _denominators(node)]
    counts = Counter(map(_normal, found))
    shared = [normal for normal, count in counts.items() if count > 1]
    names = {normal: symbol("N_cal" + f"_{n}" * (len(shared) > 1)) for n, normal in enumerate(shared, 1)}
    renamed = {factor: names[_normal(factor)] for factor in found if _normal(factor) in names}
    definitions = {name: writer.latex(factor) for factor, name in reversed(renamed.items())}
    rename = partial(transform, rule=lambda node: renamed.get(node, node))
    entries = [replace(e, rhs=writer.latex(rename(e.trees[-1][1]))) if e.trees else e for e in entries]
    return entries, [Exported("", "", writer.latex(name), "=", definitions[name]) for name in names.values()]


def _denominators(node: Expr) -> list[Expr]:
    below = node.args[1] if isinstance(node, Div) else None
    parts = (
        []
        if below is None
        else below.args
        if isinstance(below, Mul)
        else below.args[:1]
        if isinstance(below, Pow)
        else [below]
    )
    return [part for part in parts if isinstance(part, Add) and ink(part) >= _WORTH_A_NAME]


def _normal(denominator: Expr) -> Expr:
    return nested(denominator, with_a=False)


def _with_where(entries: Sequence[Exported], where: Sequence[Exported]) -> list[Exported]:
    return [*entries, *(replace(e, lhs=r"\text{where} \quad " + e.lhs) for e in where[:1]), *where[1:]]


def _whole(entry: Exported) -> str:
    return f"{entry.lhs} {entry.relation} {entry.rhs}".strip()


def _rows(entry: Exported, width: float) -> list[str]:
    """The lines of a formula, aligned at its relation; or at its left edge, if the left side is long."""
    margin = layout.width(entry.lhs)
    if margin > width / 3 or not entry.lhs:
        first, *rest = layout.broken(_whole(entry), width)
        return [f"&{first}", *(rf"&\quad {line}" for line in rest)]
    first, *rest = layout.broken(entry.rhs, width - margin - 2.4)
    return [f"{entry.lhs} &{entry.relation} {first}", *("&" + r"\quad " * (line[0] != "=") + line for line in rest)]


def _inline(entry: Exported, rhs_only: bool, width: float) -> str:
    entry = replace(entry, lhs="", relation="") if rhs_only else entry
    rows = _rows(entry, width)
    return r"\begin{aligned}[t] " + r" \\ ".join(rows) + r" \end{aligned}" if rows[1:] else _whole(entry)


def _labels(entries: Sequence[Exported], label: str | None) -> list[str]:
    if label is not None and label != _safe(label):
        raise ZrpsymError(f"the label {label!r} may hold only letters, digits and the signs : . _ + -")
    if label and len(entries) == 1:
        return [label]
    return [f"{label or 'eq'}:{_safe(entry.key)}" for entry in entries]


def _safe(key: str) -> str:
    return re.sub("[^a-zA-Z0-9:._+-]", "-", key.replace(", ", ",")) or "-"
