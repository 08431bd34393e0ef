"""Beyond the paper: where and when a condensate forms, for any rates."""

from typing import Any

from zrpsym import Derivation

section = Derivation("B.4", "Condensation for any parameters", beyond=True)

#: h_k is the probability that a particle on site k leaves by the left.
ESCAPE = [
    r"N := \beta (p-q+\gamma) a^{L-1} + \gamma (p-q-\beta)",
    r"h_k := \gamma (p - q - \beta + \beta a^{L-k}) / N",
]
RESPONSE = r"z_k = \bar z_k - \epsilon_0 \tau_k"


def root(sign: str, level: str) -> str:
    """The solution of -epsilon_0(s) = level that has this sign."""
    total = f"J_+ + J_- + {level}"
    return rf"{sign.strip('+')}\log \frac{{{total} + \sqrt{{({total})^2 - 4 J_+ J_-}}}}{{2 J_{sign}}}"


section.say(
    r"The tilt moves the whole profile through one number, the eigenvalue. The coefficient $\tau_k$ does not depend on "
    r"$s$, and is positive; $\bar z_k$ is the profile at $s = 0$. In it, $h_k$ is the probability that a particle on "
    r"site $k$ leaves by the left."
)
section.identity("profile-follows-eigenvalue", RESPONSE, introduces=["tau_k", "z_bar_k"])
section.identity("profile-follows-eigenvalue-symmetric", RESPONSE, case="symmetric")
section.identity("response", r"\tau_k = \frac{\alpha a^{k-1}}{\gamma J_+} h_k (1 - h_k)", define=ESCAPE)
for bias, order in (("right", "p > q"), ("left", "p < q")):
    section.identity(f"escape-probability-{bias}", "0 < h_k < 1", define=ESCAPE, assume=[r"1 \leq k \leq L", order])
    section.identity(f"escape-probability-falls-{bias}", "h_{k+1} < h_k", define=ESCAPE, assume=[order])
section.identity("response-symmetric", r"\tau_k = \frac{k (L+1-k)}{p (L+1)}", case="symmetric-barrier-free")

section.say(
    r"So site $k$ is subcritical exactly while $-\epsilon_0(s) < \lambda_k$. If it is subcritical at $s = 0$, then "
    r"$\lambda_k > 0$, and equality holds at two tilts, $s_{\mathrm{up}}(k)$ and $s_{\mathrm{down}}(k)$. They are the "
    r"roots of a quadratic in $e^s$."
)
section.identity("headroom", r"z_c - z_k = \tau_k (\lambda_k + \epsilon_0)", introduces=["lambda_k"])
for end, name, sign in (("upper", "up", "+"), ("lower", "down", "-")):
    section.identity(
        f"{end}-site-threshold",
        rf"s_{{\mathrm{{{name}}}}}(k) = " + root(sign, r"\lambda_k"),
        introduces=[f"s_{name}"],
    )
section.identity(
    "critical-at-the-thresholds", r"\epsilon_0(s_{\mathrm{up}}(k)) = \epsilon_0(s_{\mathrm{down}}(k)) = -\lambda_k"
)

section.say(
    r"For any positive $J_+$, $J_-$ and $\lambda$, the inequality holds between these two and nowhere else. They lie "
    r"on either side of 0, are images of each other under the Gallavotti-Cohen symmetry, and move apart as $\lambda$ "
    r"grows."
)
ANY_LEVEL: dict[str, Any] = {
    "case": "algebra",
    "assume": ["J_+ > 0", "J_- > 0", r"\lambda > 0"],
    "define": ["s_+ := " + root("+", r"\lambda"), "s_- := " + root("-", r"\lambda")],
}
section.identity(
    "between-the-thresholds",
    r"\lambda - J_+ (e^s - 1) - J_- (e^{-s} - 1) = J_+ e^{-s} (e^{s_+} - e^s) (e^s - e^{s_-})",
    **ANY_LEVEL,
)
section.identity("thresholds-around-zero", "s_- < 0 < s_+", **ANY_LEVEL)
section.identity("thresholds-mirror", r"s_+ + s_- = -\log \frac{J_+}{J_-}", **ANY_LEVEL)
section.identity("thresholds-move-apart", r"\frac{d}{d \lambda} s_+ > 0", **ANY_LEVEL)

section.say(
    r"Hence the site $k_c$ with the least $\lambda_k$ condenses first in both directions, and its two thresholds are "
    r"the ends $s_-$ and $s_+$ of the interval in which the whole lattice is subcritical. To find that site, write "
    r"$\lambda_k$ through $h_k$, which falls with $k$."
)
section.identity(
    "headroom-in-escape-probability",
    r"\lambda_k = \frac{J_-}{h_k} \left[ \frac{z_c (\beta - p + q)}{\delta} - 1 \right]"
    r" + \frac{J_+}{1 - h_k} \left[ \frac{z_c (\gamma + p - q)}{\alpha} - 1 \right]",
    define=ESCAPE,
)
section.identity(
    "headroom-in-escape-probability-symmetric",
    r"\lambda_k = \frac{J_-}{h_k} \left[ \frac{z_c \beta}{\delta} - 1 \right]"
    r" + \frac{J_+}{1 - h_k} \left[ \frac{z_c \gamma}{\alpha} - 1 \right]",
    case="symmetric",
    define=[r"h_k := \frac{\gamma (p + \beta (L-k))}{p (\beta + \gamma) + \beta \gamma (L-1)}"],
)
section.say(
    r"As $\lambda_k > 0$, one of the brackets is positive. If both are, this is convex in $h$, and otherwise it is "
    r"monotonic. Either way $k_c$ is the first site at which $\lambda_k$ stops falling, and the supercritical sites "
    r"form one segment around it."
)
SHAPE = [r"f(h) := U/h + V/(1-h)"]
section.identity("headroom-convex", "f''(h) > 0", case="algebra", define=SHAPE, assume=["0 < h < 1", "U > 0", "V > 0"])
section.identity("headroom-falls", "f'(h) < 0", case="algebra", define=SHAPE, assume=["0 < h < 1", "U > 0", "V <= 0"])
section.identity("headroom-rises", "f'(h) > 0", case="algebra", define=SHAPE, assume=["0 < h < 1", "U <= 0", "V > 0"])

section.say(
    r"For a real position $k$, the profile is a constant plus two exponentials. It has a maximum if both have negative "
    r"coefficients, and is supercritical between $k_{\mathrm{left}}$ and $k_{\mathrm{right}}$."
)
section.identity("profile-in-exponentials", "z_k = A C + B D a^{L+1} + A D a^k + B C a^{L+1-k}")
section.say(
    r"With $U = -A D$ and $V = -B C a^{L+1}$, the next identity puts the maximum at "
    r"$k_{\mathrm{max}} = \log (V/U) / (2 \log a)$, at a depth $2 \sqrt{U V}$ below the constant "
    r"$M = A C + B D a^{L+1}$. The one after it puts the ends of the segment at a distance $w$ on either side."
)
COSH = [r"m := \log (V/U) / (2 \log a)"]
POSITIVE = ["U > 0", "V > 0", "a > 0", r"a \neq 1"]
section.identity(
    "two-exponentials-are-a-cosh",
    r"U a^k + V a^{-k} = 2 \sqrt{U V} \cosh [(k - m) \log a]",
    case="algebra",
    define=COSH,
    assume=POSITIVE,
)
section.identity(
    "supercritical-segment",
    r"M - U a^{m \pm w} - V a^{-(m \pm w)} = z_c",
    case="algebra",
    define=[*COSH, r"w := \mathrm{acosh} [(M - z_c) / (2 \sqrt{U V})] / |\log a|"],
    assume=[*POSITIVE, r"M - z_c \geq 2 \sqrt{U V}"],
)
section.identity(
    "position-of-the-maximum", r"k_{\mathrm{max}} = \frac{\log [B C a^{L+1} / (A D)]}{2 \log a}", introduces=["k_max"]
)
section.identity(
    "height-of-the-maximum",
    r"z_{\mathrm{max}} = A C + B D a^{L+1} - 2 \sqrt{A B C D a^{L+1}}",
    introduces=["z_max"],
)
section.identity(
    "maximum-between-equal-reservoirs", r"k_{\mathrm{max}} = \frac{L+1}{2}", case="barrier-free", define=["z_r := z_l"]
)

section.say(
    r"For symmetric hopping the profile is a parabola. Between equal reservoirs and for odd $L$, the middle site gives "
    r"the threshold of section 3.5, as corrected there."
)
section.identity(
    "profile-maximum-symmetric",
    r"z_{\mathrm{max}} = \frac{(z_l e^s - z_r e^{-s})^2}{4 (1 - e^{-s}) (z_l e^s - z_r)}",
    case="symmetric-barrier-free",
)
section.identity(
    "supercritical-segment-symmetric",
    r"z_k - z_c = \frac{(1 - e^{-s}) (z_l e^s - z_r)}{(L+1)^2} (k - k_{\mathrm{left}}) (k_{\mathrm{right}} - k)",
    case="symmetric-barrier-free",
    introduces=["k_left", "k_right"],
)
section.identity(
    "middle-site-threshold",
    r"s_{\mathrm{up}}(k) = -s_{\mathrm{down}}(k) = \mathrm{acosh} (2 z_c / z_l - 1)",
    case="symmetric-barrier-free",
    define=["z_r := z_l", "L := 2 k - 1"],
)

section.say(r"With hops to the right alone, the slowest site condenses first, and no negative tilt condenses any.")
section.identity(
    "one-way-threshold-bulk",
    r"s_+ = \log \frac{p z_c}{\alpha}",
    case="totally-asymmetric",
    assume=[r"p \leq \beta", "L > 1"],
    introduces=["s_plus", "s_minus", "k_c"],
)
section.identity(
    "one-way-threshold-exit", r"s_+ = \log \frac{\beta z_c}{\alpha}", case="totally-asymmetric", assume=[r"\beta < p"]
)
