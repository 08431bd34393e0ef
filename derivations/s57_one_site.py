"""Beyond the paper: the true generating function of one site with a constant rate, at every tilt."""

from zrpsym import Derivation

section = Derivation(
    "B.7",
    "Past the product eigenvalue",
    beyond=True,
    define=[
        "L := 1",
        "u(n) := 1",
        r"U := \alpha e^s + \delta",
        r"V := \gamma e^{-s} + \beta",
        r"\phi(w) := U w + V/w - \alpha - \beta - \gamma - \delta",
    ],
)

section.say(
    r"Outside the range of section B.5, one of the three sums diverges, and another part of the spectrum takes over "
    r"(Harris, Rákos and Schütz, EPL 75, 227 (2006)). For one site with $u(n) = 1$ all of it can be found. The "
    r"occupation is a walk that steps up with the weight $U = \alpha e^s + \delta$ and down with "
    r"$V = \gamma e^{-s} + \beta$. Away from $n = 0$ each $w^n$ is a left eigenvector of $-H$, with an eigenvalue "
    r"$\phi(w)$. The waves with $|w|^2 = V/U$ form a band, whose upper edge is the least $\phi$ on $w > 0$."
)
section.identity(
    "one-site-waves",
    r"U w^{n+1} + V w^{n-1} - (\alpha + \beta + \gamma + \delta) w^n = \phi(w) w^n",
    assume="w > 0",
)
section.identity(
    "one-site-band",
    r"\phi(w) - \phi(\sqrt{V/U}) = (\sqrt{U} w - \sqrt{V})^2 / w",
    assume="w > 0",
)

section.say(
    r"At $n = 0$ no particle can leave, so a single wave solves that row too only if it is the product solution, "
    r"$w = y_1$. This eigenvalue lies outside the band, and has a normalisable eigenvector while $y_1^2 < V/U$, "
    r"which is $z_1 < 1$."
)
section.identity("one-site-wall", r"\phi(y_1) = U y_1 - \alpha - \delta = -\epsilon_0")
section.identity("one-site-normalisable", "z_1 = y_1^2 U/V")

section.say(
    r"The generating function is an integral over the band, a circle in $w$, and gains a term from each pole that the "
    r"circle has to cross. Beside $y_1$, the sum over final states has a pole at $w = 1$, which counts if $U > V$: "
    r"particles pile up. A geometric initial state has one at $w = 1/z_{\mathrm{init}}$, which counts inside "
    r"the circle: the current is fed by a rare, full start. The largest term wins, and two terms compare as follows."
)
section.identity("one-site-comparison", r"\phi(w) - \phi(z) = (w - z) (U - V/(w z))", assume=["w > 0", "z > 0"])

section.say(
    r"That leaves four phases for the true scaled cumulant generating function. An empty start is "
    r"$z_{\mathrm{init}} \to 0$. Only the first phase has the Gallavotti-Cohen symmetry, since only there has the "
    r"process forgotten how many particles it started and ended with. The proofs below find the largest term. That it "
    r"gives the long-time limit is the argument above, which is tested against the master equation but not proved."
)
section.identity(
    "one-site-isolated",
    r"\mathrm{scgf}(s) = \phi(y_1)",
    assume=["z_1 < 1", "x_1 < 1", r"y_1 z_{\mathrm{init}} < 1"],
    introduces=["scgf"],
)
section.identity(
    "one-site-pile-up",
    r"\mathrm{scgf}(s) = \alpha (e^s - 1) + \gamma (e^{-s} - 1)",
    assume=["U > V", "x_1 > 1"],
)
section.identity(
    "one-site-band-edge",
    r"\mathrm{scgf}(s) = 2 \sqrt{U V} - \alpha - \beta - \gamma - \delta",
    assume=["U <= V", "z_1 >= 1", r"V z_{\mathrm{init}}^2 <= U"],
)
section.identity(
    "one-site-initial-state",
    r"\mathrm{scgf}(s) = \phi(1/z_{\mathrm{init}})",
    assume=[r"y_1 z_{\mathrm{init}} > 1", r"V z_{\mathrm{init}}^2 > U"],
)
