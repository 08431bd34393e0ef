"""Section 3.6: long lattices, at fixed, zero and weak asymmetry."""

from zrpsym import Derivation

section = Derivation(
    "3.6",
    "Profiles on a long lattice",
    symbols="r",
    define=["k := r (L+1)", "y(r) := y_k", "z(r) := z_k", "E(r) := E_k"],
    assume="0 < r < 1",
    limit="L -> infinity",
)

section.say(
    r"""Let $L$ grow at a fixed relative position $r$. For $a > 1$ the geometric parts of both eigenvectors die out in
    the bulk, and leave a flat profile with the original rates."""
)
DRIVEN = {"assume": "p > q", "define": r"z^\ast := \alpha \rme^{s} / (p-q+\gamma)"}
section.identity("bulk-left-eigenvector", "y(r) = 1", **DRIVEN)
section.identity("bulk-fugacity", r"z(r) = \alpha \rme^{s} / (p-q+\gamma)", **DRIVEN)
section.identity("bulk-current", r"j^\ast = (p-q) z^\ast", **DRIVEN)
section.identity("bulk-rates", r"p_k = p \qquad q_k = q", **DRIVEN)
section.identity(
    "effective-injection",
    r"j^\ast(s) = J(\alpha^{\mathrm{eff}})",
    assume="p > q",
    define=[r"J(\alpha) := j^\ast(0)", r"\alpha^{\mathrm{eff}} := \alpha \rme^{s}"],
    note="$J$ is the current of the unconditioned process as a function of its left entry rate.",
)
section.identity(
    "entry-rate-in-the-layer",
    r"\alpha y_1 \rme^s = \alpha \frac{(p-q) \rme^s + \gamma}{p-q+\gamma}",
    assume="p > q",
    note=r"The rate $\alpha^{\mathrm{eff}}$ is what the bulk sees. This one holds at site 1, inside the layer.",
)

section.say(r"At $p = q$ nothing decays, and the field, of order $1/L$, spreads over the whole lattice.")
section.declare(case="symmetric")
section.identity("continuum-left-eigenvector", r"y(r) = r + \rme^{-s} (1- r)")
section.identity(
    "continuum-field", r"E(r) = \frac{4 \sinh (s/2)}{L[\rme^{s/2}\,r + \rme^{-s/2}\,(1-r)]}", equation=83, scale="L"
)
section.identity(
    "continuum-profile",
    r"""z(r) = \frac{\alpha}{\gamma} + \left( \frac{\delta}{\beta} - \frac{\alpha}{\gamma}\right) \rme^{-s} r
    + (1-\rme^{-s})\left( \frac{\delta}{\beta} - \frac{\alpha}{\gamma} \rme^{s}\right) r^2""",
    equation=84,
    correction=r"""z(r) = \frac{\alpha}{\gamma}
    + \left( \frac{\delta}{\beta} \rme^{-s} + \frac{\alpha}{\gamma} (\rme^{s} - 2)\right) r
    + (1-\rme^{-s})\left( \frac{\delta}{\beta} - \frac{\alpha}{\gamma} \rme^{s}\right) r^2""",
    note=r"The term linear in $r$ is wrong, so that $z(1)$ misses the right reservoir's $\delta/\beta$.",
    affects="The quadratic term, on which the discussion rests, is right, and so is Eq. (76).",
)

section.say(r"In between lies the weak asymmetry $p - q = \nu/L$, for which $a^L$ stays finite.")
section.declare(case="barrier-free", symbols="nu", define="p := q + nu/L")
section.identity("weak-asymmetry-limit", r"\tilde{\nu} \to \nu/2q", means=r"\tilde{\nu} = \frac{\nu}{2q}")
section.identity(
    "weak-asymmetry-field",
    r"""E(r) = \frac{2\nu\bigl(\rme^{s+\nu} \cosh[\nu r] - \cosh[\nu(1-r)]\bigr)}
    {L\bigl(\rme^{s+\nu} \sinh[\nu r] + \sinh[\nu(1-r)]\bigr)}""",
    equation=85,
    define="q := 1/2",
    assume="nu != 0",
    scale="L",
)

layers = Derivation("3.6", "Boundary layers", define=r"\xi := 1/\log{a}", assume="p > q")
layers.say(
    r"At any $L$, the eigenvectors relax to their bulk values over $\xi = 1/\log a$ sites, each from its own end."
)
layers.identity("left-layer", r"y_{k+1} - A = (y_k - A)\,\rme^{-1/\xi}")
layers.identity("right-layer", r"x_{k-1} - C = (x_k - C)\,\rme^{-1/\xi}")
layers.say("This length diverges as the hopping becomes symmetric.")
layers.identity("layer-diverges", r"1/\xi = 0", limit="q -> p")
