"""Writing numbers, sums, products and quotients, with the brackets that they need and no more."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from zrpsym.syntax.vocabulary import PLUS_MINUS
from zrpsym.terms.expr import Add, Binder, Div, Expr, Mul, Neg, Number, mul, number
from zrpsym.terms.trees import bound_names

#: How tightly a text holds together. An OPEN one, such as a sum sign with its body, takes in factors that follow it.
SUM, SIGNED, OPEN, QUOTIENT, PRODUCT, POWER, ATOM = range(7)
_TALL = re.compile(r"\\(frac|sum|prod|int|begin|lim|binom)(?![a-z])")
_OPPOSITE = {"±": "∓", r"\pm": r"\mp"}


class Text(NamedTuple):
    text: str
    level: int = ATOM
    closed: str = ""  # for \sinh x, the form with brackets, which a factor may follow


class ArithmeticWriter(ABC):
    """`small` is for the text of a script."""

    def __init__(self, latex: bool, small: bool) -> None:
        self.latex, self.small = latex, small
        self._done: dict[Expr, Text] = {}

    @abstractmethod
    def _other(self, node: Expr) -> Text:
        """The text of any node that is not arithmetic."""

    def text(self, node: Expr) -> str:
        return self._write(node).text

    def at_least(self, node: Expr, level: int) -> str:
        """The text, in brackets if it holds together less tightly than `level`."""
        written = self._write(node)
        return written.text if written.level >= level else self.bracketed(written.text)

    def bracketed(self, text: str, round: bool = False) -> str:
        square = self.latex and not round and "(" in text and "[" not in text
        left, right = "[]" if square else "()"
        return rf"\left{left}{text}\right{right}" if self.latex and _TALL.search(text) else left + text + right

    def _write(self, node: Expr) -> Text:
        if node not in self._done:
            match node:
                case Number():
                    text = self._number(node)
                case Add():
                    text = self._add(node)
                case Neg():
                    text = self._neg(node)
                case Mul():
                    text = self._mul(node)
                case Div():
                    text = self._div(node)
                case _:
                    text = self._other(node)
            self._done[node] = text
        return self._done[node]

    def _number(self, node: Number) -> Text:
        value = node.value
        if value < 0:
            return Text("-" + self.text(-node), SIGNED)
        if value.denominator != 1:
            return self._div(Div(number(value.numerator), number(value.denominator)))
        digits = f"{Decimal(value.numerator):f}"
        head = digits.rstrip("0")
        if len(digits) - len(head) < 10:
            return Text(digits)
        return self._write(number(Fraction(Decimal(head))) * number(10) ** (len(digits) - len(head)))

    def _add(self, node: Add) -> Text:
        text, space = "", "" if self.small else " "
        for place, term in enumerate(node.args):
            part = self.text(term)
            reach = bound_names(term)
            if self.latex and reach and any(not later.symbols.isdisjoint(reach) for later in node.args[place + 1 :]):
                part = self.bracketed(part)
            sign = re.match(r"-|±|∓|\\pm |\\mp ", part)
            if place:
                part = f"{space}{sign[0].strip() if sign else '+'}{space}{part[sign.end() if sign else 0 :]}"
            text += re.sub(r"^(\\pm|\\mp)(?=\w)", r"\1 ", part)
        return Text(text, SUM)

    def _neg(self, node: Neg) -> Text:
        inner = self._write(node.operand)
        for sign, opposite in _OPPOSITE.items():
            if inner.level == SIGNED and inner.text.startswith(sign):
                return Text(opposite + inner.text[len(sign) :], SIGNED)
        return Text("-" + self.at_least(node.operand, OPEN), SIGNED)

    def _mul(self, node: Mul) -> Text:
        first, *rest = node.args
        if first is PLUS_MINUS:
            return Text((r"\pm " if self.latex else "±") + self.at_least(mul(rest), OPEN), SIGNED)
        if isinstance(first, Number) and first.value < 0:
            return Text("-" + self.at_least(mul([-first, *rest]), OPEN), SIGNED)
        if any(isinstance(part, Mul) and PLUS_MINUS not in part.args for part in node.args):
            flat = (
                part.args if isinstance(part, Mul) and PLUS_MINUS not in part.args else [part] for part in node.args
            )
            return self._write(Mul(*tuple(factor for factors in flat for factor in factors)))
        if not self.latex:
            return Text("*".join(self.at_least(factor, QUOTIENT) for factor in node.args), QUOTIENT)
        return self._juxtaposed(node.args)

    def _juxtaposed(self, factors: tuple[Expr, ...]) -> Text:
        text, last = "", self._write(factors[-1])
        for place, factor in enumerate(factors):
            final = place == len(factors) - 1
            part = self.at_least(factor, OPEN if final and last.level == OPEN else PRODUCT)
            if not final and not self._write(factors[place + 1]).closed:
                part = self._write(factor).closed or part
            text += (self._joint(factors[place - 1], part) if place else "") + part
        closed = text.removesuffix(last.text) + last.closed if last.closed else ""
        return Text(text, OPEN if last.level == OPEN else PRODUCT, closed)

    def _joint(self, before: Expr, after: str) -> str:
        """Juxtaposition, unless that could be read as a longer number, a differential, Δx or an argument."""
        numeric = re.match(r"\d|\(-|\(\d+\)" + r"|\\frac\{\d+\}\{\d+\}" * (not isinstance(before, Div)), after)
        return r" \cdot " if numeric or self.text(before) in ("d", r"\Delta") else " "

    def _div(self, node: Div) -> Text:
        above, below = node.numerator, node.denominator
        if self.latex and not self.small:
            top, bottom = self.text(above), self.text(below)
            if (
                top.startswith(r"\delta ")
                and bottom.startswith(r"\delta ")
                and isinstance(above, Mul)
                and isinstance(below, Mul)
            ):
                top, bottom = (
                    part.replace(" ", r" \cdot ", 1).replace(r"\cdot \cdot", r"\cdot") for part in (top, bottom)
                )
            return Text(rf"\frac{{{top}}}{{{bottom}}}", POWER)
        signed = self._write(above).level == SIGNED and not above.has(Binder) and not self.latex
        top = self.text(above) if signed else self.at_least(above, QUOTIENT)
        top = self._write(above).closed if self._write(above).closed and top == self.text(above) else top
        return Text(f"{top}/{self.at_least(below, POWER)}", SIGNED if signed else QUOTIENT)
