"""The words and commands that the notation knows, whatever the vocabulary."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from zrpsym.terms.expr import Expr, Number, number
from zrpsym.terms.functions import call, log


def words(text: str) -> frozenset[str]:
    return frozenset(text.split())


GREEK = words(
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi "
    "omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega ell hbar varphi vartheta varrho varsigma varpi"
)
#: command -> the suffix that it adds to a name
ACCENTS = {
    **{rf"\{name}": name for name in words("tilde bar hat dot ddot vec check breve")},
    **{r"\widetilde": "tilde", r"\overline": "bar", r"\widehat": "hat"},
    **{r"\mathcal": "cal", r"\mathbf": "bf", r"\boldsymbol": "bf", r"\bm": "bf", r"\mathsf": "sf"},
    **{r"\mathbb": "bb", r"\mathfrak": "frak", r"\mathscr": "cal"},
}
#: superscript -> the suffix that it adds to a name
MARKS = {"*": "star", r"\dagger": "dagger", "+": "plus", "-": "minus"}

FUNCTIONS = words("exp log sqrt abs sinh cosh tanh coth asinh acosh atanh sin cos tan asin acos atan")
_INVERSES = {prefix + name[1:]: name for prefix in ("ar", "arc") for name in FUNCTIONS - {"abs"} if name[0] == "a"}
#: Every function that can be read, in terms of the kernel's.
ELEMENTARY: dict[str, Callable[[Expr], Expr]] = {
    **{name: partial(call, name) for name in FUNCTIONS},
    **{name: partial(call, target) for name, target in {**_INVERSES, "ln": "log", "Abs": "abs"}.items()},
    **dict.fromkeys(["acoth", "arcoth", "arccoth"], lambda x: call("atanh", 1 / x)),
    "sech": lambda x: 1 / call("cosh", x),
    "csch": lambda x: 1 / call("sinh", x),
    "cosech": lambda x: 1 / call("sinh", x),
    "sec": lambda x: 1 / call("cos", x),
    "csc": lambda x: 1 / call("sin", x),
    "cot": lambda x: call("cos", x) / call("sin", x),
    "log10": lambda x: log(x) / log(10),
    "log2": lambda x: log(x) / log(2),
    "log1p": lambda x: log(1 + x),
    "expm1": lambda x: call("exp", x) - 1,
}
#: Functions that the kernel lacks. Read as names, they would silently become factors.
UNSUPPORTED = words(
    "erf erfc erfi erfinv asin acos atan atan2 acot asec acsc asech acsch arcsin arccos arctan arccot arcsec arcsech "
    "arccsch arsech arcsch max min Max Min argmax argmin sup binom floor ceil ceiling round sign "
    "sgn mod gcd lcm det Tr tr Re Im arg conj conjugate sinc cbrt root lg Ei Li Si Ci polylog digamma polygamma "
    "loggamma lgamma gammaln LambertW lambertw besselj besseli besselk bessely Heaviside heaviside DiracDelta hyper "
    "hypot pow Prob Pr Var Cov limsup liminf sh ch tg ctg Sin Cos Tan Sinh Cosh Tanh Coth Exp Log Ln Sqrt ArcSinh "
    "ArcCosh ArcTanh ArcTan Sum Integrate Limit Derivative Integral"
).difference(ELEMENTARY)
CALCULUS = words("diff limit integrate sum product when")
COUNTING = words("factorial binomial")
INFINITE = words("infinity inf oo")
KEYWORDS = words("and for if where with otherwise else integer integers real positive negative nonzero")
BUILT_IN = GREEK | CALCULUS | COUNTING | INFINITE | frozenset(ELEMENTARY)

SIGNS = words(r"+ - \pm \mp")
RELATIONS = words("= != < <= > >= := =:")
#: Relations that state nothing exact.
LOOSE_RELATIONS = words(r"\approx \sim \simeq \propto \ll \gg \cong \asymp \lesssim \gtrsim")
BRACKETS = {"(": ")", "[": "]", r"\{": r"\}", "{": "}"}
CLOSERS = frozenset(BRACKETS.values())


def root(radicand: Expr, degree: Expr) -> Expr:
    if isinstance(degree, Number) and degree.value:
        return radicand ** number(1 / Fraction(degree.value))
    return radicand ** (1 / degree)
