"""Beyond the paper: the optimal profile is the one global minimiser of the action."""

from typing import Any

from zrpsym import Derivation

section = Derivation("B.3", "The optimal profile is the unique global minimiser", case="mft", beyond=True)


def density(w: str) -> str:
    """The integrand of the action, for the profile z = w^2."""
    return rf"\frac{{[j + \frac{{1}}{{2}} \frac{{d}}{{dx}} ({w}(x)^2) - \nu {w}(x)^2]^2}}{{2 {w}(x)^2}}"


PROFILES: dict[str, Any] = {"case": "algebra", "functions": ["v(x) > 0", "w(x) > 0"]}
EXCESS = (
    r"\frac{(w'(x) - v'(x))^2}{2}"
    r" + (w(x) - v(x))^2 \left[ \frac{\nu^2}{2} + \frac{j^2 \cdot (v(x) + 2 w(x))}{2 v(x)^3 w(x)^2} \right]"
)
BOUNDARY = r"v'(x) (w(x) - v(x)) + j \log \frac{w(x)}{v(x)} - \frac{\nu}{2} (w(x)^2 - v(x)^2)"

section.say(
    r"Section 4 finds a stationary point of the action. To see that it is the minimum, write the profile as $z = w^2$. "
    r"Up to a constant and a total derivative, the integrand is then a sum of convex functions of $w'$ and of $w > 0$."
)
section.identity(
    "action-in-the-root",
    density("w") + r" = \frac{w'(x)^2}{2} + \frac{\nu^2 w(x)^2}{2} + \frac{j^2}{2 w(x)^2} - j \nu"
    r" + \frac{d}{dx} \left[ j \log w(x) - \frac{\nu w(x)^2}{2} \right]",
    **PROFILES,
)

section.say(
    r"Let $v = \sqrt{z^*}$. It is positive, meets the reservoirs, and solves the Euler-Lagrange equation in $w$."
)
EULER_LAGRANGE = (
    r"2 z^*(x) \frac{d^2}{dx^2} z^*(x) - \left( \frac{d}{dx} z^*(x) \right)^2 - 4 \nu^2 z^*(x)^2 + 4 j^2 = 0"
)
ENDS = r"z^*(0) = z_l, \quad z^*(1) = z_r"
section.identity("optimal-profile-positive", "z^*(x) > 0")
section.identity("optimal-profile-ends", ENDS)
section.identity(
    "euler-lagrange-in-the-root",
    r"4 v(x)^3 \left[ v''(x) - \nu^2 v(x) + \frac{j^2}{v(x)^3} \right]"
    r" = 2 z(x) z''(x) - z'(x)^2 - 4 \nu^2 z(x)^2 + 4 j^2",
    define=["z(x) := v(x)^2"],
    **PROFILES,
)
section.identity("optimal-profile-stationary", EULER_LAGRANGE)
section.identity("optimal-profile-stationary-symmetric", EULER_LAGRANGE, define=[r"\nu := 0"])
section.identity("optimal-profile-ends-symmetric", ENDS, define=[r"\nu := 0"])
section.identity("optimal-profile-positive-symmetric", "z^*(x) > 0", define=[r"\nu := 0"])

section.say(
    r"For any two positive profiles, the difference of the integrands has three parts: squares, a total derivative, "
    r"and a multiple of that equation."
)
section.identity(
    "excess-action",
    rf"{density('w')} - {density('v')} = {EXCESS} + \frac{{d}}{{dx}} \left[ {BOUNDARY} \right]"
    r" - (w(x) - v(x)) \left[ v''(x) - \nu^2 v(x) + \frac{j^2}{v(x)^3} \right]",
    **PROFILES,
)

section.say(
    r"The last part vanishes for $v = \sqrt{z^*}$. The total derivative integrates to zero, because every admissible "
    r"$w$ equals $v$ at both ends. What remains is at least $(w' - v')^2/2$."
)
section.identity(
    "excess-boundary-term",
    r"c \cdot (w - v) + j \log \frac{w}{v} - \frac{\nu}{2} (w^2 - v^2) = 0",
    case="algebra",
    assume=["v > 0", "w = v"],
)
section.identity("excess-action-sign", rf"{EXCESS} \geq \frac{{(w'(x) - v'(x))^2}}{{2}}", **PROFILES)
section.say(
    r"So the action of any other profile exceeds $F(j)$ by at least $\frac{1}{2} \int_0^1 (w' - v')^2 dx$, which is "
    r"positive unless $w = v$ throughout. This holds for every $\nu$, and for $j$ of either sign."
)
