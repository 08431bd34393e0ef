"""Section 3.4.4: hops to the right only."""

from zrpsym import Derivation

section = Derivation("3.4.4", "Total asymmetry", case="totally-asymmetric")

section.say(
    r"""With $q = \gamma = \delta = 0$ the recursions are of first order. The geometric part of $x_k$ shrinks onto the
    last site, so $D a^k$ is to be read as $x_k - C$. The left eigenvector is trivial as soon as no particle can return
    to the left reservoir."""
)
section.identity("one-way-A-B", r"A=1 \qquad B=0")
section.identity("no-return-A-B", r"A=1 \qquad B=0", case="general", assume=r"\gamma=0")
section.identity("one-way-C", r"C=\alpha \rme^s /p")
section.identity("one-way-bulk", r"D a^k = 0 \quad (1 \leq k \leq L-1)", means=r"x_k - C = 0 \quad (1 \leq k \leq L-1)")
section.identity(
    "one-way-last-site",
    r"D a^L = \alpha \rme^s (p-\beta)/(p\beta)",
    means=r"x_L - C = \alpha \rme^s (p-\beta)/(p\beta)",
)
section.say(r"""So the profile is flat up to the last site, and the current is that of the tilted entry rate.""")
section.identity("one-way-profile", r"x_k = z_k = \alpha \rme^s /p \quad (1 \leq k \leq L-1)", equation=80)
section.identity("one-way-profile-end", r"x_L = z_L = \alpha \rme^s /\beta", equation=81)
section.identity("one-way-current", r"j^\ast (s) = \alpha \rme^s", equation=82)

section.say("Here the paper names the boundary rates differently from section 3.4.1, and so does this case.")
section.definition("one-way-fugacities", r"\alpha = z_{l} p \qquad \beta = z_{r} p", introduces=["z_l", "z_r"])
section.identity(
    "one-way-bulk-fugacity",
    r"z_k = z_L \rme^s \quad (1 \leq k \leq L-1)",
    correction=r"z_k = z_l \rme^s \quad (1 \leq k \leq L-1)",
    slip=True,
    note="A capital $L$ stands for the $l$ of the left reservoir; $z_L$ is the fugacity of the last site.",
    affects="No later result is affected.",
)
section.identity("one-way-last-fugacity", r"z_L = z_{l} \rme^s/z_{r}")
section.say("Conditioning changes the entry rate and no other.")
section.identity(
    "one-way-effective-rates",
    r"\alpha y_1 \rme^s = z_{l}^{\mathrm{eff}} p \qquad p_k = p \qquad \beta/y_L = \beta",
    define=r"z_{l}^{\mathrm{eff}} := z_{l} \rme^s",
)
