"""A derivation that has nothing to do with the zero-range process: the gambler's ruin."""

from zrpsym import Derivation

section = Derivation("1", "A biased walk", case="algebra", assume="p > 0; q > 0; p != q; N integer; N >= 1")

section.say(r"A walker hops right at rate $p$ and left at rate $q$. From $k$ it reaches $N$ first with chance $P_k$.")
section.definition("first-step", "(p + q) P_k = p P_{k+1} + q P_{k-1}", equation=1, introduces="P_k")
section.declare(recursion="(p + q) P_k = p P_{k+1} + q P_{k-1}; P_0 = 0; P_N = 1")
section.identity("escape", r"P_k = \frac{1 - (q/p)^k}{1 - (q/p)^N}", equation=2)
section.identity("fair", "P_k = k/N", equation=3, limit="q -> p")

section.say("The mean time to reach either end obeys the same recursion with a source.")
section.declare(recursion="(p + q) T_k = 1 + p T_{k+1} + q T_{k-1}; T_0 = 0; T_N = 0")
section.identity("duration", r"T_k = \frac{N P_k - k}{p - q}", equation=4)
section.identity(
    "fair-duration",
    r"T_k = \frac{k (N - k)}{p}",
    equation=5,
    limit="q -> p",
    correction=r"T_k = \frac{k (N - k)}{2p}",
    note="The walker leaves a site at the rate $2p$.",
)
