"""One record for each function: a class, whose instances are its calls. `record.Call` says what a record holds.

A new record is known everywhere once it is defined. It needs a line here only if other code names its class.
"""

from zrpsym.terms.functions.exponential import (
    Acosh,
    Acoth,
    Acsch,
    Asech,
    Asinh,
    Atanh,
    Cosh,
    Coth,
    Csch,
    Exp,
    Expm1,
    Log,
    Log1p,
    Log2,
    Log10,
    Sech,
    Sinh,
    Sqrt,
    Tanh,
    exp,
    log,
    sqrt,
)
from zrpsym.terms.functions.gamma import Beta, Binomial, Factorial, Gamma, LogGamma, Pochhammer, ReciprocalGamma
from zrpsym.terms.functions.hypergeometric import Hyp2F1
from zrpsym.terms.functions.piecewise import Abs, Arg, Ceiling, ComplexPart, Conj, Floor, Im, Max, Min, Re, Sign
from zrpsym.terms.functions.record import FUNCTIONS, Call, Enclosed, Knowledge, PowerSeries, call, spelled
from zrpsym.terms.functions.special import BesselI, BesselJ, Erf, Erfc, Erfi, LambertW
from zrpsym.terms.functions.trigonometric import (
    Acos,
    Acot,
    Acsc,
    Asec,
    Asin,
    Atan,
    Atan2,
    Cos,
    Cot,
    Csc,
    Sec,
    Sin,
    Sinc,
    Tan,
)
from zrpsym.terms.functions.zeta import Digamma, Harmonic, HurwitzZeta, Polygamma, Polylog, Zeta, bernoulli

__all__ = [
    "Exp", "Log", "Sqrt", "Expm1", "Log1p", "Log2", "Log10", "Sinh", "Cosh", "Tanh", "Coth", "Sech", "Csch", "Asinh",
    "Acosh", "Atanh", "Acoth", "Asech", "Acsch", "exp", "log", "sqrt", "ReciprocalGamma", "Gamma", "LogGamma",
    "Factorial", "Beta", "Pochhammer", "Binomial", "Abs", "Sign", "Floor", "Ceiling", "Max", "Min", "ComplexPart",
    "Re", "Im", "Conj", "Arg", "Knowledge", "PowerSeries", "Enclosed", "Call", "FUNCTIONS", "call", "spelled", "Erf",
    "Erfi", "Erfc", "BesselI", "BesselJ", "LambertW", "Hyp2F1", "Sin", "Cos", "Tan", "Cot", "Sec", "Csc", "Sinc",
    "Asin", "Acos", "Atan", "Acot", "Asec", "Acsc", "Atan2", "Digamma", "Harmonic", "Polygamma", "Zeta",
    "HurwitzZeta", "Polylog", "bernoulli",
]  # fmt: skip
