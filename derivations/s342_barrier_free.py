"""Section 3.4.2: the partially asymmetric process between barrier-free reservoirs."""

from zrpsym import Derivation

section = Derivation("3.4.2", "Partial asymmetry with barrier-free reservoirs", case="barrier-free")

section.say(
    r"With these rates the left eigenvector no longer knows the reservoirs: it runs from $\mathrm{e}^{-s}$ to $1$."
)
section.identity(
    "barrier-free-A-B",
    r"A = \frac{a^{L+1}-\rme^{-s}}{a^{L+1}-1} \qquad B = \frac{\rme^{-s}-1}{a^{L+1}-1}",
    equation=62,
)
section.identity(
    "barrier-free-C-D",
    r"C = \frac{z_{l} \rme^{s} a^{L+1}-z_r}{a^{L+1}-1} \qquad D = \frac{z_r - z_{l} \rme^{s} }{a^{L+1}-1}",
    equation=63,
)
section.identity(
    "barrier-free-left-eigenvector",
    r"""y_k = 1 - (1- \rme^{-s})\frac{a^{L+1-k}-1}{a^{L+1}-1} =
    \frac{\rme^{\tilde{\nu}(1-r_{k})}\sinh[\tilde{\nu} r_{k}] +
    \rme^{-s-\tilde{\nu} r_{k}}\sinh[\tilde{\nu}(1-r_{k})]}{\sinh[\tilde{\nu}]}""",
    equation=64,
)

section.say(
    r"Ratios of neighbouring $y_k$ give the effective rates and the field, which are free of $z_l$ and $z_r$ too."
)
section.identity(
    "effective-rate-right",
    r"""p_k = p \frac{y_{k+1}}{y_k} = \sqrt{pq}\,\frac{\rme^{s+\tilde{\nu}}\sinh[\tilde{\nu} r_{k+1}] +
    \sinh[\tilde{\nu}(1-r_{k+1})]}{\rme^{s+\tilde{\nu}}\sinh[\tilde{\nu} r_{k}] + \sinh[\tilde{\nu}(1-r_{k})]}""",
    equation=65,
    introduces="p_k",
)
section.identity(
    "effective-rate-left",
    r"""q_k = q \frac{y_{k-1}}{y_{k}} = \sqrt{pq}\,\frac{\rme^{s+\tilde{\nu}}\sinh[\tilde{\nu} r_{k-1}] +
    \sinh[\tilde{\nu}(1-r_{k-1})]}{\rme^{s+\tilde{\nu}}\sinh[\tilde{\nu} r_{k}] + \sinh[\tilde{\nu}(1-r_{k})]}""",
    equation=66,
    introduces="q_k",
)
section.identity(
    "effective-field",
    r"""E_k = \log \frac{p_k}{q_{k+1}} = 2 \log \frac{\rme^{s+\tilde{\nu}}\sinh[\tilde{\nu} r_{k+1}] +
    \sinh[\tilde{\nu}(1-r_{k+1})]}{\rme^{s+\tilde{\nu}}\sinh[\tilde{\nu} r_{k}] + \sinh[\tilde{\nu}(1-r_{k})]}""",
    equation=67,
    introduces="E_k",
)
section.identity(
    "rates-ignore-reservoirs",
    r"""\frac{\partial p_k}{\partial z_l} = 0 \qquad \frac{\partial p_k}{\partial z_r} = 0 \qquad
    \frac{\partial q_k}{\partial z_l} = 0 \qquad \frac{\partial q_k}{\partial z_r} = 0""",
)
section.say(
    """The four boundary rates of the effective generator (47) are the same expressions, continued to the reservoirs.
    So the effective process is again barrier-free, with the original reservoir fugacities."""
)
section.identity("effective-entry-left", r"\alpha y_1 \rme^s = z_l\,p_0")
section.identity("effective-exit-left", r"\gamma y_1^{-1} \rme^{-s} = q_1")
section.identity("effective-entry-right", r"\delta y_L = z_r\,q_{L+1}")
section.identity("effective-exit-right", r"\beta y_L^{-1} = p_L")

section.say(
    r"""The right eigenvector runs from $z_l\mathrm{e}^s$ to $z_r$. Its product with the left one is a quadratic form in
    two hyperbolic sines, in which $s$ enters through the cross term alone."""
)
section.identity(
    "barrier-free-right-eigenvector",
    r"""x_k = \frac{z_{l} \rme^{s} a^{L+1} + (z_r - z_{l} \rme^{s})a^k -z_r}{a^{L+1}-1}=
    \frac{z_l \rme^{s+\tilde{\nu} r_{k}}\sinh[\tilde{\nu}(1-r_{k})]
    +z_r \rme^{-\tilde{\nu}(1-r_{k})}\sinh[\tilde{\nu} r_{k}]}{\sinh[\tilde{\nu}]}""",
    equation=68,
)
section.identity(
    "barrier-free-profile",
    r"""z_k = z_0 \frac{\rme^{\frac{\Delta \mu}{2}} \sinh^2[\tilde{\nu}(1-r_{k})] +
    \rme^{-\frac{\Delta \mu}{2}} \sinh^2[\tilde{\nu} r_{k}]
    + 2 \tilde{Q} \sinh[\tilde{\nu} r_{k}]\sinh[\tilde{\nu}(1-r_{k})]}{\sinh^2\tilde{\nu}}""",
    equation=69,
)
section.identity(
    "cross-weight",
    r"\tilde{Q} = \cosh\Bigl(s +\frac{\Delta \mu}{2} + \tilde{\nu}\Bigr)",
    equation=70,
    introduces="Q_tilde",
)
section.identity("profile-meets-reservoirs", r"x_0 y_0 = z_l \qquad z_{L+1} = z_r")

section.say(
    r"""Figure 2 shows a strong asymmetry, where profile and field are flat away from the ends. Figure 3 shows a weak
    one, with $\tilde\nu$ near 2, where the tilt reshapes the whole lattice. At the parameters of those figures:"""
)
FIGURE_2 = ["p := 1", "q := 1/2", "z_l := 1", "z_r := 0.4", "k := r (L+1)"]
section.identity(
    "figure-2-flat",
    r"z_k = \rme^s \qquad E_k = \log 2",
    symbols="r",
    define=FIGURE_2,
    assume="0 < r < 1",
    limit="L -> infinity",
)
section.identity("figure-3-weak", r"\tilde{\nu} = 2", define=["p := 1/2 + 2/L", "q := 1/2"], limit="L -> infinity")

section.say(
    r"""The current (52) simplifies too. It vanishes at $s = -\tilde\nu - \Delta\mu/2$, where the tilt just cancels the
    push of the bulk and of the reservoirs."""
)
section.identity(
    "barrier-free-current",
    r"""j^\ast (s) = (p-q) \frac{z_{l}\rme^s a^{L+1} - z_{r}\rme^{-s}}{ a^{L+1} -1} =
    2\sqrt{pq}\,\frac{\sinh(\frac{\tilde{\nu}}{L+1})\sinh\bigl(\tilde{\nu}+s+
    \frac{\Delta\mu}{2}\bigr)}{\sinh(\tilde{\nu})}""",
    equation=71,
    correction=r"""j^\ast (s) = (p-q) \frac{z_{l}\rme^s a^{L+1} - z_{r}\rme^{-s}}{ a^{L+1} -1} =
    2 z_0 \sqrt{pq}\,\frac{\sinh(\frac{\tilde{\nu}}{L+1})\sinh\bigl(\tilde{\nu}+s+
    \frac{\Delta\mu}{2}\bigr)}{\sinh(\tilde{\nu})}""",
    note=r"The last form lacks the factor $z_0$ that is left when $z_l$ and $z_r$ are written through $\Delta\mu$.",
    affects="The first form is right, and so is the macroscopic current (122), which has the factor.",
)
section.say(
    r"An unconditioned process, whose current we call $J(z_l, z_r)$, carries the same current between reservoirs "
    r"shifted by the factors $\mathrm{e}^{\pm s}$. Its profile is a different one."
)
section.identity(
    "effective-reservoirs",
    r"j^\ast(s) = J(z_l^{\mathrm{eff}}, z_r^{\mathrm{eff}})",
    define=[
        "J(z_l, z_r) := j_star(0)",
        r"z_l^{\mathrm{eff}} := z_{l} \rme^{s}",
        r"z_r^{\mathrm{eff}} := z_{r}\rme^{-s}",
    ],
)
