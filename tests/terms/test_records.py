"""Every record against SymPy's twin of the function, evaluated by mpmath."""

from fractions import Fraction
from random import Random

import pytest
import sympy
from flint import acb, fmpq

from zrpsym.algebra.balls import Analytic, NoValue, Point, Principal, precision, sign_of
from zrpsym.search.bridge import from_sympy, to_sympy
from zrpsym.terms.domain import ALLOWED
from zrpsym.terms.expr import IMAGINARY_UNIT, integral, number, symbol
from zrpsym.terms.functions import FUNCTIONS, Conj, Re, call, spelled, sqrt

VALUES = [Fraction(n, 8) for n in (-27, -10, -3, 1, 4, 11, 21)] + [Fraction(n) for n in (-2, -1, 0, 1, 2, 3)]
EVERY = pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)


def calls(function, count=30):
    random = Random(function.label)
    rows = (
        [[x] for x in VALUES]
        if function.arity == 1
        else [random.choices(VALUES, k=function.arity) for _ in range(count)]
    )
    return [function(*map(number, row)) for row in rows]


def value(expr, kind=Point):
    with precision(200):
        try:
            return complex(acb(kind({}).value(expr)))
        except NoValue:
            return None


def holds(fact):
    with precision(200):
        gap = Point({}).value(fact.lhs - fact.rhs)
    return gap.q == 1 if fact.op == "integer" else bool(sign_of(gap) & ALLOWED[fact.op])


def has_value(node):
    return all(value(1 / divisor) for divisor in node.divisors()) and all(map(holds, node.real_where()))


def twin(node):
    return complex(sympy.N(to_sympy(node), 20))


@EVERY
def test_enclosure_and_definition_agree_with_sympy(function):
    defined = [node for node in calls(function) if value(node) is not None]
    assert len(defined) >= 3
    for node in defined:
        assert value(node) == pytest.approx(twin(node)), node
    for node in calls(function):
        if meaning := node.definition():
            assert value(meaning) == (None if value(node) is None else pytest.approx(value(node))), node


@EVERY
def test_stated_domain_has_values(function):
    for node in calls(function):
        if has_value(node) and function.label not in ("binomial", "pochhammer"):
            assert value(node) is not None, node


@EVERY
def test_complex_values_are_principal(function):
    for node in calls(function, 6):
        node = node.with_args([*node.args[:-1], node.argument + IMAGINARY_UNIT * Fraction(2, 3)])
        if function.real_only:
            assert value(node) is None
        elif value(node) is not None:
            assert value(node) == pytest.approx(twin(node)), node
            assert value(node.continued() or node) == pytest.approx(value(node)), node


@EVERY
def test_slopes_are_difference_quotients(function):
    step = Fraction(1, 10**20)
    for node in calls(function):
        for position, arg in enumerate(node.args):
            slope = node.slope(position)
            if slope and value(node) is not None and value(slope) is not None:
                above, below = (
                    node.with_args([*node.args[:position], arg + h, *node.args[position + 1 :]]) for h in (step, -step)
                )
                assert value((above - below) / (2 * step)) == pytest.approx(value(slope), abs=1e-9), (node, position)


@EVERY
def test_series_sum_to_the_function(function):
    for node in calls(function, 12):
        series = node.series(symbol("n"))
        if series and has_value(node) and all(map(holds, series.range)) and abs(node.argument.value) not in (1, 2):
            with precision(200):
                total = sum(Point({"n": fmpq(n)}).value(series.term) for n in range(150))
            assert complex(acb(total)) == pytest.approx(value(node)), node


def test_a_name_and_an_arity_mean_one_function():
    for function in FUNCTIONS.values():
        for name in (function.label, *function.spellings):
            assert [other for other in spelled(name) if other.arity == function.arity] == [function]


def test_calls_come_back_from_sympy():
    for function in FUNCTIONS.values():
        node = function(*map(symbol, "abcz"[-function.arity :]))
        if function.sympy and function is not Re:
            assert to_sympy(from_sympy(to_sympy(node))) == to_sympy(node)


def test_principal_values_only_where_authors_agree():
    assert value(call("acosh", -2), Principal) == pytest.approx(complex(sympy.acosh(-2)))
    assert value(call("log", -1), Principal) == pytest.approx(3.141592653589793j)
    for disputed in (call("atanh", 2), call("asin", -3), number(-8) ** Fraction(1, 3)):
        assert value(disputed, Principal) is None


def test_an_integral_needs_real_ends_and_keeps_its_imaginary_part():
    x = symbol("x")
    assert value(integral(x**2, x, 0, sqrt(-1)), Principal) is None
    assert value(integral(call("exp", IMAGINARY_UNIT * x), x, 0, 1)) == pytest.approx(0.8414709848 + 0.4596976941j)


@pytest.mark.parametrize("name", ["log", "sqrt", "acosh", "lambertw", "floor", "abs", Conj.label])
def test_an_integrand_has_no_value_across_a_cut_or_a_kink(name):
    with pytest.raises(NoValue):
        Analytic(Point({}), "x", acb("0 +/- 1", "0 +/- 0.1")).value(call(name, symbol("x")))
