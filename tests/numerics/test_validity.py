"""`valid`, against the conditions tested site by site on a linear solve; and evaluation from several threads."""

import csv
import json
import random
from concurrent.futures import ThreadPoolExecutor

import flint
import mpmath
import pytest
from lattice_reference import GENERAL, lattice

from zrpsym import ZrpsymError, evaluate, sweep, vectorize
from zrpsym.numerics import tables

RATES = {name: value for name, value in GENERAL.items() if name != "s"}


def valid(expression, values, rates="1", **options):
    (row,) = sweep(expression, values, rates=rates, digits=5, **options)
    return row.valid


def converges(values, s, z_init=0):
    solved = lattice({**values, "s": s})
    return max(*solved["z"], *solved["x"], z_init, *(y * z_init for y in solved["y"])) < 1


def test_a_row_is_valid_where_every_sum_over_occupations_converges():
    chance, seen = random.Random(3), set()
    for q, gamma in [("1/2", "0.2"), ("1", "0.4"), ("2", "1"), ("0", "0.3"), ("0", "0"), ("0.9", "0.05")] * 2:
        values = {"L": chance.choice([1, 2, 9]), "p": "1", "q": q, "gamma": gamma, "beta": "0.7"}
        values |= {"alpha": chance.choice(["0.1", "0.3", "1.1"]), "delta": chance.choice(["0", "0.1", "0.45"])}
        start = chance.choice([{}, {"z_init": 0.6}])
        for row in sweep("epsilon_0", values | start, s="-4.03..2.97:15", rates="1 + 3/n", digits=5):
            assert row.valid == converges(values, row.inputs["s"], start.get("z_init", 0)), row.inputs
            seen.add(row.valid)
    assert seen == {True, False}


@pytest.mark.parametrize("s", ["-1", "0.7", "0.76", "2"])
def test_validity_follows_the_argument_and_not_the_parameter(s):
    current, expected = mpmath.nstr(lattice({**RATES, "s": s})["j_star"], 12), converges(RATES, s)
    for expression in (f"epsilon_0({s})", f"I({current})", f"z_1 + j_star({s})", f"integrate(j_star, s, 0, {s})"):
        assert valid(expression, {**RATES, "s": 0}) == expected, expression


def test_cumulants_need_a_stationary_state():
    assert valid("cumulant(2)", {**RATES, "s": 9}) is True
    assert valid("cumulant(2)", {**RATES, "alpha": 2}) is False
    assert valid("cumulant(2)", {**RATES, "alpha": 2}, rates="sqrt(n)") is True
    assert valid("cumulant(2)", {**RATES, "alpha": 2}, rates="when(n <= 2, 1, 30)") is True


def test_what_cannot_be_told_is_none():
    assert valid("epsilon_0", GENERAL, rates=None) is None
    assert valid("epsilon_0", GENERAL, rates="2 + (-1)^n") is None
    assert valid("limit(j_star, L, infinity)", GENERAL) is None
    assert valid("j_star", {"alpha": "1/2", "s": 0}, case="totally-asymmetric") is None


@pytest.mark.parametrize("nu", ["0", "2", "-1"])
def test_a_macroscopic_profile_is_valid_below_the_critical_fugacity(nu):
    values = {"z_l": "0.8", "z_r": "0.3", "nu": nu, "j": 3}
    highest = vectorize("z_star", values, case="mft")(x=[m / 2000 for m in range(2001)]).max()
    for rates, expected in ((highest * 1.0001, True), (highest * 0.9999, False)):
        assert valid("z_star(0)", values, rates=str(rates), case="mft") is expected
        assert valid("F(3)", {**values, "j": 0}, rates=str(rates), case="mft") is expected
        tilted = {"z_l": "0.8", "z_r": "0.3", "nu": nu, "s": evaluate("s", values, case="mft")}
        assert valid("G", tilted, rates=str(rates), case="mft-s") is expected


def test_tables_say_it_only_with_rates():
    table = sweep("epsilon_0", RATES, s=[0, 2], rates="1")
    assert [row[-1] for row in csv.reader(tables.as_csv(table, table))] == ["valid", "true", "false"]
    assert [row["valid"] for row in json.loads("".join(tables.as_json(table, table)))["rows"]] == [True, False]
    plain = sweep("epsilon_0", GENERAL)
    assert next(csv.reader(tables.as_csv(plain, plain)))[-1] == "status"


@pytest.mark.parametrize(
    "expression", ["sum(z_{k/2}, k, 2, 4)", "sum(z_{(k-3)^2}, k, 1, 5)", "sum(z_k/k^2, k, 1, infinity)"]
)
def test_an_index_stays_on_the_lattice_between_the_ends_of_a_sum(expression):
    with pytest.raises(ZrpsymError, match="off the lattice"):
        evaluate(expression, GENERAL)


def test_a_branch_needs_nothing_where_it_is_not_taken():
    assert evaluate("sum(when(k < L, E_k, 0), k, 1, L)", GENERAL) == evaluate("sum(E_k, k, 1, L - 1)", GENERAL)


@pytest.mark.parametrize(("expression", "rates"), [("diff(Z(1/2), p)", "1 + p/n"), ("diff(z_1, a)", None)])
def test_nothing_is_held_fixed_that_depends_on_the_variable(expression, rates):
    with pytest.raises(ZrpsymError, match="depend"):
        evaluate(expression, GENERAL, rates=rates)


def test_threads_get_their_own_digits_and_leave_the_precision_alone():
    def work(digits):
        rows = [row.text for row in sweep("rho_k", GENERAL, k="1..3", rates="1 + 3/n", digits=digits)]
        return evaluate("integrate(j_star, s, 0, 1)", RATES, digits=digits), rows, vectorize("I", RATES)(j=0.1)

    asked = [5, 300, 40, 120] * 2
    expected = list(map(work, asked))
    with flint.ctx.workprec(17), mpmath.workprec(11), ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, asked)) == expected
        assert (flint.ctx.prec, mpmath.mp.prec) == (17, 11)
