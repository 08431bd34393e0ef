"""What is left of a statement in one case, when the rules for signs have not settled it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from zrpsym.algebra.balls import Point, precision
from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.enclosure import NoValue
from zrpsym.algebra.field import Field
from zrpsym.algebra.ratio import Poly, Ratio, coefficients, factored, variables
from zrpsym.algebra.signals import Stuck
from zrpsym.terms.domain import NEGATIVE, NULL, POSITIVE, Domain, Relation, one_sided
from zrpsym.terms.expr import ONE, ZERO, Add, Binder, Div, Expr, ImaginaryUnit, Mul, Opaque, When, add, symbol
from zrpsym.terms.functions import Abs, Call
from zrpsym.terms.trees import substitute

#: Constants between which a symbol lies, the lower one first; None for no end.
Ends = tuple[Expr | None, Expr | None]


class Goal(NamedTuple):
    """It is enough to show of one of the forms that `form op 0` on the domain. All of them exist there."""

    forms: tuple[Expr, ...]
    op: str  # =, > or >=
    domain: Domain
    ends: tuple[tuple[str, Ends], ...]  # of each symbol that is alone in a form


def goals_of(statement: Relation, field: Field) -> list[Goal]:
    """An equation of complex values is one of their real parts and one of their imaginary parts."""
    if statement.op != "=" or not statement.has(ImaginaryUnit):
        return [goal_of(statement, field)]
    parts = field.complexes.parts(statement.lhs - statement.rhs)
    return [goal_of(Relation(field.term(part), "="), field) for part in parts if not part.is_zero()]


def goal_of(statement: Relation, field: Field) -> Goal:
    lhs, op, rhs = statement
    gap = field.layout.put(rhs - lhs if "<" in op else lhs - rhs)
    op, forms = op.replace("<", ">"), {field.convert(gap).key(): _in_branch(gap, field)}
    for value in _simpler(field.convert(gap), op, field):
        forms.setdefault(value.key(), field.ring.written(value))
    doubtful = [divisor for divisor, value in list(field.divisors.items()) if field.possibly_zero(value)]
    domain = field.domain.given(*(Relation(divisor, "!=") for divisor in doubtful))
    alone = sorted({min(form.symbols) for form in forms.values() if len(form.symbols) == 1})
    in_order = sorted(forms.values(), key=lambda form: (len(form.symbols), form.size))
    return Goal(tuple(in_order), op, domain, tuple((name, _ends(symbol(name), field)) for name in alone))


def _in_branch(expr: Expr, field: Field) -> Expr:
    """With the branches and the signs that hold in this case, and without the terms that only say where it exists."""
    if isinstance(expr, Binder | Opaque) or not expr.args:
        return expr
    if isinstance(expr, Mul | Div) and expr.args[0] is ZERO:
        return ZERO
    if isinstance(expr, When):
        return _in_branch(expr.positive if field.known.is_positive(expr.test) else expr.otherwise, field)
    if isinstance(expr, Call) and expr.real_only and (meaning := expr.definition()):
        return _in_branch(meaning, field)
    parts = [_in_branch(argument, field) for argument in expr.args]
    expr = add(parts) if isinstance(expr, Add) else expr.with_args(parts)
    if isinstance(expr, Abs) and one_sided(sign := field.known.signs(expr.argument)):
        return -expr.argument if sign & NEGATIVE else expr.argument
    return expr


def _simpler(gap: Ratio, op: str, field: Field) -> Iterator[Ratio]:
    """The gap without its factors of known sign; that unwrapped; and with one function alone."""
    ring, signs = field.ring, field.signs
    (top, above), (bottom, below) = factored(gap.num), factored(gap.den)
    rest = ring.one if top * bottom > 0 else -ring.one
    for factor, n in above + [(factor, -n) for factor, n in below]:
        sign = signs.of(factor) & ~(NULL if n < 0 or op != ">" else 0)
        if sign == NEGATIVE and n % 2:
            rest = -rest
        elif sign not in (POSITIVE, NEGATIVE) and not (op == "=" and n < 0):
            rest *= ring.whole(factor) ** abs(n)
    yield from _unwrapped(rest.num, field)
    for slot in variables(rest.num):
        if ring.generators[slot].kind in ("log", "atan", "function") and rest.num.degrees()[slot] == 1:
            weight = coefficients(rest.num, slot)[1]
            if (sign := signs.of(weight)) in (POSITIVE, NEGATIVE):
                yield Ratio.cancelled(rest.num, weight if sign == POSITIVE else -weight)
    yield rest


def _unwrapped(gap: Poly, field: Field) -> Iterator[Ratio]:
    """A difference of two positive terms has the sign of that of their logarithms, or of their squares."""
    ring, signs = field.ring, field.signs
    if len(gap) == 2 and ring.kinds(gap) != {"symbol"}:
        (c, u), (d, v) = sorted(ring.terms(gap), key=lambda term: -term[0])
        if c > 0 > d and all(signs.of(ring.variable(slot).num) == POSITIVE for slot in variables(gap)):
            yield field.powers.log_of_positive(Ratio.cancelled(u, v).scaled(-c / d))
    for slot in variables(gap):
        if ring.generators[slot].kind == "root" and ring.generators[slot].root == 2:
            free = coefficients(gap, slot)[0]
            for larger, smaller in ((free, free - gap), (gap - free, -free)):
                if not (signs.of(larger) | signs.of(smaller)) & NEGATIVE:
                    yield ring.whole(ring.reduce(larger**2 - smaller**2))
                    return


def bounds_on(x: Expr, domain: Domain) -> Iterator[Expr]:
    """Where the facts that are linear in x turn."""
    for fact in domain.facts:
        if x.value in fact.symbols and fact.op != "integer":
            gap = fact.lhs - fact.rhs
            with suppress(Stuck):
                if x in (fact.lhs, fact.rhs) and x.value not in fact.lhs.symbols & fact.rhs.symbols:
                    yield fact.rhs if x is fact.lhs else fact.lhs
                elif x.value not in (rate := derivative(gap, x.value)).symbols:
                    yield -substitute(gap, {x.value: ZERO}) / rate


def _ends(x: Expr, field: Field) -> Ends:
    places = {}
    for bound in (*bounds_on(x, field.domain), ZERO, ONE, -ONE):
        with suppress(NoValue, TypeError), precision(64):
            places[bound] = float(Point({}).value(bound))
    in_order = sorted(places, key=places.__getitem__)
    low = (end for end in reversed(in_order) if not field.known.signs(x - end) & NEGATIVE)
    high = (end for end in in_order if not field.known.signs(x - end) & POSITIVE)
    return next(low, None), next(high, None)
