"""Every method, keyword and setting of a derivation file."""

from zrpsym import Derivation

own = Derivation("1", "Own symbols", case="algebra", assume="0 < r < 1; N integer; N >= 1")
own.say("A geometric series in $r$.")
own.definition("total", "T = sum(r^n, n, 0, N)", introduces=["T"])
own.assumed("small", "r < 1")
own.declare(define="T := sum(r^n, n, 0, N)")
own.identity("closed", "T = (1 - r^(N + 1))/(1 - r)", equation=1)
own.identity("slip", "T (1 - r) = 1 - r^N", correction="T (1 - r) = 1 - r^(N + 1)", note="A power.", affects="No.")
own.identity("printed", r"\Sigma = 1/(1 - r)", means="sum(r^n, n, 0, infinity) = 1/(1 - r)", slip=False)
own.identity("decay", "1/(N + r) = 1", limit="N -> infinity", scale="N^0", correction="1/(N + r) = 0")
own.identity("doubling", "w_k = 2^k - 1", recursion="w_k = 2 w_{k-1} + 1; w_0 = 0")
own.identity("chain", "diff(log(sigma(z)), z) = diff(sigma(z), z)/sigma(z)", functions="sigma(z) > 0")
own.identity("roots", r"\pm \sqrt{x^2} = \pm x", signs="either")

model = Derivation("2", "The model", beyond=True)
model.identity("fugacity", "c z_k = c x_k y_k", symbols="c")
model.identity("ratio", r"\kappa = p/q", alias={r"\kappa": "a"})
model.identity("arbitrary", "A y_k/y_k = A", free=["A", "y_k"])
