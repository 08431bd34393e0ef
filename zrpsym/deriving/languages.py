"""Terms as expressions of Python, C and Mathematica, with their operations in the order that they have."""

from __future__ import annotations

import keyword
import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from zrpsym.errors import ZrpsymError
from zrpsym.terms.expr import Add, Div, Expr, Infinity, Mul, Neg, Number, Pi, Pow, Symbol, When, number
from zrpsym.terms.functions import FUNCTIONS, Call

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_CIRCULAR = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
_SHARED = ("exp", "log", "sqrt", "log2", "log10", "erf", "erfc", "floor", *_CIRCULAR)
_LIBM = {name: name for name in (*_SHARED, *("a" + name for name in _CIRCULAR), "expm1", "log1p", "atan2")}
_LIBM |= {"abs": "fabs", "ceiling": "ceil", "loggamma": "lgamma"}
#: What neither has in its standard library: its name in mpmath, the GNU Scientific Library and Mathematica.
_SPECIAL = {
    "rgamma": ("rgamma", "", ""),
    "Beta": ("beta", "", "Beta"),
    "pochhammer": ("rf", "", "Pochhammer"),
    "binomial": ("binomial", "", "Binomial"),
    "erfi": ("erfi", "", "Erfi"),
    "besseli": ("besseli", "bessel_Inu", "BesselI"),
    "besselj": ("besselj", "bessel_Jnu", "BesselJ"),
    "lambertw": ("lambertw", "lambert_W0", "ProductLog"),
    "hyp2f1": ("hyp2f1", "hyperg_2F1", "Hypergeometric2F1"),
    "digamma": ("digamma", "psi", "PolyGamma"),
    "polygamma": ("polygamma", "psi_n", "PolyGamma"),
    "zeta": ("zeta", "zeta", "Zeta"),
    "hurwitz_zeta": ("zeta", "hzeta", "HurwitzZeta"),
    "polylog": ("polylog", "", "PolyLog"),
}
_C_WORDS = """auto break case char complex const continue default do double else enum extern float for goto if inline
int long register return short signed sizeof static struct switch typedef union unsigned void volatile while
I INFINITY pow"""


class Language(NamedTuple):
    """Each piece of text is a template, in which the parts are numbered."""

    title: str
    spelt: Callable[[str], str]
    functions: Mapping[str, str]
    integer: str
    power: str
    branch: str
    pi: str
    infinity: str
    comment: str

    def name(self, name: str) -> str:
        return self.spelt(re.sub("[^A-Za-z0-9_]", "_", name))

    def text(self, expr: Expr, at_least: int = _SUM) -> str:
        text, binding = self._written(expr)
        return text if binding >= at_least else f"({text})"

    def _written(self, expr: Expr) -> tuple[str, int]:
        args, text = expr.args, self.text
        match expr:
            case Symbol():
                return self.name(expr.value), _ATOM
            case Pi() | Infinity():
                return self.pi if isinstance(expr, Pi) else self.infinity, _ATOM
            case Neg() | Number() if _is_negated(expr):
                return "-" + text(-expr, _PRODUCT), _SUM
            case Number() if expr.value.denominator == 1:
                return self.integer.format(expr.value), _ATOM
            case Number():
                return self._written(number(expr.value.numerator) / expr.value.denominator)
            case Add():
                rest = (f" - {text(-a, _PRODUCT)}" if _is_negated(a) else f" + {text(a, _PRODUCT)}" for a in args[1:])
                return text(args[0]) + "".join(rest), _SUM
            case Mul():
                return "*".join([text(args[0], _PRODUCT), *(text(arg, _POWER) for arg in args[1:])]), _PRODUCT
            case Div():
                return f"{text(args[0], _PRODUCT)}/{text(args[1], _POWER)}", _PRODUCT
            case Pow():
                return self.power.format(*(text(arg, _SUM if "," in self.power else _ATOM) for arg in args)), _POWER
            case When():
                return self.branch.format(*map(text, args)), _ATOM
            case Call() if expr.label in self.functions:
                return self.functions[expr.label].format(*map(text, args)), _ATOM
            case Call() if meaning := expr.definition():
                return self._written(meaning)
        raise ZrpsymError(f"a formula with {expr.label} in it cannot be exported as {self.title}")


def _is_negated(expr: Expr) -> bool:
    return isinstance(expr, Neg) or (isinstance(expr, Number) and expr.value < 0)


def _calls(form: str, names: Mapping[str, str]) -> dict[str, str]:
    """A template for each function that has a name, from a form with slots for that and for the arguments."""
    slots = {label: ", ".join(f"{{{n}}}" for n in range(FUNCTIONS[label].arity)) for label in names}
    return {label: form.format(name, slots[label]) for label, name in names.items() if name}


def _special(language: int) -> dict[str, str]:
    return {label: names[language] for label, names in _SPECIAL.items()}


def _over_gamma(x: str) -> str:
    """In long double, which reaches to Gamma(1755) on most machines."""
    return f"({x} <= 0 && {x} == floor({x}) ? 0 : 1/tgammal({x}))"


def _camel(name: str) -> str:
    """Mathematica reads an underscore as a pattern, and some capitals mean something of their own."""
    first, *rest = name.split("_")
    is_taken = name in (*"CDEIKNO", "Pi", "Module", "Piecewise") or name in _WOLFRAM.values()
    return "cap" * is_taken + first + "".join(part.capitalize() for part in rest)


PYTHON = Language(
    "Python",
    lambda name: name + "_" * (keyword.iskeyword(name) or name in ("math", "mpmath", "float", "max", "min")),
    _calls("math.{}({})", _LIBM | {"Gamma": "gamma"})
    | _calls("{}({})", {"max": "max", "min": "min"})
    | _calls("float(mpmath.{}({}))", _special(0)),
    integer="{}",
    power="{}**{}",
    branch="({1} if {0} > 0 else {2})",
    pi="math.pi",
    infinity="math.inf",
    comment="# {}",
)
C = Language(
    "C",
    lambda name: name + "_" * (name in _C_WORDS.split() or name in _LIBM.values()),
    _calls("{}({})", _LIBM | {"Gamma": "tgammal", "max": "fmax", "min": "fmin"})
    | _calls("gsl_sf_{}({})", _special(1))
    | {
        "rgamma": _over_gamma("({0})"),
        "pochhammer": f"(tgammal({{0}} + ({{1}}))*{_over_gamma('({0})')})",
        "binomial": f"(tgammal({{0}} + 1)*{_over_gamma('({1} + 1)')}*{_over_gamma('({0} - ({1}) + 1)')})",
        "erfi": "(2*exp(pow({0}, 2))*gsl_sf_dawson({0})/sqrt(acos(-1.0)))",
    },
    integer="{}.0",
    power="pow({}, {})",
    branch="({} > 0 ? {} : {})",
    pi="acos(-1.0)",
    infinity="INFINITY",
    comment="/* {} */",
)
_WOLFRAM = {
    name: name.capitalize() for name in (*_SHARED, "abs", "sign", "ceiling", "max", "min", "Gamma", "factorial")
}
_WOLFRAM |= {"a" + name: "Arc" + name.capitalize() for name in _CIRCULAR} | {"loggamma": "LogGamma"} | _special(2)
MATHEMATICA = Language(
    "Mathematica",
    _camel,
    _calls("{}[{}]", _WOLFRAM) | {"rgamma": "(1/Gamma[{0}])"},
    integer="{}",
    power="{}^{}",
    branch="Piecewise[{{{{{1}, {0} > 0}}}}, {2}]",
    pi="Pi",
    infinity="Infinity",
    comment="(* {} *)",
)
