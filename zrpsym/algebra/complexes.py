"""Complex values, as pairs of real ones. Every generator stays real, so the rules for signs need not know of i.

A term is complex only if i goes into it, and then each function takes its principal value.
"""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from functools import reduce

from zrpsym import limits
from zrpsym.algebra.generators import Generator
from zrpsym.algebra.interfaces import Complex, Whole
from zrpsym.algebra.ratio import Poly, Ratio
from zrpsym.algebra.signals import Exceptional, NotReal, Stuck
from zrpsym.terms.domain import ANY, NEGATIVE, NONNEGATIVE, NULL, POSITIVE, Relation, one_sided
from zrpsym.terms.expr import (
    IMAGINARY_UNIT,
    PI,
    Add,
    Binder,
    Div,
    Expr,
    ImaginaryUnit,
    Mul,
    Neg,
    Number,
    Opaque,
    Pow,
    Removable,
    When,
)
from zrpsym.terms.functions import Abs, Arg, Atan, Atan2, Call, Conj, Cos, Cosh, Exp, Im, Log, Re, Sin, Sinh, Sqrt
from zrpsym.terms.trees import walk

_HALF = Fraction(1, 2)


class Complexes:
    def __init__(self, field: Whole) -> None:
        self.field, self.ring = field, field.ring
        self._values: dict[Expr, Complex] = {}

    def parts(self, expr: Expr) -> Complex:
        if ImaginaryUnit not in expr.kinds:
            return self._real(self.field.convert(expr))
        if expr not in self._values:
            real, imaginary = map(self.ring.reduced, self._parts(expr))
            parts = (self.ring.zero if self.field.is_zero(part) else part for part in (real, imaginary))
            self._values[expr] = Complex(*parts)
        return self._values[expr]

    def term(self, z: Complex) -> Expr:
        real = self.field.term(z.real)
        return real if z.imaginary.is_zero() else real + IMAGINARY_UNIT * self.field.term(z.imaginary)

    def size(self, z: Complex) -> Ratio:
        """A real value that is zero exactly where z is."""
        return z.real if z.imaginary.is_zero() else z.imaginary if z.real.is_zero() else self._norm(z)

    def _real(self, value: Ratio) -> Complex:
        return Complex(value, self.ring.zero)

    def _parts(self, expr: Expr) -> Complex:
        parts = self.parts
        match expr:
            case ImaginaryUnit():
                return Complex(self.ring.zero, self.ring.one)
            case Add():
                return reduce(Complex.plus, map(parts, expr.args))
            case Mul():
                return reduce(self._times, map(parts, expr.args))
            case Neg():
                return parts(expr.operand).scaled(-self.ring.one)
            case Div():
                return self._times(parts(expr.numerator), self._inverse(self._divisor(parts(expr.denominator))))
            case Removable():
                size = self.size(parts(expr.divisor))
                if sign := self.field.possibly_zero(size):
                    raise Exceptional(self.field.term(size), sign, expr.divisor)
                return self._inverse(parts(expr.divisor))
            case When():
                return parts(expr.positive if self.field.known.is_positive(expr.test) else expr.otherwise)
            case Opaque():
                return self._unknown(self.field.layout.put(expr))
            case Pow() | Call():
                return self._applied(expr)
        raise Stuck("{} is not an elementary expression", expr)

    # Arithmetic

    def _times(self, z: Complex, w: Complex) -> Complex:
        (a, b), (c, d) = z, w
        return Complex(self.ring.reduced(a * c - b * d), self.ring.reduced(a * d + b * c))

    def _norm(self, z: Complex) -> Ratio:
        return self.ring.reduced(z.real**2 + z.imaginary**2)

    def _modulus(self, z: Complex) -> Expr:
        field, norm = self.field, self._norm(z)
        if z.real.is_zero() or z.imaginary.is_zero():
            return Abs(field.term(self.size(z)))
        field.signs.assume(norm, NONNEGATIVE if all(map(field.possibly_zero, z)) else POSITIVE)
        return Sqrt(field.term(norm))

    def _divisor(self, z: Complex) -> Complex:
        self.field.divisor(self.field.term(self.size(z)))
        return z

    def _inverse(self, z: Complex) -> Complex:
        return z.conjugate().scaled(self._norm(z).inverse())

    def _whole_power(self, z: Complex, n: int) -> Complex:
        if n < 0:
            return self._whole_power(self._inverse(self._divisor(z)), -n)
        limits.EXPONENT.check(n)
        if n == 0:
            return self._real(self.ring.one)
        half = self._whole_power(self._times(z, z), n // 2) if n > 1 else self._real(self.ring.one)
        return self._times(half, z) if n % 2 else half

    # Functions

    def _applied(self, expr: Pow | Call) -> Complex:
        values = [self.parts(argument) for argument in expr.args]
        if all(value.imaginary.is_zero() for value in values):
            real = expr.with_args(map(self.term, values))
            if not (real.has(ImaginaryUnit) and isinstance(real, Call) and real.real_where() and real.definition()):
                with suppress(NotReal):
                    return self._real(self.field.of_real_parts(real))
        if isinstance(expr, Pow):
            return self._power(expr, *values)
        if elementary := self._elementary(expr, values[-1]):
            return elementary
        if expr.real_only:
            raise Stuck("{} has no value at a complex argument", expr)
        meaning = expr.continued()
        return self.parts(meaning) if meaning else self._special(expr, values)

    def _elementary(self, call: Call, z: Complex) -> Complex | None:
        convert, (x, y) = self.field.convert, map(self.field.term, z)
        match call:
            case Re() | Im():
                return self._real(z[isinstance(call, Im)])
            case Conj():
                return z.conjugate()
            case Abs():
                return self._real(convert(self._modulus(z)))
            case Arg():
                return self._real(convert(self._angle(self._divisor(z))))
            case Log():
                self._divisor(z)
                return Complex(convert(Log(self.field.term(self._norm(z))) / 2), convert(self._angle(z)))
            case Exp():
                return Complex(convert(Exp(x) * Cos(y)), convert(Exp(x) * Sin(y)))
            case Sin():
                return Complex(convert(Sin(x) * Cosh(y)), convert(Cos(x) * Sinh(y)))
            case Cos():
                return Complex(convert(Cos(x) * Cosh(y)), convert(-Sin(x) * Sinh(y)))
        return None

    def _angle(self, z: Complex) -> Expr:
        """Of a z that is not zero. It may be written in it; and at a constant modulus, half of it is simpler."""
        x, y = map(self.field.term, z)
        if principal := self._principal_polar(z):
            return principal[1]
        is_rational = self.ring.kinds(z.real.num) == {"symbol"} and self._norm(z).rational()
        if is_rational and self.field.known.signs(run := self._modulus(z) + x) == POSITIVE:
            return 2 * Atan(y / run)
        return Atan2(y, x)

    def _power(self, power: Pow, base: Complex, exponent: Complex) -> Complex:
        field, rational = self.field, self.field.known.rational(power.exponent)
        if rational is not None and rational.denominator <= 2:
            return self._whole_power(self._square_root(base) if rational % 1 else base, rational.numerator)
        if field.known.is_integer(power.exponent) and (polar := self._polar(base)):
            n = field.term(exponent.real)
            return self.parts(polar[0] ** n * Exp(IMAGINARY_UNIT * n * polar[1]))
        if field.exact_sign(self.size(base)) != NULL:
            return self.parts(Exp(power.exponent * Log(self.term(base) + 0 * IMAGINARY_UNIT)))
        if field.exact_sign(exponent.real) == POSITIVE:
            return self._real(self.ring.zero)
        raise Stuck("{} has no value where its base is zero", power)

    def _polar(self, z: Complex) -> tuple[Expr, Expr] | None:
        """A real factor and an angle that make up z, if the angle is the argument of a sine in it."""
        field, imaginary = self.field, self.field.term(z.imaginary)
        sines = dict.fromkeys(node.argument for node in walk(imaginary) if isinstance(node, Sin))
        for angle in (n * angle for angle in sines for n in (1, -1, 2, -2)):
            factor, rest = self._times(z, self.parts(Exp(-IMAGINARY_UNIT * angle)))
            if field.is_zero(rest):
                return field.term(factor), angle
        return None

    def _principal_polar(self, z: Complex) -> tuple[Expr, Expr] | None:
        """The same with a factor >= 0, and an angle in (-pi, pi]."""
        signs = self.field.known.signs
        if (polar := self._polar(z)) and one_sided(sign := signs(polar[0])):
            for turns in (1, -1) if sign & NEGATIVE else (0, 2, -2):
                angle = polar[1] + turns * PI
                if signs(angle + PI) == POSITIVE and not signs(PI - angle) & NEGATIVE:
                    return -polar[0] if sign & NEGATIVE else polar[0], angle
        return None

    def _square_root(self, z: Complex) -> Complex:
        field, (x, y) = self.field, z
        if y.is_zero():
            root = field.convert(Sqrt(Abs(field.term(x))))
            return Complex(self.ring.zero, root) if field.side(x) & NEGATIVE else self._real(root)
        if principal := self._principal_polar(z):
            return self.parts(Sqrt(principal[0]) * Exp(IMAGINARY_UNIT * principal[1] / 2))
        if field.signs.of_ratio(x) != POSITIVE and field.exact_sign(y) == NULL:
            return self._square_root(self._real(x))
        square = self.ring.reduced(field.convert(self._modulus(z)) + x).scaled(_HALF)
        field.signs.assume(square, POSITIVE)  # z is off the cut
        real = field.convert(Sqrt(field.term(square)))
        return Complex(real, y.scaled(_HALF) * real * square.inverse())

    def _special(self, call: Call, values: list[Complex]) -> Complex:
        """Off its cuts, each of these functions takes conjugate values at conjugate arguments."""
        field, known = self.field, self.field.known
        if needs := call.real_where():  # a cut, which lies on the real axis of the last argument
            if not all(value.imaginary.is_zero() for value in values[:-1]) or field.exact_sign(values[-1][1]) == NULL:
                raise Stuck("{} may be on a branch cut", call)
            for fact in needs:
                if call.argument not in walk(fact.lhs, fact.rhs) or fact.op == "integer":
                    field.special.require(fact, call)
        for divisor in call.divisors():
            self._divisor(self.parts(divisor))
        if known.is_negated(next(field.term(value.imaginary) for value in values if not value.imaginary.is_zero())):
            return self.parts(call.with_args(self.term(value.conjugate()) for value in values)).conjugate()
        call = call.with_args(map(self.term, values))
        if form := call.rewritten(known):
            return self.parts(form)
        modulus = call.modulus(known)
        if modulus is None:
            return self._unknown(call)
        is_closed = modulus is not Abs(call)
        size = field.convert(modulus) if is_closed else self._generator(modulus, POSITIVE)
        real, imaginary = (part(call) / Abs(call) for part in (Re, Im))
        cos = self._generator(real)
        return Complex(cos, self._generator(imaginary, square=1 - cos.num**2)).scaled(size)

    def _unknown(self, expr: Expr) -> Complex:
        return Complex(self._generator(Re(expr)), self._generator(Im(expr)))

    def _generator(self, meaning: Expr, sign: int = ANY, square: Poly | None = None) -> Ratio:
        value = self.ring.adjoin(meaning, Generator("opaque", meaning, sign), None if square is None else (2, square))
        self._values[meaning] = self._real(value)
        return value


def with_principal_values(statement: Relation) -> Relation:
    """In a formula with i, sqrt(-1) has a value too: adding 0 i to an argument says so. Binders stay as they are."""

    def visit(node: Expr) -> Expr:
        if isinstance(node, Binder) or not node.args:
            return node
        args = list(map(visit, node.args))
        is_root = isinstance(node, Pow) and not (isinstance(node.exponent, Number) and node.exponent.value % 1 == 0)
        place = 0 if is_root else -1
        if (is_root or (isinstance(node, Call) and node.has_cuts())) and not args[place].has(ImaginaryUnit):
            args[place] += 0 * IMAGINARY_UNIT
        return node.with_args(args)

    return statement.map(visit) if statement.has(ImaginaryUnit) else statement
