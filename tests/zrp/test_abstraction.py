"""Proofs with the one-way currents as unknowns reach further, and prove nothing false."""

from functools import partial

import pytest

from zrpsym.syntax.links import read_links
from zrpsym.syntax.setting import Setting
from zrpsym.theories import scope_of
from zrpsym.verdict.gate import Route, verdict
from zrpsym.verdict.judging import prove
from zrpsym.zrp.abstraction import from_signs
from zrpsym.zrp.theory import model_of


def attempt(formula, **setting):
    scope = scope_of(Setting(**setting))
    (link,) = read_links(formula, scope.vocabulary)
    statement, domain, _ = scope.obligation(link.relation)
    route = Route(statement, domain, partial(from_signs, model_of(scope), scope.resolver.drawn))
    return verdict([route]).verdict


@pytest.mark.parametrize(
    "formula", ["s_plus + s_minus = -affinity", "s_minus < 0", "epsilon_0(s_plus) = epsilon_0(s_minus)", "I''(j) > 0"]
)
def test_what_holds_for_any_two_streams_is_proved(formula):
    scope = scope_of(Setting())
    (link,) = read_links(formula, scope.vocabulary)
    assert prove(link, scope, search=False).verdict == "proved"


@pytest.mark.parametrize(
    "formula",
    [
        "s_plus + s_minus = affinity",
        "s_up(k) = s_up(1)",
        "s_up(k) > 1",
        "I(-j) = I(j)",
        r"\frac{d}{dp} I(j) = 0",
        r"\frac{d}{dk} s_up(k) = 0",
        r"\frac{d}{dq} epsilon_0(s_star(j)) = 0",
        "k_max > 0",
    ],
)
def test_a_false_statement_is_not_proved(formula):
    assert attempt(formula) == "undecided"


def test_an_empty_domain_proves_nothing():
    assert attempt("s_down(k) < 0") == "proved"
    assert attempt("s_down(k) < 0", assume=("J_plus > alpha",)) == "undecided"
