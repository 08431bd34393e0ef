"""The closed forms are the limits of the brute-force routes."""

from dataclasses import replace

import pytest

from zrpsym.numerics.cross_checks import FLOOR, cross_checks
from zrpsym.zrp.rules import ZRP, gamma


def test_every_quantity_converges_to_its_closed_form():
    rows = cross_checks()
    assert len({(row.system, row.quantity) for row in rows}) == 9 * 5 + 3 * 2
    assert [row for row in rows if not row.converges] == []
    assert max(row.measured[-1] for row in rows if row.refined == "cut-off") < 1e-6
    assert max(row.measured[-1] for row in rows if row.refined == "grid") < 1e-3


def test_the_grid_error_is_of_second_order():
    ratios = [row.measured[-2] / row.measured[-1] for row in cross_checks() if row.refined == "grid"]
    assert ratios == pytest.approx([4] * 6, rel=0.05)


@pytest.mark.parametrize("noise", [-FLOOR / 200, FLOOR / 200])
def test_rounding_noise_cannot_change_the_report(noise):
    for row in cross_checks():
        shaken = replace(row, measured=tuple(value + noise for value in row.measured))
        assert (shaken.deviations, shaken.converges) == (row.deviations, row.converges)


def test_closed_forms_from_other_rules_do_not_converge():
    rules = ZRP.substitute({"gamma": gamma * 11 / 10})
    rows = [row for row in cross_checks(rules) if row.system.startswith("L = 3")]
    assert len(rows) == 15
    assert not any(row.converges for row in rows)
