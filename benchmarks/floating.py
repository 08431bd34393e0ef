"""Whether the two sides of a scalar equation differ, by mpmath's floating point. Nothing of the kernel's is used."""

from itertools import islice
from random import Random

import mpmath

from zrpsym.syntax.vocabulary import PLUS_MINUS
from zrpsym.terms.expr import ONE, Derivative, Integral, Limit, Sum

mp = mpmath.mp.clone()
mp.dps = 150
_NEAR = mp.mpf(10) ** -20  # how closely a limit is approached
_TOLERANCE = 1e-8


def value(expr, point, done):
    if expr not in done:
        done[expr] = _value(expr, point, done)
    return done[expr]


def _value(expr, point, done):
    op, args = expr.label, expr.args
    if op in ("diff", "limit", "integral", "sum", "product"):
        places = [value(place, point, done) for place in args[2:]]
        return _bound(expr, lambda t: value(args[0], {**point, args[1].value: t}, {}), places)
    if op == "when":
        return value(args[1] if value(args[0], point, done) > 0 else args[2], point, done)
    parts = [value(arg, point, done) for arg in args]
    simple = {
        "num": lambda: mp.mpf(expr.value.numerator) / expr.value.denominator,
        "sym": lambda: point[expr.value],
        "pi": lambda: +mp.pi,
        "infinity": lambda: mp.inf,
        "add": lambda: mp.fsum(parts),
        "mul": lambda: mp.fprod(parts),
        "neg": lambda: -parts[0],
        "div": lambda: parts[0] / parts[1],
        "pow": lambda: parts[0] ** parts[1],
        "abs": lambda: abs(parts[0]),
        "apply": lambda: _arbitrary(*expr.value, sum(parts)),
    }
    if op == "exp" and abs(parts[0]) > 1e200:
        raise ValueError
    result = simple[op]() if op in simple else getattr(mp, op)(parts[0])
    if mp.im(result):
        raise ValueError
    return result


def _arbitrary(name, order, t):
    """A smooth positive function, different for each name."""
    rate, level = (mp.mpf(Random(name + part).uniform(0.3, 1.3)) for part in "ab")
    return (level + 1) * (order == 0) + rate**order * mp.sin(rate * t + order * mp.pi / 2)


def _bound(expr, body, places):
    if isinstance(expr, Derivative):
        step = mp.mpf(10) ** -25
        return (body(places[0] + step) - body(places[0] - step)) / (2 * step)
    if isinstance(expr, Limit):
        return body(mp.sign(places[0]) / _NEAR if mp.isinf(places[0]) else places[0] + (expr.value or 1) * _NEAR)
    if isinstance(expr, Integral):
        return mp.quad(body, places, method="gauss-legendre", maxdegree=5)
    terms = [body(mp.mpf(n)) for n in range(int(places[0]), int(places[1]) + 1)]
    return mp.fsum(terms) if isinstance(expr, Sum) else mp.fprod(terms)


def _holds(fact, point):
    gap = value(fact.lhs - fact.rhs, point, {})
    tests = {">": gap > 0, ">=": gap >= 0, "<": gap < 0, "<=": gap <= 0, "!=": gap != 0, "integer": mp.isint(gap)}
    return tests.get(fact.op, abs(gap) < 1e-60)


def _draw(name, domain, random):
    if name in domain.integers:
        return mp.mpf(random.randint(0, 6))
    positive = any(fact.op == ">" and fact.lhs.value == name and fact.rhs.value == 0 for fact in domain.facts)
    return mp.mpf(random.uniform(0.1, 1 if name in "xr" else 3)) * (1 if positive else random.choice([1, 1, -1]))


def _onto(equation, point, random):
    """Move one real coordinate until the equation holds."""
    name = random.choice(sorted(equation.symbols))
    if not mp.isint(point[name]) and not _holds(equation, point):
        point[name] = mp.findroot(lambda t: value(equation.lhs - equation.rhs, {**point, name: t}, {}), point[name])


def _gaps(obligations):
    """At each random point of the domain where the sides have values, the least relative gap over the readings."""
    random, domain = Random(0), obligations[0].domain
    names = sorted(domain.symbols.union(*(each.statement.symbols for each in obligations)))
    for _ in range(400):
        point = {name: _draw(name, domain, random) for name in names}
        try:
            for fact in domain.facts:
                if fact.op == "=" and fact.symbols:
                    _onto(fact, point, random)
            if all(_holds(fact, point) for fact in domain.facts):
                sides = [
                    (value(each.statement.lhs, point, {}), value(each.statement.rhs, point, {})) for each in obligations
                ]
                yield [abs(lhs - rhs) / (1 + abs(lhs) + abs(rhs)) for lhs, rhs in sides]
        except (ValueError, ZeroDivisionError, OverflowError, TypeError):
            continue


def differs(link, scope):
    """True or False; None if the sides have no value at any point tried."""
    written = link.relation
    either = PLUS_MINUS.value not in written.lhs.symbols or scope.setting.signs == "either"
    readings = [written.substitute({PLUS_MINUS.value: sign}) for sign in (ONE, -ONE)]
    if either:
        readings = [reading._replace(lhs=readings[0].lhs) for reading in readings]
    obligations = [scope.obligation(reading, link.conditions) for reading in dict.fromkeys(readings)]
    gaps = [(min if either else max)(each) for each in islice(_gaps(obligations), 6)]
    return max(gaps) > _TOLERANCE if gaps else None
