"""Complex numbers: whether a free i is the imaginary unit, and the two real parts of a symbol declared complex."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from typing import Literal

from zrpsym.errors import ZrpsymError
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import (
    IMAGINARY_UNIT,
    ZERO,
    Add,
    Applied,
    Binder,
    Derivative,
    Expr,
    Limit,
    Mul,
    Product,
    Sum,
    Symbol,
    When,
    diff,
    symbol,
)
from zrpsym.terms.functions import Abs, Arg, Binomial, Call, ComplexPart, Conj, Exp, Factorial, Im, Re
from zrpsym.terms.trees import bound_names, fresh, name_of, substitute, walk

Reading = Literal["real", "imaginary", "either"]
DOUBT = r"i may be the imaginary unit or a real number: write \mathrm{i} for the unit, or rename the number"
_I = symbol("i")
_CONJUGATE = re.compile("(.+)_(bar|star|dagger)")
_REAL_VALUED = (Abs, Re, Im, Arg)


def reading_of_i(statements: Sequence[Relation], facts: Sequence[Relation], is_index: bool) -> Reading:
    """What an undeclared i is, where it is free in a text. `is_index` says that a subscript of the text has it."""
    sides = [side for each in (*statements, *facts) for side in (each.lhs, each.rhs)]
    compared = [side for each in statements if each.op not in ("=", "!=") for side in (each.lhs, each.rhs)]
    compared += [side for fact in facts if fact.op != "=" or _I in fact for side in (fact.lhs, fact.rhs)]
    if any(_shows(part, "i") for part in (*compared, *_real_parts(sides))):
        return "real"
    nodes = [node for node in walk(*sides) if "i" in node.symbols]
    is_phase = any(isinstance(node, Exp) and _has_factor_i(node) for node in nodes)
    if is_index or "i" in bound_names(*sides) or any(isinstance(node, (Factorial, Binomial)) for node in nodes):
        return "either" if is_phase else "real"
    within = (part for node in walk(*compared) if isinstance(node, _REAL_VALUED) for part in walk(node.argument))
    is_coordinate = any(isinstance(part, (Add, Call)) and _has_factor_i(part) for part in within)
    if any("i" in side.symbols for side in compared) and not is_coordinate:
        return "either"
    return "either" if any(each.op == "!=" for each in statements) else "imaginary"


def _has_factor_i(node: Expr) -> bool:
    return any(isinstance(part, Mul) and any(factor in (_I, -_I) for factor in part.args) for part in walk(node))


def _shows(expr: Expr, name: str) -> bool:
    """Whether the term has the name outside every modulus, real part and the like."""
    if name not in expr.symbols or isinstance(expr, _REAL_VALUED):
        return False
    return isinstance(expr, Symbol) or any(_shows(part, name) for part in expr.args)


def _real_parts(sides: Sequence[Expr]) -> Iterator[Expr]:
    """The subterms that make sense only if they are real."""
    for node in walk(*sides):
        if isinstance(node, (Sum, Product)):
            yield from node.places
        elif isinstance(node, When):
            yield node.test
        elif isinstance(node, Call) and node.real_only:
            yield from node.args


def with_unit(expr: Expr) -> Expr:
    return substitute(expr, {"i": IMAGINARY_UNIT})


# Complex symbols


def declared_complex(facts: Sequence[Relation]) -> tuple[frozenset[str], list[Relation]]:
    """The names that these facts declare complex, and the other facts."""
    subjects = [fact.lhs for fact in facts if fact.op == "complex"]
    if not all(isinstance(subject, Symbol) for subject in subjects):
        raise ZrpsymError("only a symbol can be declared complex")
    return frozenset(subject.value for subject in subjects), [fact for fact in facts if fact.op != "complex"]


def _parts(name: str) -> tuple[Expr, Expr]:
    return symbol(f"re({name})"), symbol(f"im({name})")


def _whole(name: str) -> Expr:
    real, imaginary = _parts(name)
    return real + IMAGINARY_UNIT * imaginary


def whole_of(node: Expr) -> Expr | None:
    """The symbol z, if the node is re(z) + i im(z) as `in_parts` makes it."""
    first = node.args[0] if isinstance(node, Add) else None
    is_part = isinstance(first, Symbol) and first.value.startswith("re(")
    return symbol(first.value[3:-1]) if first and is_part and node is _whole(first.value[3:-1]) else None


def in_parts(expr: Expr, names: Collection[str]) -> Expr:
    """The term with each of these symbols written through two real ones."""
    if isinstance(expr, Symbol) and (mark := _CONJUGATE.fullmatch(expr.value)) and mark[1] in names:
        return Conj(_whole(mark[1]))
    starred = {name + mark for name in names for mark in ("_bar", "_star", "_dagger")}
    if expr.symbols.isdisjoint({*names, *starred}) and not (
        expr.has(Limit, Derivative) and not bound_names(expr).isdisjoint(names)
    ):
        return expr
    if isinstance(expr, Symbol):
        return _whole(expr.value)
    if isinstance(expr, (Re, Im)) and isinstance(expr.argument, Symbol):
        return _parts(expr.argument.value)[isinstance(expr, Im)]
    if not (isinstance(expr, Binder) and expr.variable.value in names):
        return expr.with_args(in_parts(part, names) for part in expr.args)
    name = expr.variable.value
    if isinstance(expr, Limit):
        raise ZrpsymError(f"a limit is taken along the real line, and {name} is complex")
    if isinstance(expr, Derivative):
        return _derivative(expr, names)
    body = in_parts(expr.body, set(names) - {name})
    return expr.with_args([body, expr.variable, *(in_parts(place, names) for place in expr.places)])


def _derivative(node: Derivative, names: Collection[str]) -> Expr:
    """That of a holomorphic function is its derivative along the real direction."""
    name = node.variable.value
    for part in walk(node.body):
        is_real = isinstance(part, (Abs, ComplexPart, When, Applied)) or (isinstance(part, Call) and part.real_only)
        if is_real and name in part.symbols:
            raise ZrpsymError(f"a derivative in the complex {name} needs a holomorphic formula, written out")
    step = fresh("h", node.symbols | node.body.symbols)
    return diff(in_parts(substitute(node.body, {name: node.point + step}), names), step, ZERO)


def relation_in_parts(fact: Relation, names: Collection[str]) -> Relation:
    for name in sorted(names) if fact.op not in ("=", "!=") else ():
        if _shows(fact.lhs - fact.rhs, name):
            raise ZrpsymError(f"{name} is complex, so only abs({name}), re({name}) and the like can be compared")
    if names:
        _require_declared(fact, names)
    return fact.map(lambda side: in_parts(side, names))


def _require_declared(fact: Relation, names: Collection[str]) -> None:
    """Beside a complex z, a z_1 is real. Who takes its modulus or its conjugate hardly means that."""
    parts = (node for node in walk(fact.lhs, fact.rhs) if isinstance(node, (Abs, ComplexPart)))
    for name in map(name_of, walk(*parts)):
        stem, mark, _ = name.partition("_")
        if mark and stem in names and name not in names and not _CONJUGATE.fullmatch(name):
            raise ZrpsymError(f"{stem} is complex, but with a subscript it is another, real number: rename that")
