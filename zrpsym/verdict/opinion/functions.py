"""The known functions, by their labels. Their records are not consulted: mpmath gives every value."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import ceil, factorial, floor

from zrpsym.syntax.alphabet import words
from zrpsym.verdict.opinion.arithmetic import NOUGHT, UNIT, Arithmetic, Undefined, Unsure, Value, is_complex

#: Label -> mpmath's name, and the largest argument at which that is quick.
_MPMATH = {
    **{name: (name, 2**600) for name in words("exp expm1 sin cos tan cot sec csc sinc erf erfc erfi")},
    **{name: (name, 2**600) for name in words("sinh cosh tanh coth sech csch rgamma digamma harmonic factorial")},
    **{"Gamma": ("gamma", 2**600), "Beta": ("beta", 2**600), "pochhammer": ("rf", 2**600)},
    **{"zeta": ("zeta", 200), "hurwitz_zeta": ("zeta", 200), "polygamma": ("psi", 200)},
    **{name: (name, 200) for name in ("besseli", "besselj", "polylog", "hyp2f1")},
    "binomial": ("binomial", 2**600),
}
_WITH_CUTS = words(
    "log log10 log1p asin acos atan acot asec acsc asinh acosh atanh acoth asech acsch lambertw loggamma arg"
)
_SLOW = {"zeta": 300, "hurwitz_zeta": 1000, "polygamma": 300, "polylog": 2000, "hyp2f1": 300}  # in steps
#: The one rational point at which a transcendental function is rational.
_EXACT = {
    **dict.fromkeys(words("sin tan sinh tanh asin atan asinh atanh expm1 log1p erf erfi lambertw"), (NOUGHT, NOUGHT)),
    **dict.fromkeys(words("exp cos sec cosh sech sinc erfc"), (NOUGHT, UNIT)),
    **dict.fromkeys(words("log log2 log10 acos acosh"), (UNIT, NOUGHT)),
}


def value_of(label: str, arguments: Sequence[Value], numbers: Arithmetic) -> Value:
    """The principal value."""
    x = arguments[0]
    if type(x) is Fraction and label in _EXACT and x == _EXACT[label][0]:
        return _EXACT[label][1]
    if label in _BY_RULE and (value := _BY_RULE[label](numbers, *arguments)) is not None:
        return value
    numbers.effort.spend(_SLOW.get(label, 4) * (1 + numbers.bits // 256) ** 2)
    if label in _WITH_CUTS:
        value = getattr(numbers.mp, label)(numbers.off_cuts(x))
        numbers.doubtful |= is_complex(value) and not is_complex(x) and label != "log"  # conventions differ on a cut
    elif label in _MPMATH and all(abs(argument) <= _MPMATH[label][1] for argument in arguments):
        try:
            value = getattr(numbers.mp, _MPMATH[label][0])(*map(numbers.inexact, arguments))
        except numbers.mp.NoConvergence:
            raise Unsure from None
        if is_complex(value) and not any(map(is_complex, arguments)):
            numbers.doubtful = True
    else:
        raise Unsure
    if not numbers.mp.isfinite(value):
        raise Undefined if type(x) is Fraction and label == "log" else Unsure
    return value


def _rounding(towards: Callable[[Fraction], int]) -> Callable[[Arithmetic, Value], Value]:
    def rounded(numbers: Arithmetic, x: Value) -> Value:
        if type(x) is not Fraction:
            nearest = int(numbers.mp.nint(numbers.real(x))) if abs(x) < 2 ** (numbers.bits // 3) else numbers.whole(x)
            x = nearest + Fraction(numbers.sign(x - nearest), 2)
        return Fraction(towards(x))

    return rounded


def _larger(numbers: Arithmetic, x: Value, y: Value, direction: int = 1) -> Value:
    return x if direction * numbers.real(numbers.total([x, -y])) > 0 else y


def _is_whole(x: Value, lowest: float = -300) -> bool:
    return type(x) is Fraction and x.denominator == 1 and lowest <= x <= 300


def _factorial(_: Arithmetic, n: Value) -> Value:
    if _is_whole(n) and n < 0:
        raise Undefined
    return Fraction(factorial(int(n))) if _is_whole(n) else None


def _rising(numbers: Arithmetic, x: Value, n: Value) -> Value:
    if not _is_whole(n, 0):
        return None
    numbers.effort.spend(int(n))
    return numbers.product(x + i for i in range(int(n)))


def _binomial(numbers: Arithmetic, n: Value, k: Value) -> Value:
    if _is_whole(k, 0):
        return _rising(numbers, numbers.total([n, 1 - k]), k) / factorial(int(k))
    if _is_whole(n) and n < 0:
        raise Unsure
    return NOUGHT if _is_whole(k) else None


def _polylog(numbers: Arithmetic, order: Value, z: Value) -> Value:
    """Near the unit circle mpmath is slow, or wrong, unless the order is whole."""
    if not _is_whole(order) and abs(z) > 0.75 and z not in (1, -1):
        raise Unsure
    value = numbers.mp.polylog(int(order), numbers.inexact(z)) if _is_whole(order, -20) else None
    numbers.effort.spend(_SLOW["polylog"] * (1 + numbers.bits // 256) ** 2 * (value is not None))
    numbers.doubtful |= abs(z) >= 1 and z not in (1, -1)
    return value.real if value is not None and not is_complex(z) and z <= 1 else value


def _angle(numbers: Arithmetic, y: Value, x: Value) -> Value:
    if numbers.sign(x) <= 0:
        numbers.sign(y)
    return numbers.mp.atan2(numbers.inexact(numbers.real(y)), numbers.inexact(numbers.real(x)))


#: Exact values, and functions that mpmath lacks. A rule that gives None leaves the value to mpmath.
_BY_RULE: dict[str, Callable[..., Value]] = {
    "sqrt": lambda numbers, x: numbers.power(x, Fraction(1, 2)),
    "log2": lambda numbers, x: value_of("log", [x], numbers) / numbers.mp.ln2,
    "abs": lambda _, x: abs(x),
    "re": lambda _, x: x.real,
    "im": lambda _, x: x.imag if is_complex(x) else NOUGHT,
    "conj": lambda _, x: x.conjugate(),
    "sign": lambda numbers, x: Fraction(numbers.sign(x)),
    "floor": _rounding(floor),
    "ceiling": _rounding(ceil),
    "max": _larger,
    "min": lambda numbers, x, y: _larger(numbers, x, y, -1),
    "factorial": _factorial,
    "Gamma": lambda numbers, x: _factorial(numbers, x - 1),
    "pochhammer": _rising,
    "binomial": _binomial,
    "polylog": _polylog,
    "atan2": _angle,
}
