"""Z, rho, z_c and rho_c for given rates. The expected forms are sums done by hand."""

import pytest

import zrpsym


@pytest.mark.parametrize(
    ("rates", "formula", "assume", "verdict"),
    [
        ("1", "rho(z) = z/(1 - z)", [], "proved"),
        ("n", "Z(z) = exp(z)", [], "proved"),
        ("n", "rho(z) = z^2", [], "refuted"),
        ("n + 1", "Z(0) = 1", [], "proved"),
        ("n^2", "Z(z) = besseli(0, 2 sqrt(z))", [], "proved"),
        ("n/(n + 1)", "Z(z) = 1/(1 - z)^2", [], "proved"),
        ("1 + b/n", "Z(z) = hyp2f1(1, 1, 1 + b, z)", ["b > 0"], "proved"),
        ("1 + b/n", "z_c = 1", ["b > 0"], "proved"),
        ("1 + b/n", "rho_c = 1/(b - 2)", ["b > 2"], "proved"),
        ("1 + b/n", "rho_c = 1/(b - 1)", ["b > 2"], "refuted"),
        ("1 + 5/n", "rho_c = 1/3", [], "proved"),
        ("1 + 2/n", "rho_c = infinity", [], "proved"),
        ("1 + 1/n", "Z(z) = -log(1 - z)/z", [], "proved"),
    ],
)
def test_closed_forms(rates, formula, assume, verdict):
    (result,) = zrpsym.check(formula, assume=assume, define=f"u(n) := {rates}").claims
    assert result.verdict == verdict
