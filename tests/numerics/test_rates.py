import mpmath
import pytest
from lattice_reference import GENERAL, agrees, lattice, real

from zrpsym import ZrpsymError, evaluate, sweep
from zrpsym.numerics.digits import Supercritical
from zrpsym.numerics.evaluate import NumericsWarning

mp = mpmath.mp.clone()
mp.dps = 70
RATES = {
    "1": lambda n: 1,
    "n": lambda n: n,
    "1 + 3/n": lambda n: 1 + 3 / n,
    "n/(n+2)": lambda n: n / (n + 2),
    "1 + 3/n + 1/n^2": lambda n: 1 + 3 / n + 1 / n**2,
    "(n^2 + 1)/(n^2 + 7 n)": lambda n: (n**2 + 1) / (n**2 + 7 * n),
    "n^2 + 1": lambda n: n**2 + 1,
    "sqrt(n)": mp.sqrt,
    "1 + 2/sqrt(n)": lambda n: 1 + 2 / mp.sqrt(n),
    "exp(-2/n)": lambda n: mp.exp(-2 / n),
    "tanh(n)": mp.tanh,
    "log(n + 1)": lambda n: mp.log(n + 1),
    "n log(1 + 1/n)": lambda n: n * mp.log1p(1 / n),
    "2 + (-1)^n": lambda n: 2 + (-1) ** int(n),
}


def moments(u, z):
    """Z, the mean and the variance, by a direct sum."""
    term, n, sums = mp.mpf(1), 0, [mp.mpf(1), 0, 0]
    while term > sums[0] * mp.mpf(10) ** -45:
        n += 1
        term *= z / u(mp.mpf(n))
        sums = [sums[0] + term, sums[1] + n * term, sums[2] + n * n * term]
    return sums[0], sums[1] / sums[0], sums[2] / sums[0] - (sums[1] / sums[0]) ** 2


@pytest.mark.parametrize(
    ("rates", "z"),
    [*((rates, "0.6") for rates in RATES), *((rates, "0.991") for rates in list(RATES)[2:11]), ("sqrt(n)", "30")],
)
def test_moments_match_direct_sums(rates, z):
    for name, expected in zip(("Z", "rho", "variance"), moments(RATES[rates], mp.mpf(z)), strict=True):
        assert agrees(evaluate(name, z=z, rates=rates, digits=30), expected)


@pytest.mark.parametrize(
    ("rates", "z_c", "rho_c"),
    [
        ("1", 1, mp.inf),
        ("n", mp.inf, mp.inf),
        ("sqrt(n)", mp.inf, mp.inf),
        ("n^n", mp.inf, mp.inf),
        ("1/n", 0, 0),
        ("1 + 2/n", 1, mp.inf),
        ("tanh(n)", 1, mp.inf),
        ("3 (1 + 4.5/n)", 3, mp.mpf(2) / 5),
        ("1 + pi/n", 1, 1 / (mp.pi - 2)),
        ("(1 + 1/n)^3", 1, mp.zeta(2) / mp.zeta(3) - 1),
        ("(1 + 1/n)^2.5", 1, mp.zeta(1.5) / mp.zeta(2.5) - 1),
    ],
)
def test_radius_and_critical_density(rates, z_c, rho_c):
    assert evaluate("z_c", rates=rates) == z_c
    found = evaluate("rho_c", rates=rates, digits=60)
    assert found == rho_c or agrees(found, rho_c, 60)


def test_a_stretched_exponential_at_its_radius():
    expected = moments(RATES["1 + 2/sqrt(n)"], 1)[1]
    assert agrees(evaluate("rho_c", rates="1 + 2/sqrt(n)", digits=30), expected)


@pytest.mark.parametrize("gap", ["1e-5", "1e-30"])
def test_next_to_the_radius(gap):
    """With u = (1 + 1/n)^2, z Z is the dilogarithm, which its reflection formula gives next to 1."""
    x = mp.mpf(gap)
    dilogarithm = mp.pi**2 / 6 - mp.log(x) * mp.log1p(-x) - mp.polylog(2, x)
    found = evaluate("rho(1 - x)", x=gap, rates="(1 + 1/n)^2", case="mft", digits=40)
    assert agrees(found, -mp.log(x) / dilogarithm - 1, 40)


def test_a_peak_too_far_out_to_sum():
    assert agrees(evaluate("rho(e^500)", rates="sqrt(n)", digits=30), mp.exp(1000))
    with pytest.warns(NumericsWarning, match="digits could be found"):
        assert agrees(evaluate("rho(10^6)", rates="sqrt(n)"), 10**12, 5)
    with pytest.raises(ZrpsymError, match="limit on terms"):
        evaluate("Z(10^6)", rates="sqrt(n)")


@pytest.mark.parametrize("rates", ["1", "1 + 3/n", "sqrt(n)", "n^2 + 1"])
@pytest.mark.parametrize("density", ["1e-20", "0.7"])
def test_fugacity_inverts_the_density(rates, density):
    z = evaluate("z_of_rho", density=density, rates=rates, digits=35)
    assert agrees(moments(RATES[rates], mp.mpf(z))[1], real(density), 24)


def test_fugacity_to_many_digits():
    with mpmath.workdps(1520):  # with u = n/(n+2), the density is 3 z/(1 - z)
        assert abs(evaluate("z_of_rho(4)", rates="n/(n+2)", digits=1500) * 7 - 4) < mpmath.mpf(10) ** -1499


def test_derivatives():
    variance = moments(RATES["1 + 3/n"], mp.mpf(0.5))[2]
    assert agrees(evaluate("rho'(1/2)/2", rates="1 + 3/n", digits=30), variance)
    assert agrees(evaluate("z_of_rho'(rho(1/2))", rates="1 + 3/n", digits=30), 0.5 / variance)


@pytest.mark.parametrize(
    ("expression", "rates"),
    [("rho(1 + 1e-60)", "1 + 3/n"), ("Z(1)", "1"), ("z_of_rho(1.01)", "1 + 3/n"), ("Z(1e-9)", "1/n")],
)
def test_supercritical_is_never_a_number(expression, rates):
    with pytest.raises(Supercritical):
        evaluate(expression, rates=rates)


def test_at_the_radius():
    assert evaluate("z_of_rho(1)", rates="1 + 3/n") == 1
    assert evaluate("variance(sqrt(2)^2/2)", rates="1 + 3/n") == mp.inf


def test_densities_along_the_lattice():
    values = {**GENERAL, "s": "0.8"}
    rows = list(sweep("rho_k", values, k="1..L", rates="1 + 3/n", digits=30))
    assert {row.status for row in rows} == {"guaranteed", "supercritical"}
    for row, z in zip(rows, lattice(values)["z"], strict=True):
        assert (row.text == "supercritical") == (z > 1)
        assert z > 0.98 or agrees(row.text, moments(RATES["1 + 3/n"], mp.mpf(z))[1])


def test_rates_may_have_parameters():
    assert [row.text for row in sweep("rho_c", b="2..4", rates="1 + b/n", digits=2)] == ["inf", "1.0", "0.50"]


@pytest.mark.parametrize(
    ("rates", "message"),
    [
        ("n - 1", "zero at n = 1"),
        ("10^9 + 1/2 - n", "negative at n = 1000000001"),
        ("1/(n - 3)^2", "no value at n = 3"),
        ("sin(n)", "negative at n = 4"),
        ("1 + b/n", "missing parameter b"),
        ("1 +", "in the rates"),
        ("2 + (-1)^n", "z_c is unknown"),
    ],
)
def test_bad_rates_are_named(rates, message):
    with pytest.raises(ZrpsymError, match=message):
        evaluate("z_c", rates=rates)


@pytest.mark.parametrize(
    ("rates", "u", "z_c"),
    [
        ("when(n <= 2, 1/4, 2)", lambda n: 0.25 if n <= 2 else 2, 2),
        ("when(n < 40, 5, 1 + 3/n)", lambda n: 5 if n < 40 else 1 + 3 / n, 1),
        ("1 + abs(n - 5)/n", lambda n: 1 + abs(n - 5) / n, 2),
    ],
)
def test_piecewise_rates(rates, u, z_c):
    assert evaluate("z_c", rates=rates) == z_c
    for share in ("0.5", "0.992"):
        assert agrees(evaluate(f"rho({share} z_c)", rates=rates, digits=30), moments(u, mp.mpf(share) * z_c)[1])
