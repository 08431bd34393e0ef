"""The arithmetic of explicit matrices, carried out on their entries. Nothing is simplified, so nothing can be lost."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import cache, reduce

from zrpsym import limits
from zrpsym.errors import OutOfReach, ZrpsymError
from zrpsym.meaning import matrix_functions
from zrpsym.syntax.matrices import Determinant, Entry, Invariant, Matrix, diagonal, matrix
from zrpsym.syntax.operators import Transpose, has_operators
from zrpsym.syntax.writer import plain
from zrpsym.terms.expr import (
    ONE,
    POLYNOMIAL,
    ZERO,
    Add,
    Applied,
    Binder,
    Div,
    Expr,
    Mul,
    Neg,
    Number,
    Pow,
    Product,
    Symbol,
    When,
    add,
    mul,
    symbol,
)
from zrpsym.terms.functions import ComplexPart, Exp
from zrpsym.terms.guards import Guarded
from zrpsym.terms.trees import bound_names, name_of, transform, walk

_IDENTITY = re.compile(r"(I|Id)(_(bb|bf|cal|sf))?_?")
_NO_NUMBER = re.compile(r"_(vec|bf|sf)(_|$)")


class Matrices:
    """Turns a term into a number or a `Matrix`. Next to a matrix, a free I is the identity, and ^T transposes."""

    def __init__(self) -> None:
        #: The letters that were taken so, and are therefore no numbers.
        self.taken: set[str] = set()
        self.value = cache(self._value)

    def values(self, *terms: Expr) -> list[Expr]:
        found = [*map(self.value, terms)]
        literal = (node for node in walk(*terms) if isinstance(node, Matrix))
        numbers = bound_names(*terms).union(*(term.symbols for term in (*found, *literal)))
        for name in sorted(self.taken & numbers):
            mark = "transpose(M) for a transposed matrix" if name == "T" else "eye(2) for an identity matrix"
            raise ZrpsymError(
                f"{name} seems to be a number in one place and not in another: write {mark}, or rename it"
            )
        return found

    def _value(self, node: Expr) -> Expr:
        if not node.has(Matrix, Invariant, Transpose, Entry):
            return node
        parts = [*map(self.value, node.args)]
        first = parts[0]
        if isinstance(node, Entry):
            return _entry(first, *node.value) if isinstance(first, Matrix) else self._scalar_entry(first, *node.value)
        if any(isinstance(part, Matrix) for part in parts):
            if has_operators(node):
                raise ZrpsymError("explicit matrices and the operators of the lattice cannot be mixed")
            return self._of_matrices(node, parts)
        if isinstance(node, Invariant) or (isinstance(node, Transpose) and not has_operators(node)):
            raise ZrpsymError(
                f"{plain(node.args[0])[:60]} is no explicit matrix: define it, as in M := [[a, b], [c, d]]"
            )
        return node.with_args(parts)

    def _of_matrices(self, node: Expr, parts: list[Expr]) -> Expr:
        first, last = parts[0], parts[-1]
        match node:
            case Add():
                like = next(part for part in parts if isinstance(part, Matrix))
                return _entrywise(add, [self.like(part, like) for part in parts])
            case Mul():
                return reduce(self._product, parts)
            case Div() if not isinstance(last, Matrix):
                return _each(first, lambda entry: entry / self._factor(last))
            case Div() if isinstance(last, Matrix) and not isinstance(first, Matrix):
                return self._product(first, inverse(last))
            case Pow() if isinstance(first, Matrix) and not isinstance(last, Matrix):
                return self._power(first, last)
            case Exp() if isinstance(first, Matrix):
                return matrix_functions.exponential(_square(first))
            case Transpose() if isinstance(first, Matrix):
                return transposed(first)
            case Invariant() if isinstance(first, Matrix):
                return _if_it_exists(determinant(first) if isinstance(node, Determinant) else _trace(first), first)
            case When() if not isinstance(first, Matrix):
                like = next(part for part in parts if isinstance(part, Matrix))
                return _entrywise(lambda both: When(first, *both), [self.like(part, like) for part in parts[1:]])
        is_linear = isinstance(node, Neg | Guarded | Binder) or (isinstance(node, ComplexPart) and node.label != "arg")
        if not is_linear or isinstance(node, Product) or any(isinstance(part, Matrix) for part in parts[1:]):
            raise ZrpsymError(f"{name_of(node) or node.label} takes numbers here, and was given a matrix")
        return _each(first, lambda entry: node.with_args([entry, *parts[1:]]))

    def like(self, term: Expr, model: Matrix) -> Matrix:
        """A matrix of the same shape. A number stands for that multiple of the identity."""
        rows, columns = model.shape
        if isinstance(term, Matrix) and term.shape == model.shape:
            return term
        if term is ZERO:
            return _each(model, lambda _: ZERO)
        if isinstance(term, Matrix) or rows != columns:
            raise ZrpsymError(f"{_described(model)} and {_described(term)} cannot be added or compared")
        return diagonal([self._factor(term)] * rows)

    def _scalar_entry(self, term: Expr, row: int, column: int) -> Expr:
        return self._factor(term) if row == column else 0 * self._factor(term)

    def _factor(self, term: Expr) -> Expr:
        """A term that meets a matrix, with 1 for the identity."""

        def as_number(node: Expr) -> Expr:
            name = name_of(node)
            is_sized = isinstance(node, Applied) and name.endswith("_") and isinstance(node.args[0], Number)
            if _IDENTITY.fullmatch(name) and (isinstance(node, Symbol) or is_sized):
                self.taken.add(name)
                return ONE
            if _NO_NUMBER.search(name):
                raise ZrpsymError(f"{plain(node)} meets a matrix, and is not defined as one")
            return node

        return transform(term, as_number)

    def _product(self, left: Expr, right: Expr) -> Expr:
        if not isinstance(left, Matrix):
            return _each(right, lambda entry: self._factor(left) * entry) if isinstance(right, Matrix) else left * right
        if not isinstance(right, Matrix):
            return _each(left, lambda entry: entry * self._factor(right))
        found = product(left, right)
        return found.args[0] if found.shape == (1, 1) else found

    def _power(self, base: Matrix, exponent: Expr) -> Matrix:
        if exponent is symbol("T"):
            self.taken.add("T")
            return transposed(base)
        if exponent.symbols:
            return matrix_functions.power(_square(base), exponent)
        if not isinstance(exponent, Number) or exponent.value.denominator != 1:
            raise OutOfReach("a matrix can be raised only to a whole number or to a symbol")
        limits.MATRIX_POWER.check(abs(times := exponent.value.numerator))
        return _repeated(_square(base) if times >= 0 else inverse(base), abs(times))


def _described(term: Expr) -> str:
    return "a {} by {} matrix".format(*term.shape) if isinstance(term, Matrix) else "a number"


def _square(term: Matrix) -> Matrix:
    if term.shape[0] != term.shape[1]:
        raise ZrpsymError(f"a square matrix is needed, and not {_described(term)}")
    return term


def _each(term: Expr, change: Callable[[Expr], Expr]) -> Matrix:
    return Matrix(*map(change, term.args), value=term.value)


def _entrywise(join: Callable[[Sequence[Expr]], Expr], terms: Sequence[Matrix]) -> Matrix:
    return Matrix(*map(join, zip(*(term.args for term in terms), strict=True)), value=terms[0].value)


def _if_it_exists(value: Expr, source: Matrix) -> Expr:
    """A product with 0 keeps the demand that every entry has a value."""
    others = (entry for entry in dict.fromkeys(source.args) if entry is not value and not entry.is_made_of(*POLYNOMIAL))
    return add([value, *(0 * entry for entry in others)])


def _entry(source: Matrix, row: int, column: int) -> Expr:
    if row >= source.shape[0] or column >= source.shape[1] or min(row, column) < 0:
        raise ZrpsymError(f"{_described(source)} has no entry in row {row + 1} and column {column + 1}")
    return _if_it_exists(source.rows[row][column], source)


def _times(a: Expr, b: Expr) -> Expr:
    return ZERO if ZERO in (a, b) and mul([a, b]).is_made_of(*POLYNOMIAL) else a * b


def transposed(term: Matrix) -> Matrix:
    return matrix([*zip(*term.rows, strict=True)])


def product(left: Matrix, right: Matrix) -> Matrix:
    if left.shape[1] != right.shape[0]:
        raise ZrpsymError(f"{_described(left)} cannot be multiplied by {_described(right)}")
    return matrix([[add(map(_times, row, column)) for column in transposed(right).rows] for row in left.rows])


def _repeated(base: Matrix, times: int) -> Matrix:
    if times < 2:
        return base if times else diagonal([_if_it_exists(ONE, base)] * base.value)
    half = _repeated(base, times // 2)
    return product(product(half, half), base) if times % 2 else product(half, half)


def _trace(term: Matrix) -> Expr:
    return add(row[n] for n, row in enumerate(_square(term).rows))


def determinant(term: Matrix) -> Expr:
    """By Laplace's expansion, with each minor made once."""
    rows = _square(term).rows

    @cache
    def minor(columns: tuple[int, ...]) -> Expr:
        row = rows[-len(columns)]
        terms = (_times(row[column], minor(columns[:n] + columns[n + 1 :])) for n, column in enumerate(columns))
        return add(-each if n % 2 else each for n, each in enumerate(terms)) if columns else ONE

    return minor(tuple(range(len(rows))))


def inverse(term: Matrix) -> Matrix:
    """By Cramer's rule, so that each entry is divided by the determinant."""
    whole, size = determinant(term), term.value

    def cofactor(row: int, column: int) -> Expr:
        rest = [[*line[:column], *line[column + 1 :]] for n, line in enumerate(term.rows) if n != row]
        minor = determinant(matrix(rest)) if rest else ONE
        return -minor if (row + column) % 2 else minor

    return matrix([[Div(cofactor(j, i), whole) for j in range(size)] for i in range(size)])
