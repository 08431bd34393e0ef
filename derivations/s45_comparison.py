"""Section 4.5: the exact solution against the macroscopic theory."""

from zrpsym import Derivation

section = Derivation(
    "4.5",
    "The weakly asymmetric limit of the exact solution",
    case="barrier-free+mft-s",
    define=["q := 1/2", "p := 1/2 + nu/L", "k := x (L+1)"],
    assume="nu != 0",
    limit="L -> infinity",
)

section.say(
    r"""The two theories were derived separately, one from the hopping rules and one from the action. Under weak
    asymmetry the first tends to the second. A macroscopic current counts particles per site over $L^2$ units of time,
    so it is $L$ times the microscopic one."""
)
section.identity("asymmetry-tends-to-field", r"\tilde{\nu} \to \nu", means=r"\tilde{\nu} = \nu")
section.identity("weights-agree", r"\tilde{Q} = Q")
section.identity("profiles-agree", r"z_k = z^*(x)")
section.identity("currents-agree", r"L j^\ast(s) = j(s)")
section.identity("generating-functions-agree", r"-L \epsilon_0(s) = G(s)")

finite = Derivation("4.5", "Agreement at any size and asymmetry", case="barrier-free+mft-s")
finite.say(
    r"""More is true: with $x = k/(L+1)$ and $\tilde\nu$ in place of $\nu$, the macroscopic profile is exact on every
    lattice. Only the microscopic solution can supply that value of the field."""
)
finite.identity("profiles-agree-exactly", r"z_k = z^*(k/(L+1))", define=r"\nu := \tilde{\nu}")
finite.identity(
    "strong-asymmetry-prefactor",
    r"\nu = c L",
    means=r"\tilde{\nu}/L = c",
    define=r"c := \frac{1}{2}\log(p/q)",
    limit="L -> infinity",
)
finite.identity("symmetric-profiles-agree", r"z_k = z^*(r_k)", case="symmetric-barrier-free+mft-s", define="nu := 0")
