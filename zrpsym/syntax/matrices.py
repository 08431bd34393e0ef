r"""Small explicit matrices: their nodes, and how they are read and written.

plain   [[a, b], [c, d]]                     det(M)   tr(M)                  transpose(M)   eye(2)
LaTeX   \begin{pmatrix} ... \end{pmatrix}    \det M   \operatorname{tr} M    M^\top         \mathbb{1}
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from zrpsym import limits
from zrpsym.syntax import functions, names
from zrpsym.syntax.arithmetic import ATOM
from zrpsym.syntax.grammar import Grammar
from zrpsym.syntax.lexer import Token
from zrpsym.syntax.operators import Transpose
from zrpsym.syntax.writer import Construct, Writer
from zrpsym.terms.expr import ONE, ZERO, Expr, Number, Part, symbol
from zrpsym.terms.functions import Conj

Rows = Sequence[Sequence[Expr]]
_TABLES = {rf"\begin{{{kind}matrix}}" for kind in ("", "p", "b", "v")}


class Matrix(Construct):
    """Its entries, row after row. `value` is the number of columns."""

    label, level = "matrix", ATOM
    value: int

    @property
    def rows(self) -> Rows:
        return [self.args[start : start + self.value] for start in range(0, len(self.args), self.value)]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.args) // self.value, self.value

    def written(self, writer: Writer) -> str:
        rows = [[*map(writer.text, row)] for row in self.rows]
        if not writer.latex:
            return "[" + ", ".join(f"[{', '.join(row)}]" for row in rows) + "]"
        return r"\begin{pmatrix} " + r" \\ ".join(map(" & ".join, rows)).replace(r"\\ [", r"\\ {}[") + r" \end{pmatrix}"


def matrix(rows: Rows) -> Matrix:
    return Matrix(*(entry for row in rows for entry in row), value=len(rows[0]))


def diagonal(entries: Sequence[Expr]) -> Matrix:
    return matrix([[entry if i == j else ZERO for j in range(len(entries))] for i, entry in enumerate(entries)])


class Invariant(Construct):
    """A number that belongs to a square matrix."""

    tex: ClassVar[str]
    operand = Part(0)

    def written(self, writer: Writer) -> str:
        return (self.tex if writer.latex else self.label) + writer.bracketed(writer.text(self.operand), round=True)


class Determinant(Invariant):
    label, tex = "det", r"\det"


class Trace(Invariant):
    label, tex = "tr", r"\operatorname{tr}"


class Entry(Construct):
    """`value` is the row and the column, from 0. A number stands for that multiple of the identity."""

    label = "entry"
    value: tuple[int, int]
    operand = Part(0)

    def written(self, writer: Writer) -> str:
        row, column = self.value
        return writer.bracketed(writer.text(self.operand), round=True) + f"_{{{row + 1},{column + 1}}}"


_FUNCTIONS: dict[str, type[Expr]] = {"det": Determinant, "transpose": Transpose}
_FUNCTIONS |= dict.fromkeys(["tr", "Tr", "trace"], Trace)


def read(parser: Grammar) -> Expr | None:
    """The matrix, or the function of one, that comes next, if one does."""
    token = parser.peek()
    if token.text in _TABLES:
        with parser.nested():
            table = _table(parser, token)
        return Determinant(table) if "vmatrix" in token.text else table
    if token.text == r"\mathbb" and "1" in (parser.peek(1).text, parser.peek(1 + (parser.peek(1).text == "{")).text):
        return _identity(parser)
    if token.text not in (*_FUNCTIONS, "eye") or not functions.is_word(parser):
        return None
    parser.take()
    with parser.nested():
        operand = functions.argument(parser, token)
    if token.text != "eye":
        if parser.latex and parser.peek().text == "^" and _FUNCTIONS[token.text] is Trace:
            raise parser.error("it is not clear whether the power is inside the trace: add brackets")
        return _FUNCTIONS[token.text](operand)
    if not isinstance(operand, Number) or operand.value.denominator != 1 or operand.value < 1:
        raise parser.error("eye takes the number of rows, as in eye(2)", token)
    limits.MATRIX_SIZE.check(operand.value.numerator)
    return diagonal([ONE] * operand.value.numerator)


def _identity(parser: Grammar) -> Expr:
    token = parser.take()
    if parser.texts(parser.argument()) != ["1"] or parser.peek().text == "_":
        raise parser.error("an indicator function is written with cases", token)
    return symbol("I_bb")


def _table(parser: Grammar, token: Token) -> Matrix:
    lines = parser.parts(parser.enclosed(), r"\\")
    if len(lines) > 1 and lines[-1].start == lines[-1].end:
        lines.pop()
    cells = [parser.parts(line, "&") for line in lines]
    limits.MATRIX_SIZE.check(max(len(cells), len(cells[0])))
    if len(set(map(len, cells))) > 1:
        raise parser.error("the rows of this matrix differ in length", token)
    return matrix([[parser.read(cell) for cell in row] for row in cells])


def marked(parser: Grammar, base: Expr) -> Expr:
    """The base with the signs of transposition and conjugation that follow it."""
    while parser.peek().text == "^" and parser.peek(1).text in ("{", "T", "*", *_MARKS):
        start = parser.at
        parser.take()
        script = parser.argument()
        texts = parser.texts(script)
        if texts == ["*"]:
            base = Conj(base)
        elif texts == [r"\dagger"] or names.is_transposition(parser, script):
            base = Transpose(Conj(base) if texts == [r"\dagger"] else base)
        else:
            parser.at = start
            break
        limits.NESTING.check(base.depth / 3)
    return base


_MARKS = (r"\dagger", r"\top", r"\intercal", r"\mathsf")
