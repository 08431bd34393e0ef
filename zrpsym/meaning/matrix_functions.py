"""The exponential and the symbolic powers of a matrix that is diagonal, or has two rows.

Such a matrix is m + N, with m half its trace and N^2 a number q. So any function of it is a + b N, by the sign of q.
"""

from __future__ import annotations

from collections.abc import Callable

from zrpsym.errors import OutOfReach
from zrpsym.syntax.matrices import Matrix, diagonal, matrix
from zrpsym.terms.domain import relation
from zrpsym.terms.expr import ONE, POLYNOMIAL, ZERO, Expr, Mul, when
from zrpsym.terms.functions import Atan2, Cos, Sin, exp, sqrt
from zrpsym.terms.guards import guarded

#: From m and q, the a and b where q > 0, where q < 0 and where q = 0.
_Coefficients = Callable[[Expr, Expr], list[tuple[Expr, Expr]]]


def exponential(term: Matrix) -> Matrix:
    def coefficients(m: Expr, q: Expr) -> list[tuple[Expr, Expr]]:
        angle = sqrt(-q)
        return [_between(exp, m, q), (exp(m) * Cos(angle), exp(m) * Sin(angle) / angle), (exp(m), exp(m))]

    return _function(term, exp, coefficients)


def power(term: Matrix, n: Expr) -> Matrix:
    def coefficients(m: Expr, q: Expr) -> list[tuple[Expr, Expr]]:
        size, angle = sqrt(m**2 - q) ** n, n * Atan2(sqrt(-q), m)
        slope = when(n**2, n * m ** (n - 1), 0)
        return [_between(lambda x: x**n, m, q), (size * Cos(angle), size * Sin(angle) / sqrt(-q)), (m**n, slope)]

    found = _function(term, lambda x: x**n, coefficients)
    why = "a matrix has only whole powers"
    return found.with_args(guarded(entry, [relation(n, "integer")], why) for entry in found.args)


def _between(function: Callable[[Expr], Expr], m: Expr, q: Expr) -> tuple[Expr, Expr]:
    """The line through the function's values at the two real eigenvalues."""
    upper, lower = function(m + sqrt(q)), function(m - sqrt(q))
    return (upper + lower) / 2, (upper - lower) / (2 * sqrt(q))


def _function(term: Matrix, of_number: Callable[[Expr], Expr], coefficients: _Coefficients) -> Matrix:
    rows = term.rows
    if all(_is_zero(entry) for i, row in enumerate(rows) for j, entry in enumerate(row) if i != j):
        return diagonal([of_number(row[n]) for n, row in enumerate(rows)])
    if len(rows) != 2:
        raise OutOfReach(
            "the exponential or a symbolic power of a matrix is known only for two rows, or if it is diagonal"
        )
    (first, right), (left, last) = rows
    half = ZERO if first is last else (first - last) / 2
    q = half * half + right * left
    cases = coefficients((first + last) / 2, q)

    def entry(unit: Expr, rest: Expr) -> Expr:
        real, turning, double = (a * unit + b * rest for a, b in cases)
        return when(q, real, when(-q, turning, double))

    return matrix([[entry(ONE, half), entry(ZERO, right)], [entry(ZERO, left), entry(ONE, -half)]])


def _is_zero(entry: Expr) -> bool:
    return entry is ZERO or (isinstance(entry, Mul) and ZERO in entry.args and entry.is_made_of(*POLYNOMIAL))
