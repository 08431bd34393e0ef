"""Beyond the paper: the rate function of the current on a finite lattice."""

from typing import Any

from zrpsym import Derivation

section = Derivation("B.1", "The rate function of the current at finite L", beyond=True)

DENOMINATOR = r"N := \beta (p-q+\gamma) a^{L-1} + \gamma (p-q-\beta)"
TILT = r"\log \frac{j + \sqrt{j^2 + 4 J_+ J_-}}{2 J_+}"
COST = rf"J_+ + J_- - \sqrt{{j^2 + 4 J_+ J_-}} + j {TILT}"
#: Any two positive rates, so that what follows holds for every lattice that has them.
TWO_STREAMS: dict[str, Any] = {
    "case": "algebra",
    "assume": ["J_+ > 0", "J_- > 0"],
    "define": [r"\Lambda(s) := J_+ (e^s - 1) + J_- (e^{-s} - 1)", f"s^*(j) := {TILT}", f"I(j) := {COST}"],
}

section.say(
    r"The lowest eigenvalue has only the powers $e^s$ and $e^{-s}$. So at long times the integrated current is the "
    r"difference of two Poisson processes: particles cross from left to right at a rate $J_+$, and back at a rate "
    r"$J_-$. Neither depends on $u(n)$. Everything here describes the true current where the eigenvectors are "
    r"normalisable; section B.5 says where that is."
)
GENERATING = r"-\epsilon_0 = J_+ (e^s - 1) + J_- (e^{-s} - 1)"
section.identity("two-poisson-streams", GENERATING, introduces=["J_plus", "J_minus"])
section.identity("two-poisson-streams-symmetric", GENERATING, case="symmetric")
section.identity("forward-current", r"J_+ = \frac{(p-q) \alpha \beta a^{L-1}}{N}", define=[DENOMINATOR])
section.identity("backward-current", r"J_- = \frac{(p-q) \gamma \delta}{N}", define=[DENOMINATOR])
section.identity("forward-current-positive", "J_+ > 0")
section.identity("backward-current-positive", "J_- > 0")

section.say(
    r"The tilt $s^*(j)$ that makes a current $j$ typical solves a quadratic in $e^s$, which has one positive root for "
    r"$j$ of either sign. It gives the rate function $I(j)$."
)
section.identity("typical-tilt", f"s^*(j) = {TILT}", introduces=["s_star"])
section.identity("finite-rate-function", f"I(j) = {COST}", introduces=["I"])
section.identity("finite-rate-function-symmetric", f"I(j) = {COST}", case="symmetric")

section.say(
    r"The rest needs only that $J_+$ and $J_-$ are positive. With $\Lambda(s) = -\epsilon_0(s)$, the function "
    r"$s j - \Lambda(s)$ is stationary at $s^*(j)$, and has the value $I(j)$ there."
)
section.identity("legendre-stationary", r"\Lambda'(s^*(j)) = j", **TWO_STREAMS)
section.identity("legendre-value", r"I(j) = j s^*(j) - \Lambda(s^*(j))", **TWO_STREAMS)
section.say(
    r"At any other tilt $s^*(j) + t$ it falls short by a sum of two positive terms. So the maximum is global and "
    r"unique, and $I$ is the Legendre transform of $-\epsilon_0$."
)
section.identity(
    "legendre-shortfall",
    r"I(j) - [(s^*(j) + t) j - \Lambda(s^*(j) + t)] = J_+ e^{s^*(j)} (e^t - 1 - t) + J_- e^{-s^*(j)} (e^{-t} - 1 + t)",
    **TWO_STREAMS,
)
section.identity("exponential-above-tangent", "e^t - 1 - t > 0", case="algebra", assume=[r"t \neq 0"])
section.identity("legendre-on-the-lattice", r"I(j) = j s^*(j) + \epsilon_0(s^*(j)), \quad \epsilon_0'(s^*(j)) = -j")

section.say(r"The rate function is strictly convex, and its minimum is 0, at the stationary current $J_+ - J_-$.")
section.identity("rate-function-slope", "I'(j) = s^*(j)", **TWO_STREAMS)
section.identity("rate-function-convex", r"I''(j) = \frac{1}{\sqrt{j^2 + 4 J_+ J_-}} > 0", **TWO_STREAMS)
section.identity("rate-function-minimum", "I(J_+ - J_-) = s^*(J_+ - J_-) = 0", **TWO_STREAMS)

section.say(
    r"By induction on $n$, the $n$-th derivative of $-\epsilon_0$ is $J_+ e^s + (-1)^n J_- e^{-s}$. At $s = 0$ it is "
    r"the $n$-th cumulant per unit time: all odd ones equal the mean current, and all even ones its variance."
)
section.identity("cumulants-base", r"-\epsilon_0'(s) = J_+ e^s - J_- e^{-s} = j^*(s)")
section.identity(
    "cumulants-step",
    r"\frac{d}{ds} [J_+ e^s + (-1)^n J_- e^{-s}] = J_+ e^s + (-1)^{n+1} J_- e^{-s}",
    case="algebra",
    assume=["n integer"],
)
section.identity("cumulants", r"\mathrm{cumulant}(n) = J_+ + (-1)^n J_-", introduces=["cumulant"])
section.identity(
    "cumulants-from-the-eigenvalue",
    r"\mathrm{cumulant}(2) = -\epsilon_0''(0), \quad \mathrm{cumulant}(3) = -\epsilon_0'''(0)",
)

section.say(
    r"Exchanging the two streams gives the Gallavotti-Cohen symmetry. Its affinity is the entropy that one particle "
    r"produces in crossing the lattice."
)
section.identity(
    "affinity",
    r"\mathrm{affinity} = \log \frac{J_+}{J_-} = \log \frac{\alpha \beta}{\gamma \delta} + (L-1) \log a",
    introduces=["affinity"],
)
section.identity("affinity-barrier-free", r"\mathrm{affinity} = \Delta\mu + 2 \tilde\nu", case="barrier-free")
section.identity("gallavotti-cohen-eigenvalue", r"\epsilon_0(-\mathrm{affinity} - s) = \epsilon_0(s)")
section.identity("gallavotti-cohen-rate-function", r"I(-j) = I(j) + j \, \mathrm{affinity}")

section.say(
    r"With hops to the right alone, $J_- = 0$ and the current is a single Poisson process. A negative current is "
    r"impossible, and $I$ is infinite there."
)
ONE_WAY: dict[str, Any] = {"case": "totally-asymmetric", "assume": ["j > 0"]}
section.identity(
    "poisson-rate-function",
    r"I(j) = \alpha - j + j \log \frac{j}{\alpha} = j s^*(j) + \epsilon_0(s^*(j))",
    **ONE_WAY,
)
section.identity(
    "poisson-shortfall", r"I(j) - [(s^*(j) + t) j + \epsilon_0(s^*(j) + t)] = j (e^t - 1 - t)", symbols=["t"], **ONE_WAY
)
section.identity("poisson-at-rest", r"I(0) = \lim_{s \to -\infty} \epsilon_0(s) = \alpha", case="totally-asymmetric")
