"""Guesses at antiderivatives and partial sums. Nothing here is trusted: `calculus` has each guess proved."""

from __future__ import annotations

from zrpsym.kernel.derivative import derivative
from zrpsym.kernel.domain import Domain
from zrpsym.kernel.expr import Expr, add, call, log, mul, sqrt, substitute, symbol, walk
from zrpsym.kernel.field import Field, in_field
from zrpsym.kernel.generators import Layout, Ring
from zrpsym.kernel.ratio import Ratio, coefficients, factored, variables
from zrpsym.kernel.signals import Contradiction, Stuck


def has_arbitrary_function(body: Expr, x: Expr) -> bool:
    return "apply" in body.ops and any(node.op == "apply" and x.value in node.symbols for node in walk(body))


def antiderivative(body: Expr, x: Expr, lower: Expr, upper: Expr, field: Field) -> Expr | None:
    def guess(f: Expr) -> Expr | None:
        varying = [arg for arg in f.args if x.value in arg.symbols]
        if x.value not in f.symbols:
            return f * x
        if (
            f.op in ("add", "neg")
            or (f.op == "mul" and len(varying) == 1)
            or (f.op == "div" and varying == [f.args[0]])
        ):
            parts = [guess(arg) if f.op == "add" or arg in varying else arg for arg in f.args]
            return f.with_args(part for part in parts if part) if all(parts) else None
        return _rational(f, x, lower, upper, field.domain) or _from_sympy("integrate", f, x)

    return guess(body)


def partial_sum(body: Expr, n: Expr, lower: Expr) -> Expr | None:
    top = symbol(n.value + "top")
    total = _from_sympy("summation", body, n, lower, top)
    return total and substitute(total, {top.value: n})


def _from_sympy(operation: str, body: Expr, *place: Expr) -> Expr | None:
    import sympy

    from zrpsym.kernel.bridge import from_sympy, to_sympy

    try:
        where = tuple(map(to_sympy, place))
        result = getattr(sympy, operation)(to_sympy(body), where if len(where) > 1 else where[0])
        generic = result.replace(sympy.Piecewise, lambda *pieces: max((p[0] for p in pieces), key=_generality))
        return from_sympy(generic)
    except Exception:  # SymPy fails in many ways, and each only means that there is no guess
        return None


def _generality(piece: object) -> tuple[bool, int]:
    text = str(piece)
    return "Sum" not in text and "Integral" not in text, len(text)


def _rational(f: Expr, x: Expr, lower: Expr, upper: Expr, domain: Domain) -> Expr | None:
    """For Laurent polynomials and 1/quadratic in x or in exp(c x), on which SymPy is slow."""

    def work(field: Field) -> Expr | None:
        ring, value = field.ring, field.convert(f)
        slots = {*variables(value.num), *variables(value.den)}
        slots = {slot for slot in slots if x.value in ring.generators[slot].meaning.symbols}
        if len(slots) != 1:
            return None
        slot = slots.pop()
        t = ring.expression(ring.variable(slot))
        in_t = value * field.convert(derivative(t, x.value)).inverse()  # f dx = in_t dt
        num, den = coefficients(in_t.num, slot), coefficients(in_t.den, slot)
        if any(x.value in ring.symbols(part) for part in num + den):
            return None
        if all(part.is_zero() for part in den[:-1]):
            terms = ((ring.expression(Ratio.cancelled(c, den[-1])), n - len(den) + 2) for n, c in enumerate(num) if c)
            logarithm = t.args[0] if t.op == "exp" else log(call("abs", t))
            return add(c * (t**n / n if n else logarithm) for c, n in terms)
        step = (len(den) - 1) // 2  # a quadratic in u = t^step, times du
        if len(den) != 2 * step + 1 or len(num) != step or any(num[:-1]) or any(den[1:step] + den[step + 1 : -1]):
            return None
        ends = (field.convert(substitute(t**step, {x.value: end})) for end in (lower, upper))
        quadratic = [ring.whole(part) for part in den[::step]]
        return ring.expression(ring.whole(num[-1])) / step * _of_quadratic(ring, quadratic, t**step, *ends)

    try:
        return in_field(domain, Layout(), work)
    except (Stuck, Contradiction):
        return None


def _of_quadratic(ring: Ring, q: list[Ratio], t: Expr, t0: Ratio, t1: Ratio) -> Expr:
    """The antiderivative of 1/q(t), written through the distances to the two ends so that its signs show."""
    at_end = q[0] + q[1] * t1 + q[2] * t1 * t1
    mixed = q[0].scaled(2) + q[1] * (t0 + t1) + (q[2] * t0 * t1).scaled(2)
    discriminant = ring.reduced(q[1] * q[1] - (q[0] * q[2]).scaled(4))
    if discriminant.is_zero():
        return -2 / (2 * ring.expression(q[2]) * t + ring.expression(q[1]))
    constant, factors = factored(discriminant.num)
    outside = mul(ring.polynomial(factor) ** (n // 2) for factor, n in factors)
    root = outside * sqrt(constant * mul(ring.polynomial(factor) for factor, n in factors if n % 2))
    gone, left = t - ring.expression(t0), ring.expression(t1) - t
    middle, spread = 2 * ring.expression(at_end) * gone + ring.expression(mixed) * left, root * ring.expression(t1 - t0)
    return log((middle - spread * left) / (middle + spread * left)) / root
