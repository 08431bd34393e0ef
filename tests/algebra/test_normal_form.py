"""The normal form of random terms against Arb's values of them as written, also at poles and on branch cuts."""

from contextlib import suppress
from fractions import Fraction
from random import Random

import pytest
from flint import acb, fmpq
from prove.shorthand import relations, tree

from zrpsym.algebra import deadline
from zrpsym.algebra.balls import NoValue, Point, precision, sign_of
from zrpsym.algebra.complexes import with_principal_values
from zrpsym.algebra.field import in_field
from zrpsym.algebra.generators import Layout
from zrpsym.algebra.signals import Contradiction, NeedSign, Stuck
from zrpsym.errors import LimitError
from zrpsym.terms.domain import ALLOWED, ANY, NEGATIVE, NULL, POSITIVE, Domain, Relation
from zrpsym.terms.expr import IMAGINARY_UNIT, ImaginaryUnit, add
from zrpsym.terms.functions import FUNCTIONS

REAL = (
    "x x -x 1-x x+1 x-2 2*x x/2 x+1/2 1/x x^2 y x+y n n -n n+1 2*n n-m n+1/2 pi*x pi*n/2 0 1 2 3 -1 -2 1/2 3/2 -3/2 1/3"
)
COMPLEX = "x+I*y I*x 1+I*x 1/2-I*x x+0*I -1+0*I I -2*I exp(I*x) y*exp(I*x) x-I I*pi*n"
ORDERS = "1/2 -1/2 3/2 5/2 1 2 3 -1"
FACTS = [
    "",
    "",
    "x > 0",
    "x < 0",
    "0 < x < 1",
    "x > 1; y > 0",
    "n >= 0; m >= 0",
    "n < 0",
    "-3 < x < 3; y < 0",
    "x <= 1",
]
VALUES = [Fraction(n, 2) for n in range(-6, 7)] + [Fraction(n, 7) for n in (-31, -9, -2, 3, 5, 16)]
OPS = {POSITIVE: ">", NULL: "=", NEGATIVE: "<"}


def random_term(random, arguments):
    """One function at several arguments, so that its functional equations come into play."""
    name = random.choice([*FUNCTIONS, "power"])

    def one():
        pools = [ORDERS] * 3 if name == "hyp2f1" else [REAL] * (1 if name == "power" else FUNCTIONS[name].arity - 1)
        parts = [tree(random.choice(pool.split()), {"I": IMAGINARY_UNIT}) for pool in (*pools, arguments)]
        return parts[1] ** parts[0] if name == "power" else FUNCTIONS[name](*parts)

    term = add(one() for _ in range(random.choice([1, 1, 2])))
    outer = random.choice([None, None, "log", "sqrt", "abs", "cos"] if arguments is REAL else [None, None, "conj"])
    return with_principal_values(Relation(FUNCTIONS[outer](term) if outer else term, "=")).lhs


def value(expr, point):
    with precision(300), suppress(NoValue):
        return Point({name: fmpq(x.numerator, x.denominator) for name, x in point.items()}).value(expr)
    return None


def sign_at(expr, point):
    return ANY if (found := value(expr, point)) is None else sign_of(found)


def form_near(term, domain, point):
    """The normal form, its signs and its divisors, in the case that holds the point."""

    def work(field):
        form = field.complexes.term(field.complexes.parts(term))
        return form, ANY if term.has(ImaginaryUnit) else field.sign(term), list(field.divisors)

    for _ in range(6):
        try:
            return in_field(domain, Layout(effort=40), work)
        except NeedSign as request:
            if (sign := sign_at(request.pivot, point)) == ANY:
                break
            domain = domain.given(Relation(request.pivot, OPS[sign]))
    raise Stuck("too many cases")


def is_compared(seed, arguments):
    random = Random(seed)
    term, facts = random_term(random, arguments), relations(random.choice(FACTS))
    while True:
        point = {name: random.choice(VALUES) for name in "xy"} | {n: Fraction(random.randint(-4, 4)) for n in "nm"}
        if all(sign_at(fact.lhs - fact.rhs, point) & ALLOWED[fact.op] for fact in facts):
            break
    try:
        with deadline.allowing(0.5):
            form, signs, divisors = form_near(term, Domain((*facts, *relations("n integer; m integer"))), point)
    except (Stuck, Contradiction, LimitError, deadline.OutOfTime):
        return False
    expected, found = value(term, point), value(form, point)
    if expected is None or found is None or any(value(1 / divisor, point) is None for divisor in divisors):
        return False
    assert acb(found).overlaps(acb(expected)), (seed, term, facts, point)
    assert signs & sign_of(expected), (seed, term, facts, point)
    return True


@pytest.mark.parametrize("arguments", [REAL, COMPLEX], ids=["real", "complex"])
def test_the_normal_form_has_the_value_and_the_sign_of_the_term(arguments):
    assert sum(is_compared(seed, arguments) for seed in range(100)) > 30
