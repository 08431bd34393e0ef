"""Limits, infinite sums and products, and integrals to infinity, with a proved bound on what lies far out.

The terms are expanded for large x. Each term of the expansion is summed or integrated in closed form, and its remainder
is bounded. The start of the tail moves out until that bound is small enough.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from flint import acb, acb_series, arb, fmpq

from zrpsym.algebra import deadline
from zrpsym.algebra.asymptotics import Asymptotics, Evaluator
from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.enclosure import NoValue, Value
from zrpsym.algebra.expansions import Expansion, series_length
from zrpsym.algebra.scales import CONSTANT, LOG, UNIT, Scale, X, in_units
from zrpsym.algebra.signals import Stuck
from zrpsym.terms.expr import INFINITY, ZERO, Div, Expr, Limit, Mul, Neg, Pow, Product, Ranged, Sum, add
from zrpsym.terms.functions import Abs, Exp, Re, exp, log
from zrpsym.terms.trees import fresh, substitute, walk

#: The sum or the integral of a scale from a start on; None if it has no closed form, or does not converge.
Closed = Callable[[Scale, arb], "acb | None"]
_FEW_TERMS, _LONGEST_HEAD = 6, 3000
#: An exponential that falls more slowly than this is not waited out.
_SLOW = fmpq(1, 64)


class Divergent(NoValue):
    """It is proved that a sum or an integral has no finite value."""


# The tail of one scale


def _wave(scale: Scale) -> tuple[acb, fmpq, acb] | None:
    """Writes a scale as x^p exp(r x^q), if its tail converges and falls slowly."""
    exponent = scale.exponent()
    p = acb(exponent.pop(LOG, 0))
    if len(exponent) != 1 or scale.logs:
        return None
    ((growth, rate),) = exponent.items()
    q, r = in_units(growth.power), acb(rate)
    converges = -_SLOW < r.real < 0 or (r.real == 0 and r.imag != 0 and p.real < q - 1)
    return (p, q, r) if converges and not growth.logs else None


def _power(scale: Scale) -> acb | None:
    exponent = scale.exponent()
    return acb(exponent[LOG]) if exponent.keys() == {LOG} else None


def integrated(scale: Scale, start: arb) -> acb | None:
    p, logs = _power(scale), in_units(scale.logs) + 1
    if p is not None and p.real < -1:
        a = -1 - p
        return (a * start.log()).gamma_upper(logs) / a ** acb(logs) if scale.logs else acb(start) ** -a / a
    if p is not None and p == -1 and logs < 0:
        return acb(start.log() ** logs / -logs)
    if wave := _wave(scale):
        p, q, r = wave
        return acb(start) ** (p + 1) / q * (-r * start**q).expint(1 - (p + 1) / q)
    return None


def summed(scale: Scale, start: arb, step: int) -> acb | None:
    """Over start, start + step, ..., where the start is a multiple of the step."""
    p, (logs, part), first = _power(scale), divmod(scale.logs, UNIT), start / step
    if p is not None and p.real < -1 and logs >= 0 and not part:
        with series_length(logs + 1):
            power = acb_series([p, 1], prec=logs + 1)
            return ((power * arb(step).log()).exp() * (-power).zeta(first))[logs] * math.factorial(logs)
    if p is not None and scale.logs < 0 and not scale.oscillates and (integral := integrated(scale, start)) is not None:
        return integral / step + arb(0).union(scale.most(start))  # the terms fall
    if (wave := _wave(scale)) and wave[1] == 1:
        p, r = wave[0], wave[2] * step
        value = (r * first).exp() * r.exp().lerch_phi(-p, first)
        if not value.is_finite() and first < _LONGEST_HEAD:
            value = r.exp().polylog(-p) - sum((r * n).exp() * n**p for n in range(1, int(first.unique_fmpz())))
        return step**p * value
    return None


def _tail(f: Expansion, start: arb, closed: Closed) -> arb:
    def bound(scale: Scale) -> arb:
        exact = closed(scale, start)
        if exact is not None and exact.is_finite():
            return exact.real
        return scale.times(Scale(2 * UNIT)).most(start) / (start - 1)

    total = arb(0)
    for scale, value in f.terms.items():
        exact = closed(scale, start)
        known = exact is not None and exact.is_finite()
        total += (value * exact).real if known else _disc(abs(value) * bound(scale.modulus))
    return total + _disc(sum((size * bound(scale) for scale, size in f.rest.items()), arb(0)))


def _disc(radius: arb) -> arb:
    return arb(0, radius.abs_upper()) if radius.is_finite() else arb.nan()


def _stays_above(f: Expansion, scale: Scale) -> bool:
    """Whether, far enough out, f has one sign and is at least a multiple of the scale."""
    lead = f.dominant()
    return lead is not None and bool(f.terms[lead] != 0) and lead.over(scale).trend() in (0, 1)


# Where the tail starts


def tail(
    expand: Callable[[arb, int], Expansion], starts: Iterator[arb], closed: Closed, bits: int, size: arb
) -> tuple[arb, arb]:
    """The first start from which the tail is known to `bits`, beside itself or `size`, and that tail; or the best."""
    best: tuple[arb, arb] | None = None
    for start in starts:
        for length in dict.fromkeys((_FEW_TERMS, max(_FEW_TERMS, 3 + int(bits / float(start.log()) * 0.75)))):
            try:
                f = expand(start, length)
            except Divergent:
                raise
            except NoValue:
                continue
            if _stays_above(f, X.times(LOG).to_the(-1)):
                raise Divergent
            value = _tail(f, start, closed)
            if not value.is_finite():
                continue
            if value.rad() <= size.max(abs(value)) * arb(2) ** -bits:
                return start, value
            if best is None or value.rad() < best[1].rad() / 2:
                best = start, value
            if all(scale.modulus.growths and _wave(scale) is None and _power(scale) is None for scale in f.rest):
                break  # more terms gain less than going further out
    if best is None:
        raise NoValue
    return best


def infinite_sum(node: Ranged, point: Evaluator, bits: int, most_terms: int) -> Value:
    """A sum or a product with an infinite end, to about that many bits, from at most that many of its terms."""
    n = fresh("n", node.symbols | node.body.symbols)
    forward, backward = (substitute(node.body, {node.variable.value: index}) for index in (n, -n))
    halves = []
    if node.upper is INFINITY:
        halves.append((forward, 0 if node.lower is -INFINITY else _whole(point, node.lower)))
    if node.lower is -INFINITY:
        halves.append((backward, 1 if node.upper is INFINITY else -_whole(point, node.upper)))
    if not halves:
        raise NoValue
    is_product = isinstance(node, Product)
    if point.is_complex(forward) and not is_product:
        return sum(_complex_sum(body, n, point, first, most_terms) for body, first in halves)
    values = [_Series(body, n, point, is_product).value(first, bits, most_terms) for body, first in halves]
    return math.prod(values) if is_product else sum(values)


def _complex_sum(body: Expr, n: Expr, point: Evaluator, first: int, most_terms: int) -> acb:
    """The first terms, and a disc that holds the rest."""
    end = max(first, 0) + min(most_terms, _LONGEST_HEAD) // 4
    if end - first > most_terms:
        raise NoValue
    try:
        rest = _disc(abs(_Series(_modulus(body, n, point), n, point, False).value(end, 10, most_terms)))
    except Divergent:
        raise NoValue from None
    return sum((point.at(n.value, fmpq(index)).value(body) for index in range(first, end)), acb(rest, rest))


def _modulus(expr: Expr, n: Expr, point: Evaluator) -> Expr:
    """That of a product of powers and exponentials, with nothing complex left that depends on the index."""
    if n.value not in expr.symbols or not point.is_complex(expr):
        return Abs(expr)
    if isinstance(expr, (Mul, Div, Neg)):
        parts = [_modulus(part, n, point) for part in expr.args]
        return parts[0] if isinstance(expr, Neg) else expr.with_args(parts)
    if isinstance(expr, Pow) and not point.is_complex(expr.exponent):
        return _modulus(expr.base, n, point) ** expr.exponent
    if isinstance(expr, Exp):
        with suppress(Stuck):
            if n.value not in (rate := derivative(expr.argument, n.value)).symbols:
                return exp(Re(rate) * n + Re(substitute(expr.argument, {n.value: ZERO})))
    raise NoValue


def limit(node: Limit, point: Evaluator) -> Value:
    """The constant term of the expansion, where all else in it tends to 0."""
    body, n = node.body, node.variable
    if isinstance(body, (Sum, Product)) and node.point is INFINITY and body.upper is n:
        endless = body.with_args([*body.args[:3], INFINITY])
        if n.value not in endless.symbols:
            return point.value(endless)
    x = fresh("x", node.symbols | node.body.symbols)
    if node.point in (INFINITY, -INFINITY):
        paths = [x if node.point is INFINITY else -x]
    else:
        paths = [node.point + side / x for side in ([node.side] if node.side else [1, -1])]
    first, *others = (_at_infinity(substitute(node.body, {node.variable.value: path}), x, point) for path in paths)
    if not all(other == first for other in others):  # balls that overlap do not show that the two sides agree
        raise NoValue
    return first


def _at_infinity(expr: Expr, x: Expr, point: Evaluator) -> Value:
    for start, length in ((2**10, _FEW_TERMS), (2**100, 3 * _FEW_TERMS)):
        with suppress(NoValue):
            f = Asymptotics(point, x, start, length).of(expr)
            if all(scale.trend() == -1 for scale, _ in f.without(CONSTANT).magnitudes()):
                return f.terms.get(CONSTANT, fmpq(0))
    raise NoValue


def _whole(point: Evaluator, end: Expr) -> int:
    value = point.value(end)
    if not (isinstance(value, fmpq) and value.q == 1):
        raise NoValue
    return int(value.p)


def residues(body: Expr, n: Expr, point: Evaluator) -> list[Expr]:
    """The terms at n and at n + 1, for even n, if a negative number has a power that varies; or else the term at n."""
    for node in walk(body):
        if isinstance(node, Pow) and n.value in node.exponent.symbols and node.base.symbols <= body.symbols:
            with suppress(NoValue):
                base = point.at(n.value, fmpq(10**6)).value(node.base)
                if not isinstance(base, acb) and base < 0:
                    period = 2 if node.exponent.size < 8 else 4
                    return [substitute(body, {n.value: n + shift}) for shift in range(period)]
    return [body]


class _Series:
    def __init__(self, body: Expr, n: Expr, point: Evaluator, is_product: bool) -> None:
        self.body, self.n, self.point, self.is_product = body, n, point, is_product
        self.classes = [log(term) if is_product else term for term in residues(body, n, point)]

    def value(self, first: int, bits: int, most_terms: int) -> arb:
        period = len(self.classes)
        least = period * max(-(-first // period), 2 ** min(max(bits // 20, 5), 10))
        starts = (least + 32 * (4**step - 1) for step in range(12))
        reachable = (arb(start) for start in starts if start - first <= most_terms)
        size = arb(1) if self.is_product else sum(map(abs, self._terms(first, first + 8)), arb(0))
        try:
            start, rest = tail(self._expand, reachable, partial(summed, step=period), bits, size)
        except Divergent:
            raise NoValue if self.is_product else Divergent from None  # a product may tend to 0
        head = self._terms(first, int(start.unique_fmpz()))
        return math.prod(head, start=rest.exp()) if self.is_product else sum(head, rest)

    def _terms(self, first: int, end: int) -> Iterator[arb]:
        for index in range(first, end):
            deadline.check()
            value = self.point.at(self.n.value, fmpq(index)).value(self.body)
            if isinstance(value, acb):
                raise NoValue
            yield arb(value)

    def _expand(self, start: arb, length: int) -> Expansion:
        """Terms may be taken in groups only if each tends to 0."""
        far = Asymptotics(self.point, self.n, start, length, step=len(self.classes))
        for f in map(far.of, self.classes):
            if _stays_above(f, CONSTANT):
                raise Divergent
            if len(self.classes) > 1 and any(scale.trend() != -1 for scale, _ in f.magnitudes()):
                raise NoValue
        return far.of(add(self.classes))
