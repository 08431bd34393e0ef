"""Random statements. Whatever the kernel answers, independent ball arithmetic has to agree."""

from collections import Counter
from fractions import Fraction
from random import Random

import mpmath
import pytest
from flint import arb, ctx
from prove.oracle import confirm, points_of, truth, value
from prove.shorthand import tree
from prove.trees import OTHER, PARTIAL, SAME, SHAPES, TEMPTING, random_domain, random_tree, rewritten

from zrpsym.algebra import deadline
from zrpsym.algebra.signals import Stuck
from zrpsym.errors import LimitError
from zrpsym.prove.decide import simplified
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Diverges, symbol
from zrpsym.verdict.gate import Decision, decide

SEEDS = range(150)


def judged(statement, domain, random, search=True):
    try:
        with deadline.allowing(0.5):  # the few that take longer are undecided, which no test here minds
            decision = decide(statement, domain, search)
    except LimitError:
        decision = Decision("undecided")
    assert "disagree; please" not in decision.reason, (statement, domain)
    confirm(statement, domain, decision, random)
    return decision.verdict


def true_identity(random):
    lhs = rhs = random_tree(random, 2)
    for _ in range(2):
        rhs = rewritten(rhs, SAME, random)
    return judged(Relation(lhs, "=", rhs), random_domain(random), random)


def false_identity(random):
    lhs = random_tree(random, 2)
    rhs = rewritten(rewritten(lhs, SAME, random), OTHER, random, whole=True)
    return judged(Relation(lhs, "=", rhs), random_domain(random), random)


def tempting_identity(random):
    lhs = random_tree(random, 2, SHAPES + PARTIAL)
    return judged(Relation(lhs, "=", rewritten(lhs, TEMPTING, random)), random_domain(random), random)


def inequality(random):
    """One that random points do not give away, so that the rules for signs have work to do."""
    domain = random_domain(random)
    while True:
        sides = [random_tree(random, depth, SHAPES + PARTIAL[:6]) for depth in (2, random.randrange(3))]
        statement = Relation(sides[0], random.choice([">", ">=", "!="]), sides[1])
        seen = {truth(statement, point) for point in points_of(domain, "xyn", random, 8)}
        if statement.symbols and True in seen and False not in seen:
            return judged(statement, domain, random)


def verdicts(kind, seeds=SEEDS):
    return Counter(kind(Random(seed)) for seed in seeds)


def test_true_identities_are_never_refuted():
    found = verdicts(true_identity)
    assert not found["refuted"]
    assert found["proved"] > 0.8 * len(SEEDS)


def test_perturbed_identities_are_never_proved():
    found = verdicts(false_identity)
    assert not found["proved"]
    assert found["refuted"] > 0.8 * len(SEEDS)


@pytest.mark.parametrize("kind", [tempting_identity, inequality])
def test_either_verdict_is_confirmed(kind):
    found = verdicts(kind, range(30))
    assert min(found["proved"], found["refuted"]) > 2


def closed_form(expr, domain):
    """What the kernel proves the expression to equal, and the conditions; None if there is no such form."""
    try:
        with deadline.allowing(1):
            form = simplified(expr, domain)
            decision = decide(Relation(expr, "=", form), domain, search=False)
    except (Stuck, LimitError):
        return None
    return (form, decision.conditions) if decision.verdict == "proved" and not form.has(Diverges) else None


def calculus(random, template, reference):
    """Whether a closed form was proved. It must agree with `reference`, which works from values of the body alone."""
    t, domain = symbol("t"), random_domain(random)
    inner = [tree(random.choice(["t", "t", "x*t", "t + x", "t^2", "1/t", "t - 1", "x", "2"])) for _ in range(4)]
    shapes = SHAPES + PARTIAL[:2] if "limit" in template or "diff" in template else [*SHAPES[:10], "exp(u)", "2^u"]
    parts = [tree(random.choice(shapes), {"u": inner[n], "v": inner[n + 1]}) for n in (0, 2)]
    body = tree(random.choice(["u", "u*v", "u/v", "u - v"]), dict(zip("uv", parts, strict=True)))
    found = closed_form(tree(template, {"f": body, "t": t}), domain) if t.value in body.symbols else None
    points = [
        point
        for point in points_of(domain, "xyn", random, 20)
        if all(not x or 0.1 < abs(x) < 9 for x in point.values())
    ]
    for point in points[:4] if found else []:
        if all(truth(condition, point) for condition in found[1]):
            with ctx.workprec(2000):
                expected = reference(lambda t, point=point: arb(value(body, {**point, "t": t})), point)
                claimed = arb(value(found[0], point))
                assert not abs(claimed - expected) > 1e-6 * (1 + abs(claimed)), (body, domain, point)
    return bool(found)


def quadrature(f, _):
    return arb(float(mpmath.fp.quad(lambda t: float(f(Fraction(t)).mid()), [-1, 0, 1, 2])))


def near(f, side, power):
    """Far enough for 1/log(t) to be small, unless cancellation spoils the ball there."""
    far = f(side * arb(10) ** (power * 10**8))
    return far if far.rad() < 1e-9 else f(side * Fraction(10) ** (power * 60))


TINY = Fraction(1, 10**60)
CALCULUS = {
    "limit(f, t, 0)": lambda f, _: near(f, -1, -1),
    "limit(f, t, 0, 1)": lambda f, _: near(f, 1, -1),
    "limit(f, t, oo)": lambda f, _: near(f, 1, 1),
    "at(diff(f, t), t, y)": lambda f, point: (f(point["y"] + TINY) - f(point["y"])) * 10**60,
    "integral(f, t, -1, 2)": quadrature,
    "sum(f, t, 1, n^2)": lambda f, point: sum((f(Fraction(i + 1)) for i in range(int(point["n"] ** 2))), arb(0)),
}


@pytest.mark.parametrize("template", CALCULUS)
def test_closed_forms_agree_with_values_of_the_body(template):
    seeds = range(8 if template.startswith(("sum", "integral")) else 40)
    assert sum(calculus(Random(seed), template, CALCULUS[template]) for seed in seeds) > 0
