"""Writing expressions as plain text or LaTeX. Nothing is reordered or simplified, and both read back unchanged."""

from __future__ import annotations

import re
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from zrpsym.syntax.spelling import is_letter, latex_name, script
from zrpsym.syntax.typesetting import typeset as typeset
from zrpsym.syntax.vocabulary import PLUS_MINUS
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import (
    ONE,
    Add,
    Applied,
    Binder,
    Derivative,
    Div,
    Diverges,
    Expr,
    Infinity,
    Integral,
    Limit,
    Mul,
    Number,
    Sum,
    Symbol,
    When,
    mul,
    number,
    symbol,
)
from zrpsym.terms.functions import Abs, Call, Exp, Log, Sinh, Sqrt
from zrpsym.terms.trees import bound_names, substitute, walk

#: How tightly a text holds together. An OPEN one, such as a sum sign with its body, takes in factors that follow it.
SUM, SIGNED, OPEN, QUOTIENT, PRODUCT, POWER, ATOM = range(7)
LATEX_RELATIONS = {"!=": r"\neq", "<=": r"\leq", ">=": r"\geq", ":=": r"\equiv"}
_TALL = re.compile(r"\\(frac|sum|prod|int|begin|lim)(?![a-z])")
_WORD = re.compile(r"\\mathrm\{\w\w")
_OPPOSITE = {"±": "∓", r"\pm": r"\mp"}


def plain(item: Expr | Relation) -> str:
    return Writer(latex=False).statement(item)


def latex(item: Expr | Relation) -> str:
    """LaTeX for pdflatex with amsmath; the fact that a symbol is an integer also needs amssymb."""
    return Writer(latex=True).statement(item)


class Text(NamedTuple):
    text: str
    level: int = ATOM
    closed: str = ""  # for \sinh x, the form with brackets, which a factor may follow


class Writer:
    """`operators.write` may use `latex`, `text`, `at_least`, `index` and `bracketed`."""

    def __init__(self, latex: bool, small: bool = False) -> None:
        self.latex, self.small = latex, small
        self._done: dict[Expr, Text] = {}
        self._scripts = self if small else Writer(latex, small=True)

    def statement(self, item: Expr | Relation) -> str:
        if isinstance(item, Expr):
            return self.text(item)
        if item.op == "integer":
            return self.text(item.lhs) + (r" \in \mathbb{Z}" if self.latex else " integer")
        sign = LATEX_RELATIONS.get(item.op, item.op) if self.latex else item.op
        return f"{self.text(item.lhs)} {sign} {self.text(item.rhs)}"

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

    def index(self, node: Expr) -> str:
        """The text of a subscript, such that it cannot be taken for a label."""
        text = self._scripts.text(node)
        wordy = isinstance(node, Symbol) and not is_letter(node.value)
        letters = self.latex and isinstance(node, Mul) and sum(not isinstance(part, Number) for part in node.args) > 1
        return f"({text})" if wordy or letters or isinstance(node, (Infinity, Sinh, Log)) else text

    def _write(self, node: Expr) -> Text:
        if node not in self._done:
            if isinstance(node, Binder):
                self._done[node] = self._binder(_renamed(node))
            else:
                method = "function" if isinstance(node, Call) else node.label
                self._done[node] = getattr(self, f"_{method}", self._foreign)(node)
        return self._done[node]

    def _foreign(self, node: Expr) -> Text:
        if isinstance(node, Diverges):
            return self._infinity(node)
        from zrpsym.syntax import operators

        return Text(operators.write(node, self), POWER)

    def _pi(self, node: Expr) -> Text:
        return Text(r"\pi" if self.latex else "pi")

    def _infinity(self, node: Expr) -> Text:
        return Text(r"\infty" if self.latex else "infinity")

    def _num(self, node: Expr) -> Text:
        value: Fraction = node.value
        if value < 0:
            return Text("-" + self.text(-node), SIGNED)
        if value.denominator != 1:
            return self._div(Div(number(value.numerator), number(value.denominator)))
        digits = f"{Decimal(value.numerator):f}"
        head = digits.rstrip("0")
        if len(digits) - len(head) < 10:
            return Text(digits)
        return self._write(number(Fraction(Decimal(head))) * number(10) ** (len(digits) - len(head)))

    def _sym(self, node: Expr) -> Text:
        if node is PLUS_MINUS:
            return Text(r"\pm 1" if self.latex else "±1", SIGNED)
        return Text(latex_name(node.value) if self.latex else node.value.replace("#", "'"))

    def _apply(self, node: Expr) -> Text:
        name, order = node.value
        if not name.endswith("_"):
            head = latex_name(name, primes=order) if self.latex else name + "'" * order
            return Text(head + self.bracketed(", ".join(map(self.text, node.args)), round=True))
        index = ",".join(map(self.index, node.args))
        if self.latex:
            return Text(latex_name(name, index, order))
        return Text(name + (index if re.fullmatch("[a-zA-Z]+|[0-9]+", index) else f"{{{index}}}"))

    def _add(self, node: Expr) -> Text:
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

    def _neg(self, node: Expr) -> Text:
        inner = self._write(node.args[0])
        for sign, opposite in _OPPOSITE.items():
            if inner.level == SIGNED and inner.text.startswith(sign):
                return Text(opposite + inner.text[len(sign) :], SIGNED)
        return Text("-" + self.at_least(node.args[0], OPEN), SIGNED)

    def _mul(self, node: Expr) -> Text:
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

    def _div(self, node: Expr) -> Text:
        above, below = node.args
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

    def _pow(self, node: Expr) -> Text:
        base, exponent = node.args
        written = self._write(base)
        if not self.latex:
            return Text(f"{self.at_least(base, ATOM)}^{self._scripts.at_least(exponent, ATOM)}", POWER)
        power = self._scripts.text(exponent)
        power = script("^", "+" * bool(_WORD.match(power)) + power)  # a bare word up there would be a label
        natural = isinstance(exponent, Number) and exponent.value.denominator == 1 and exponent.value > 1
        if natural and isinstance(base, Call) and not isinstance(base, (Exp, Sqrt, Abs)):
            return self._function(base, power)
        if written.level == ATOM and isinstance(base, (Symbol, Applied)) and re.search(r"[\^']", written.text):
            return Text(written.text + power if written.text[-1] == ")" else f"({written.text}){power}", POWER)
        return Text(self.at_least(base, ATOM) + power, POWER)

    def _function(self, node: Expr, power: str = "") -> Text:
        (argument,) = node.args
        inner = self.text(argument)
        if not self.latex:
            return Text(f"{node.label}({inner})")
        if isinstance(node, Exp):
            if argument is ONE:
                return Text(r"\mathrm{e}")
            if argument.size <= 24 and not argument.has(Binder, When):
                return Text(r"\mathrm{e}" + script("^", self._scripts.text(argument)), POWER)
        if isinstance(node, (Sqrt, Abs)):
            return Text(rf"\sqrt{{{inner}}}", POWER) if isinstance(node, Sqrt) else Text(rf"\left|{inner}\right|")
        head = (rf"\operatorname{{arc{node.label[1:]}}}" if node.label[0] == "a" else "\\" + node.label) + power
        closed = head + self.bracketed(inner)
        letter = isinstance(argument, Symbol) and is_letter(re.sub(r"_(tilde|\w)$", "", argument.value))
        fraction = isinstance(argument, Div) and argument.size < 16 and not (power or self.small)
        bare = fraction or (letter and inner not in ("d", r"\Delta"))
        return Text(f"{head} {inner}", POWER, closed) if bare else Text(closed, POWER)

    def _when(self, node: Expr) -> Text:
        test, positive, otherwise = map(self.text, node.args)
        if not self.latex:
            return Text(f"when({test} > 0, {positive}, {otherwise})")
        first, *rest = node.args[0].args if isinstance(node.args[0], Add) else node.args[:1]
        difference = len(rest) == 1 and self._write(rest[0]).level == SIGNED and first - (-rest[0]) is node.args[0]
        test = f"{self.text(first)} > {self.text(-rest[0])}" if difference else f"{test} > 0"
        rows = rf"{positive} & \text{{if }} {test} \\ {otherwise} & \text{{otherwise}}"
        return Text(rf"\begin{{cases}} {rows} \end{{cases}}", PRODUCT)

    def _binder(self, node: Expr) -> Text:
        body, variable, *places = node.args
        name = self.text(variable)
        side = {1: "+", -1: "-"}.get(node.value, "")
        if not self.latex:
            ends = [name, *map(self.text, places)]
            if isinstance(node, Derivative):
                ends = [name if places == [variable] and not isinstance(body, Symbol) else " = ".join(ends)]
            return Text(f"{node.label.replace('integral', 'integrate')}({self.text(body)}, {', '.join(ends)}{side})")
        first, last = self._scripts.text(places[0]), self._scripts.text(places[-1])
        if isinstance(node, Derivative):
            text = rf"\frac{{\mathrm{{d}}}}{{\mathrm{{d}}{name}}}" + self.bracketed(self.text(body))
            simple = places == [variable] and variable.value in body.symbols
            return Text(text if simple else rf"\left.{text}\right|_{{{name}={first}}}", OPEN)
        if isinstance(node, Integral):
            integrand = self.at_least(body, QUOTIENT)
            return Text(rf"\int_{{{first}}}^{{{last}}} {integrand} \,\mathrm{{d}}{name}", OPEN)
        if isinstance(node, Limit):
            point = self._scripts.at_least(places[0], ATOM) if side else first
            point = (f"({point})" if side and re.search(r"[\^']", point) else point) + (
                script("^", side) if side else ""
            )
            return Text(rf"\lim_{{{name} \to {point}}} {self.at_least(body, OPEN)}", OPEN)
        term = self.at_least(body, OPEN if isinstance(node, Sum) else POWER)
        return Text(rf"\{node.label[:4]}_{{{name}={first}}}^{{{last}}} {term}", OPEN)


def _renamed(binder: Expr) -> Expr:
    """The binder, with a variable that can be written and that hides no function."""
    body, variable, *places = binder.args
    taken = {node.value[0] for node in walk(body) if isinstance(node, Applied)} | (body.symbols - variable.symbols)
    name = variable.value.replace("#", "")
    while name in taken:
        name += "'"
    return binder.with_args([substitute(body, {variable.value: symbol(name)}), symbol(name), *places])
