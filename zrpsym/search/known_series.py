"""Proposes the terms with a known sum that a given term may be reduced to."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.known_sums import SUMS
from zrpsym.algebra.ratio import Poly, Ratio
from zrpsym.search.certificates import Use
from zrpsym.search.gosper import Shape, Shifts
from zrpsym.search.workspace import Workspace
from zrpsym.terms.domain import NEGATIVE
from zrpsym.terms.expr import ONE, PI, Expr, Operand, Pow, add, number
from zrpsym.terms.functions import Cos, Digamma, Exp, Harmonic, HurwitzZeta, Log, LogGamma, Sin, Sqrt, Zeta, sqrt
from zrpsym.terms.trees import substitute, walk

HALF = Fraction(1, 2)
_HIGHEST_ORDER = 6


class Known(NamedTuple):
    """A term, with its sum up to k or else with its entry of the table."""

    term: Expr
    source: Expr | Use


def _entry(k: Expr, family: str, *parameters: Operand) -> Known:
    use = Use(ONE, family, tuple(map(number, parameters)))
    return Known(SUMS[family](k, *use.parameters).body, use)


def _power(k: Expr, sign: int, a: Expr, s: Expr) -> Known:
    """sign^k/(k + a)^s."""

    def tail(start: Expr) -> Expr:
        return -Digamma(start) if s is ONE else HurwitzZeta(s, start)

    if sign > 0:
        return Known((k + a) ** -s, -tail(k + a + 1))
    alternation = number(-1) ** k
    return Known(
        alternation * (k + a) ** -s, alternation * (tail((k + a + 1) / 2) - tail((k + a + 2) / 2)) / number(2) ** s
    )


def by_shape(shifts: Shifts, shape: Shape, is_infinite: bool) -> list[Known]:
    """For a term whose neighbours have a rational quotient."""
    space, sign = shifts.space, shape.rate.rational()
    if any(space.degree(factor) > 1 for factor in shape.uppers + shape.lowers):
        return []
    if not shape.uppers and not shape.lowers and sign in (1, -1):
        found = [known for pole in shape.poles for known in _at_pole(shifts, int(sign or 0), pole, shape.poles)]
    else:
        found = [_entry(space.x, *entry) for entry in _power_series(shifts, shape)] if is_infinite else []
    return [known for known in dict.fromkeys(found) if is_infinite or not isinstance(known.source, Use)]


def _at_pole(shifts: Shifts, sign: int, pole: Poly, poles: list[Poly]) -> Iterator[Known]:
    space, a = shifts.space, shifts.offset(pole)
    if space.degree(pole) == 1:
        yield from (_power(space.x, sign, space.write(a), number(s)) for s in range(1, len(poles) + 1))
    elif space.degree(pole) == 2 and a.rational() is not None:
        constant, _, lead = space.polynomial(space.ring.whole(pole))
        width = space.write(space.value(sqrt(space.write(constant * lead.inverse() - a * a))))
        yield _entry(space.x, "tanh" if _is_half(a) else "coth" if sign > 0 else "csch", width)


def _is_whole(value: Ratio) -> bool:
    return (rational := value.rational()) is not None and rational.denominator == 1


def _is_half(value: Ratio) -> bool:
    return (rational := value.rational()) is not None and rational.denominator == 2


def _power_series(shifts: Shifts, shape: Shape) -> Iterator[tuple[Any, ...]]:
    space, z = shifts.space, shifts.space.write(shape.rate)
    uppers, lowers, poles = ([shifts.offset(f) for f in part if space.degree(f) == 1] for part in shape[1:])
    lowers.sort(key=_is_whole)
    has_factorial, a, b = any(map(_is_whole, lowers)), list(map(space.write, uppers)), list(map(space.write, lowers))
    is_negative = space.field.side(shape.rate) & NEGATIVE
    root = sqrt(-z if is_negative else z)
    match len(uppers), len(lowers):
        case 0, 0:
            for s, pole in enumerate(poles):
                if _is_whole(pole):
                    yield "polylog", sum(map(_is_whole, poles[: s + 1])), z
                elif _is_half(pole):
                    order = sum(map(_is_half, poles[: s + 1]))
                    yield (
                        ("odd polylog", order, root)
                        if order > 1 and not is_negative
                        else ("atan" if is_negative else "atanh", root)
                    )
                else:
                    yield "hyp2f1", 1, space.write(pole), space.write(pole) + 1, z
        case 0, 1 if has_factorial:
            yield "exp", z
            yield from [("erf" if is_negative else "erfi", root)] * any(map(_is_half, poles))
        case 0, 1 if _is_half(lowers[0]):
            yield "half exp", z
        case 0, 2 if has_factorial:
            orders = (number(-HALF), number(HALF)) if _is_half(lowers[0]) else (b[0] - 1, b[0])
            yield from (("besselj" if is_negative else "besseli", order, 2 * root) for order in orders)
        case 1, 1 if has_factorial:
            yield "binomial", a[0], z
            if _is_half(uppers[0]):
                yield from [("asinh" if is_negative else "asin", root)] * any(map(_is_half, poles))
                yield from [("central binomial", z)] * bool(poles)
            yield from (("hyp2f1", a[0], space.write(pole), space.write(pole) + 1, z) for pole in poles)
        case 1, 1 if _is_whole(uppers[0]) and _is_half(lowers[0]):
            yield from (("asin over root", z), ("asin squared", z))
        case 1, 1:
            yield "hyp2f1", 1, a[0], b[0], z
        case 2, 2 if has_factorial:
            yield from (("hyp2f1", *a, b[0] + step, z) for step in (0, 1))


def by_parts(space: Workspace, term: Expr, is_infinite: bool) -> list[Known]:
    """For any other term, by the powers, logarithms and waves in it."""
    k, rate, found = space.x, _rate(space, term), list[Known]()
    for node in walk(term):
        if isinstance(node, (Pow, Sqrt, Log)) and len(line := space.polynomial(space.value(node.args[0]))) == 2:
            a = space.write(line[0] * line[1].inverse())
            found += _of_line(space, node, a, rate)
        elif isinstance(node, (Zeta, HurwitzZeta)) and space.varies(node.args[0]):
            found += _zetas(space, node, rate)
        elif isinstance(node, (Harmonic, Digamma, HurwitzZeta)) and rate.value not in (1, -1):
            found += [_entry(k, "polylog", order, rate) for order in (1, 2)]
    if term.has(Sin, Cos) and is_infinite:
        value = space.value(term)
        found += _waves(k, _frequencies(space, value), rate, min(space.degree(value.den), _HIGHEST_ORDER))
    return [known for known in dict.fromkeys(found) if is_infinite or not isinstance(known.source, Use)]


def _rate(space: Workspace, term: Expr) -> Expr:
    """The r of the factor r^k."""
    k, value = space.x, space.value(term)
    slots = [slot for slot in space.slots(value) if _is_geometric(space, space.ring.generators[slot].meaning)]
    top, bottom = (space.monomial(slots, max(space.collected(poly, slots))) for poly in (value.num, value.den))
    power = space.write(top * bottom.inverse())
    return space.tidy(substitute(power, {k.value: k + 1}) / power)


def _is_geometric(space: Workspace, meaning: Expr) -> bool:
    return isinstance(meaning, (Exp, Pow)) and len(space.polynomial(space.value(meaning.args[-1]))) == 2


def _of_line(space: Workspace, node: Expr, a: Expr, rate: Expr) -> list[Known]:
    """For a logarithm or a power of k + a."""
    k, exponent = space.x, node.exponent if isinstance(node, Pow) else number(HALF)
    if isinstance(node, Log):
        return [Known(Log(k + a), LogGamma(k + a + 1))]
    if space.varies(exponent):
        return [_entry(k, "lambertw", -rate)]
    if _is_whole(space.value(exponent)):
        return []
    orders = [space.tidy(sign * exponent + n) for n in (0, 1, -1, 2, -2) for sign in (1, -1)]
    if rate.value in (1, -1):
        return [_power(k, int(rate.value), a, s) for s in orders]
    return [_entry(k, "polylog", s, rate) for s in orders]


def _zetas(space: Workspace, node: Expr, rate: Expr) -> list[Known]:
    """zeta(n) - 1 is Hurwitz's function at 2."""
    is_even = space.tidy(derivative(node.args[0], space.x.value)) is not ONE
    families, x = (("even digamma", "even loggamma"), sqrt(rate)) if is_even else (("digamma", "loggamma"), rate)
    return [_entry(space.x, family, a, x) for a in node.args[1:] or (1, 2) for family in families]


def _frequencies(space: Workspace, value: Ratio) -> list[Expr]:
    """Those of the waves that a polynomial in sines and cosines is a sum of, each up to its sign."""
    degrees: dict[Expr, list[int]] = {}
    for slot in space.slots(value):
        generator = space.ring.generators[slot]
        if generator.kind in ("sin", "cos") and generator.inner and len(line := space.polynomial(generator.inner)) == 2:
            degrees.setdefault(space.write(line[1]), []).append(slot)
    ranges = [range(-(n := max(map(sum, space.collected(value.num, slots)))), n + 1) for slots in degrees.values()]
    multiples = (each for each in product(*ranges) if each > (0,) * len(each))
    return [space.tidy(add(n * unit for n, unit in zip(each, degrees, strict=True))) for each in multiples]


def _waves(k: Expr, frequencies: list[Expr], rate: Expr, highest: int) -> Iterator[Known]:
    """Over powers of k up to the highest, or over its factorial. A square of a wave holds a constant too."""
    for order in range(1, highest + 1) if rate.value in (1, -1) else ():
        yield _power(k, int(rate.value), ONE, number(order))
        yield from (_entry(k, "fourier", order, x if rate is ONE else x + PI) for x in frequencies)
        yield from (_entry(k, "odd fourier", order, x / 2) for x in frequencies if rate is ONE)
    for family in ("log cosine", "log sine", "exp cosine", "exp sine"):
        yield from (_entry(k, family, rate, x) for x in frequencies)
