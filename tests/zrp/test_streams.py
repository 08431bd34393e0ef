"""Proofs with the one-way currents as unknowns reach further, and prove nothing false."""

import pytest

from zrpsym.syntax.links import read_links
from zrpsym.syntax.setting import Setting
from zrpsym.verdict.judging import prove
from zrpsym.zrp.abstraction import in_streams
from zrpsym.zrp.scope import Scope


def attempt(formula, **setting):
    scope = Scope(Setting(**setting))
    (link,) = read_links(formula, scope.vocabulary)
    statement, domain, _ = scope.obligation(link.relation)
    return in_streams(statement, domain, scope.model, scope.used)


@pytest.mark.parametrize(
    "formula", ["s_plus + s_minus = -affinity", "s_minus < 0", "epsilon_0(s_plus) = epsilon_0(s_minus)", "I''(j) > 0"]
)
def test_what_holds_for_any_two_streams_is_proved(formula):
    scope = Scope(Setting())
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
    assert attempt(formula) is None


def test_an_empty_domain_proves_nothing():
    assert attempt("s_down(k) < 0")
    assert attempt("s_down(k) < 0", assume=("J_plus > alpha",)) is None
