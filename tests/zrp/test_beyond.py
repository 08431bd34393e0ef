"""The quantities beyond the paper, against a tridiagonal solve with mpmath's derivatives and root finders."""

from fractions import Fraction

import mpmath
import pytest
from balance import balanced, real
from flint import arb, fmpq

from zrpsym.algebra.balls import Point, precision
from zrpsym.terms.domain import ALLOWED
from zrpsym.terms.expr import INFINITY, ZERO
from zrpsym.zrp.model import model
from zrpsym.zrp.quantities import Undefined

RATES = {"L": 5, "p": "1", "q": "2/3", "alpha": "2/5", "beta": "5/4", "gamma": "3/4", "delta": "1/5"}
#: name -> (case, the parameters set to zero in it, rates)
LATTICES = {
    "general": ("general", "", RATES),
    "one site": ("general", "", {**RATES, "L": 1}),
    "leftward bias": ("general", "", {**RATES, "q": "3/2"}),
    "symmetric": ("symmetric", "", {**RATES, "q": "1"}),
    "barrier-free": ("barrier-free", "", {**RATES, "beta": "1", "gamma": "2/3", "z_l": "2/5", "z_r": "3/10"}),
    "totally asymmetric": ("totally-asymmetric", "", {**RATES, "q": 0, "gamma": 0, "delta": 0}),
    "slow exit": ("totally-asymmetric", "", {**RATES, "q": 0, "gamma": 0, "delta": 0, "beta": "1/2"}),
    "q = 0": ("general", "q", {**RATES, "q": 0}),
    "q = 0 on one site": ("general", "q", {**RATES, "q": 0, "L": 1}),
    "alpha = 0": ("general", "alpha", {**RATES, "alpha": 0}),
}
TWO_WAY = ["general", "one site", "leftward bias", "symmetric", "barrier-free", "q = 0 on one site"]
RIGHTWARD = ["totally asymmetric", "slow exit", "q = 0"]


@pytest.fixture(autouse=True)
def fifty_digits():
    with mpmath.workdps(50), precision(250):
        yield


class Extended(Point):
    def value(self, expr):
        if expr is INFINITY or expr is -INFINITY:
            raise OverflowError(mpmath.inf if expr is INFINITY else -mpmath.inf)
        return super().value(expr)


class Lattice:
    def __init__(self, name):
        case, zero, self.rates = LATTICES[name]
        self.model = model(case).specialised({zero: ZERO}) if zero else model(case)
        self.sites = range(1, self.rates["L"] + 1)

    def solved(self, s):
        rates, inner = self.rates, self.rates["L"] - 1
        rightward = [rates["alpha"], *[rates["p"]] * inner, rates["beta"]]
        return balanced(rightward, [rates["gamma"], *[rates["q"]] * inner, rates["delta"]], s)

    def at(self, expr, **more):
        values = {**self.rates, "z_c": 1, **more}
        point = Extended({key: arb(str(v)) if isinstance(v, mpmath.mpf) else fmpq(v) for key, v in values.items()})
        try:
            return mpmath.mpf(arb(point.value(expr)).mid().str(60, radius=False))
        except OverflowError as infinite:
            return infinite.args[0]

    def __call__(self, name, **more):
        return self.at(self.model.value(name), **more)

    def allows(self, name, **more):
        for fact in self.model.quantities[name].requires(self.model):
            gap = 0 if fact.op == "integer" else self.at(fact.lhs - fact.rhs, **more)
            if fact.op != "integer" and not ALLOWED[fact.op] & (4 if gap > 1e-45 else 1 if gap < -1e-45 else 2):
                return False
        return True


def close(expected):
    return pytest.approx(expected, rel=1e-30, abs=1e-35)


def root(function, start, end):
    return mpmath.findroot(function, (start, end), solver="illinois", maxsteps=300)


def currents():
    yield from ((name, j) for name in TWO_WAY for j in ("7/5", "-1/3", "0"))
    yield from ((name, "7/5") for name in RIGHTWARD)
    yield "alpha = 0", "-1/3"


@pytest.mark.parametrize(("name", "j"), list(currents()))
def test_the_rate_function_is_the_numerical_legendre_transform(name, j):
    lattice = Lattice(name)
    s = root(lambda s: mpmath.asinh(lattice.solved(s).j_star) - mpmath.asinh(real(j)), -8, 8)
    assert lattice("s_star", j=j) == close(s)
    assert lattice("I", j=j) == close(s * real(j) + lattice.solved(s).epsilon_0)


@pytest.mark.parametrize(("name", "direction"), [*((name, 1) for name in RIGHTWARD), ("alpha = 0", -1)])
def test_a_current_against_the_only_direction_is_impossible(name, direction):
    lattice = Lattice(name)
    assert lattice("I", j=-direction) == mpmath.inf
    assert lattice("s_star", j=-direction) == lattice("s_star", j=0) == -direction * mpmath.inf
    with mpmath.workdps(120):
        assert lattice("I", j=0) == close(lattice.solved(-100 * direction).epsilon_0)


def test_a_lattice_that_nothing_enters_carries_no_current():
    lattice = Lattice("general")
    lattice.model = model().specialised({"alpha": ZERO, "delta": ZERO})
    assert [lattice("I", j=j) for j in (-1, 0, 1)] == [mpmath.inf, 0, mpmath.inf]
    assert (lattice("s_down", k=2), lattice("s_up", k=2)) == (-mpmath.inf, mpmath.inf)


@pytest.mark.parametrize("name", LATTICES)
def test_cumulants_are_derivatives_of_the_eigenvalue(name):
    lattice = Lattice(name)
    derivatives = list(mpmath.diffs(lambda s: -lattice.solved(s).epsilon_0, 0, 4))
    assert [lattice("cumulant", n=n) for n in range(1, 5)] == close(derivatives[1:])


@pytest.mark.parametrize("name", TWO_WAY)
def test_the_eigenvalue_vanishes_again_at_minus_the_affinity(name):
    lattice = Lattice(name)
    assert abs(lattice("affinity")) > 0.1
    assert lattice.solved(-lattice("affinity")).epsilon_0 == close(0)


@pytest.mark.parametrize("name", LATTICES)
def test_each_site_is_critical_at_its_thresholds(name):
    lattice = Lattice(name)
    for k in lattice.sites:
        for quantity, side in (("s_up", 1), ("s_down", -1)):
            s = lattice(quantity, k=k)
            assert s * side > 0
            if mpmath.isinf(s):
                assert lattice.solved(30 * side).z[k - 1] < 1
            else:
                assert lattice.solved(s).z[k - 1] == close(1)


@pytest.mark.parametrize("name", [*TWO_WAY, "totally asymmetric", "slow exit"])
def test_the_conditions_on_k_c_leave_the_one_site_that_condenses_first(name):
    lattice = Lattice(name)
    (site,) = {lattice("k_c", k_c=k) for k in lattice.sites if lattice.allows("s_plus", k_c=k)}
    s_plus = lattice("s_plus", k_c=int(site))
    assert s_plus == close(root(lambda s: mpmath.log(max(lattice.solved(s).z)), 0, 8))
    assert lattice.solved(s_plus).z[int(site) - 1] == close(1)
    if name in TWO_WAY:
        assert lattice("s_minus", k_c=int(site)) == close(root(lambda s: mpmath.log(max(lattice.solved(s).z)), -12, 0))


@pytest.mark.parametrize("name", ["general", "leftward bias", "symmetric", "barrier-free"])
@pytest.mark.parametrize("s", ["4", "-6"])
def test_the_segment_holds_the_supercritical_sites(name, s):
    lattice = Lattice(name)
    profile = lattice.solved(s).z
    z_c = Fraction(float(sorted(profile)[1] + sorted(profile)[2]) / 2)
    values = {"s": s, "z_c": str(z_c)}
    assert lattice.allows("k_left", **values)
    left, peak, right = (lattice(end, **values) for end in ("k_left", "k_max", "k_right"))
    assert [left < k < right for k in lattice.sites] == [z > real(z_c) for z in profile]
    assert [lattice("z_", k=k, s=s) for k in (left, peak, right)] == close(
        [real(z_c), lattice("z_max", s=s), real(z_c)]
    )
    assert lattice("z_", k=peak - 1, s=s) == close(lattice("z_", k=peak + 1, s=s))


def test_a_monotonic_profile_has_no_maximum():
    assert not Lattice("barrier-free").allows("k_max", s="-1/10")
    with pytest.raises(Undefined, match="one direction only"):
        model("totally-asymmetric").value("k_max")


@pytest.mark.parametrize("name", LATTICES)
def test_the_eigenvectors_reach_the_radius_at_their_bounds(name):
    lattice = Lattice(name)
    for k in lattice.sites:
        upper, lower = lattice("s_x", k=k), lattice("s_y", k=k, z_init="1/4")
        x, y = lattice.solved(min(upper, 30)).x[k - 1], lattice.solved(max(lower, -30)).y[k - 1]
        assert x < 1 if upper == mpmath.inf else x == close(1)
        assert y < 4 if lower == -mpmath.inf else y == close(4)


@pytest.mark.parametrize(("nu", "j"), [("3/4", "3/2"), ("-2", "1/2"), ("3", "-1"), ("0", "2")])
def test_the_first_correction_is_what_large_lattices_show(nu, j):
    theory = model("mft").specialised({"nu": ZERO}) if nu == "0" else model("mft")
    lattice, size = Lattice("barrier-free"), 10**12
    lattice.model = model("symmetric-barrier-free" if nu == "0" else "barrier-free")
    weak = {"L": size, "p": str(Fraction(1, 2) + Fraction(nu) / size), "q": "1/2", "j": str(Fraction(j) / size)}
    limit, correction = (lattice.at(theory.value(name), nu=nu, j=j) for name in ("F", "F_1"))
    assert size * (size * lattice("I", **weak) - limit) == pytest.approx(correction, rel=1e-9)
