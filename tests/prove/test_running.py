"""Sums and products of arbitrary sequences."""

from functools import partial

import pytest

from zrpsym.terms.domain import Domain, relation
from zrpsym.terms.expr import Product, apply, number, summation, symbol
from zrpsym.terms.functions import exp
from zrpsym.verdict.gate import decide

i, m, n, k, c = map(symbol, "imnkc")
p, q, f = (partial(apply, name) for name in ("p_", "q_", "f_"))
FACTS = (
    relation(n, "integer"),
    relation(k, "integer"),
    relation(k, ">=", 1),
    relation(n, ">=", k),
    relation(n, "<", 9),
)
DOMAIN = Domain(FACTS, frozenset(["p_", "q_"]))


def product(body, variable, lower, upper):
    return Product(body, variable, number(lower), number(upper))


def weight(site):
    return product(p(m - 1) / q(m), m, 1, site)


def resistance(site):
    return summation(1 / (p(i) * weight(i)), i, 0, site - 1)


TRUE = [
    relation(summation(f(i), i, 1, n + 2), "=", summation(f(m), m, 1, n - 1) + f(n) + f(n + 1) + f(n + 2)),
    relation(summation(f(i), i, 1, k) + summation(f(i), i, k + 1, n), "=", summation(f(i), i, 1, n)),
    relation(summation(f(i + 1) - f(i), i, k, n), "=", f(n + 1) - f(k)),
    relation(summation(c * f(i) + 2, i, 0, n), "=", c * summation(f(i - 1), i, 1, n + 1) + 2 * n + 2),
    relation(summation(exp(i) * f(i), i, -2, n), "=", summation(exp(i - 1) * f(i - 1), i, -1, n + 1)),
    relation(product(2 * p(i + 1) / p(i), i, 1, n), "=", number(2) ** n * p(n + 1) / p(number(1))),
    relation(p(k) * weight(k), "=", q(k + 1) * weight(k + 1)),
    relation(resistance(k + 1) - resistance(k), "=", 1 / (p(k) * weight(k))),
    relation(resistance(n + 1), "=", summation(1 / (q(i) * weight(i)), i, 1, n + 1)),
    relation(resistance(n + 1), ">", 0),
]
FALSE = [
    relation(summation(f(i), i, 1, n + 1), "=", summation(f(i), i, 1, n) + f(n)),
    relation(summation(f(i), i, 0, n), "=", summation(f(i), i, 1, n)),
    relation(summation(f(i), i, 1, n), ">=", 0),
    relation(summation(p(i), i, 1, k - 1), ">=", p(number(1))),
    relation(summation(p(i), i, 1, n), "=", summation(p(i), i, 1, k)),
    relation(summation(i * f(i), i, 1, n), "=", summation(i * f(i + 1), i, 0, n - 1)),
    relation(product(p(i), i, 1, n), ">=", 1),
    relation(p(k) * weight(k), "=", q(k) * weight(k + 1)),
    relation(resistance(k + 1) - resistance(k), "=", 1 / (p(k) * weight(k + 1))),
]
UNSAFE = [
    relation(summation(f(i), i, n + 3, n), "=", -f(n + 1) - f(n + 2)),
    relation(summation(f(i) / f(i), i, 1, n), "=", n),
    relation(product(f(i + 1) / f(i), i, 1, n), "=", f(n + 1) / f(number(1))),
    relation(summation(f(i), i, 1, c + 1), "=", summation(f(i), i, 1, c) + f(c + 1)),
]


@pytest.mark.parametrize("statement", TRUE)
def test_proved_without_conditions(statement):
    decision = decide(statement, DOMAIN)
    assert (decision.verdict, decision.conditions) == ("proved", ())


@pytest.mark.parametrize("statement", FALSE)
def test_refuted(statement):
    assert decide(statement, DOMAIN).verdict == "refuted"


@pytest.mark.parametrize("statement", UNSAFE)
def test_ends_out_of_order_and_terms_that_may_be_undefined_prove_nothing(statement):
    assert decide(statement, DOMAIN, search=False).verdict == "undecided"
