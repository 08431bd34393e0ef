"""The words and commands that the notation knows, whatever the vocabulary."""

from __future__ import annotations

import re
from fractions import Fraction

from zrpsym.terms.expr import Expr, Number, number
from zrpsym.terms.functions import FUNCTIONS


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
    **{r"\mathbb": "bb", r"\mathfrak": "frak", r"\mathscr": "cal", r"\textbf": "bf", r"\pmb": "bf"},
    **{r"\underline": "under", r"\mathring": "ring", r"\acute": "acute", r"\grave": "grave", r"\dddot": "dddot"},
}
#: superscript -> the suffix that it adds to a name
MARKS = {"*": "star", r"\dagger": "dagger", "+": "plus", "-": "minus"}

_SPELLINGS = {word for record in FUNCTIONS.values() for word in (record.label, *record.spellings) if word.isalnum()}
_TRIGONOMETRIC = re.compile("(a|ar|arc)?(sin|cos|tan|cot|sec|csc|cosec)h?")
#: The functions that are known wherever their letters stand together, with a bracket or without.
ELEMENTARY = words("exp log ln sqrt abs Abs log2 log10 log1p expm1").union(filter(_TRIGONOMETRIC.fullmatch, _SPELLINGS))
#: The other functions that go by a word. In LaTeX, such a word is one if it is upright or has a bracket.
SPECIAL = words("Li").union(_SPELLINGS) - ELEMENTARY - GREEK
#: Functions that have no record. Read as names, they would silently become factors.
UNSUPPORTED = words(
    "erfinv argmax argmin round mod gcd lcm cbrt root lg Ei Si Ci besselk bessely Heaviside heaviside "
    "DiracDelta hyper hypot pow Cov limsup liminf sh ch tg ctg Sin Cos Tan Sinh Cosh Tanh Coth Exp Log Ln "
    "Sqrt ArcSinh ArcCosh ArcTanh ArcTan Sum Integrate Limit Derivative Integral"
).difference(_SPELLINGS)
#: The words of other constructs. They are names wherever nothing follows that they could act on.
OPERATIONS = words("det tr Tr trace transpose eye avg Var var sup")
CALCULUS = words("diff limit series integrate sum product when")
COUNTING = words("factorial binomial")
INFINITE = words("infinity inf oo")
KEYWORDS = words("and for if where with otherwise else integer integers real complex positive negative nonzero")
BUILT_IN = GREEK | CALCULUS | COUNTING | INFINITE | ELEMENTARY

SIGNS = words(r"+ - \pm \mp")
RELATIONS = words("= != < <= > >= := =:")
#: Relations that state nothing exact.
LOOSE_RELATIONS = words(r"\approx \sim \simeq \propto \ll \gg \cong \asymp \lesssim \gtrsim")
BRACKETS = {"(": ")", "[": "]", r"\{": r"\}", "{": "}"}
#: opener -> its closer, and the function that the pair stands for
FENCES = {"|": ("|", "abs"), r"\lfloor": (r"\rfloor", "floor"), r"\lceil": (r"\rceil", "ceiling")}
CLOSERS = frozenset(BRACKETS.values())


def root(radicand: Expr, degree: Expr) -> Expr:
    if isinstance(degree, Number) and degree.value:
        return radicand ** number(1 / Fraction(degree.value))
    return radicand ** (1 / degree)
