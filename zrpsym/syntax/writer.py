"""Writing expressions as plain text or LaTeX. Nothing is reordered or simplified, and both read back unchanged."""

from __future__ import annotations

import re
from typing import ClassVar

from zrpsym.errors import ZrpsymError
from zrpsym.syntax.alphabet import ELEMENTARY
from zrpsym.syntax.arithmetic import ATOM, OPEN, POWER, PRODUCT, QUOTIENT, SIGNED, ArithmeticWriter, Text
from zrpsym.syntax.imaginary import whole_of
from zrpsym.syntax.spelling import FunctionName, is_letter, latex_name, script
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
    ImaginaryUnit,
    Infinity,
    Integral,
    Limit,
    Mul,
    Number,
    Opaque,
    Pi,
    Pow,
    Repeated,
    Series,
    Sum,
    Symbol,
    When,
    symbol,
)
from zrpsym.terms.functions import Call, Exp, Factorial
from zrpsym.terms.trees import substitute, walk

LATEX_RELATIONS = {"!=": r"\neq", "<=": r"\leq", ">=": r"\geq", ":=": r"\equiv"}
_WORD = re.compile(r"\\mathrm\{\w\w")


def plain(item: Expr | Relation) -> str:
    return Writer(latex=False).statement(item)


def latex(item: Expr | Relation) -> str:
    """LaTeX for pdflatex with amsmath; the fact that a symbol is an integer also needs amssymb."""
    return Writer(latex=True).statement(item)


class Notated(Expr):
    """A kind of term that brings its own notation."""

    level: ClassVar[int] = POWER  # how tightly its LaTeX holds together

    def written(self, writer: Writer) -> str:
        raise NotImplementedError


class Construct(Notated):
    """Notation that is reduced to other terms as names get their meaning. No proof meets one."""


class Writer(ArithmeticWriter):
    def __init__(self, latex: bool, small: bool = False) -> None:
        super().__init__(latex, small)
        self._scripts = self if small else Writer(latex, small=True)

    def statement(self, item: Expr | Relation) -> str:
        if isinstance(item, Expr):
            return self.text(item)
        if item.op == "integer":
            return self.text(item.lhs) + (r" \in \mathbb{Z}" if self.latex else " integer")
        sign = LATEX_RELATIONS.get(item.op, item.op) if self.latex else item.op
        return f"{self.text(item.lhs)} {sign} {self.text(item.rhs)}"

    def index(self, node: Expr) -> str:
        """The text of a subscript, such that it cannot be taken for a label."""
        text = self._scripts.text(node)
        wordy = isinstance(node, Symbol) and not is_letter(node.value)
        letters = self.latex and isinstance(node, Mul) and sum(not isinstance(part, Number) for part in node.args) > 1
        return f"({text})" if wordy or letters or isinstance(node, (Infinity, Call)) else text

    def at_point(self, text: str, name: str, point: str) -> str:
        return rf"\left.{text}\right|_{{{name}={point}}}" if self.latex else f"[{text}]_({name} = {point})"

    def _write(self, node: Expr) -> Text:
        return super()._write(whole_of(node) or node)

    def _other(self, node: Expr) -> Text:
        match node:
            case Symbol():
                return self._symbol(node)
            case Pi():
                return Text(r"\pi" if self.latex else "pi")
            case ImaginaryUnit():
                return Text(r"\mathrm{i}" if self.latex else "i")
            case Infinity() | Diverges():
                return Text(r"\infty" if self.latex else "infinity")
            case Applied():
                return self._applied(node)
            case Pow():
                return self._power(node)
            case Call():
                return self._function(node)
            case When():
                return self._when(node)
            case Notated():
                is_call = not self.latex and isinstance(node, Construct | Binder)
                return Text(node.written(self), ATOM if is_call else node.level)
            case Binder():
                return self._binder(_renamed(node))
            case Repeated():
                return self._repeated(node)
            case Opaque():
                return self._write(node.inner)
        raise TypeError(f"no notation for {type(node).__name__}")

    def _symbol(self, node: Symbol) -> Text:
        if node is PLUS_MINUS:
            return Text(r"\pm 1" if self.latex else "±1", SIGNED)
        return Text(latex_name(node.value) if self.latex else node.value.replace("#", "'"))

    def _applied(self, node: Applied) -> Text:
        name = FunctionName.of(node.name)
        count = len(node.args) if node.name.endswith("_") else name.indices
        index, arguments = ",".join(map(self.index, node.args[:count])), [*map(self.text, node.args[count:])]
        if self.latex:
            head = latex_name(name.stem, index, node.order)
        else:
            is_simple = not index or re.fullmatch("[a-zA-Z]+|[0-9]+", index)
            head = name.stem + (index if is_simple else f"{{{index}}}") + "'" * node.order
        listed = " | ".join(", ".join(part) for part in (arguments[: name.given], arguments[name.given :]) if part)
        return Text(head if node.name.endswith("_") else head + self.bracketed(listed, round=True))

    def _power(self, node: Pow) -> Text:
        base, exponent = node.base, node.exponent
        written = self._write(base)
        if not self.latex:
            return Text(f"{self.at_least(base, ATOM)}^{self._scripts.at_least(exponent, ATOM)}", POWER)
        power = self._scripts.text(exponent)
        power = script("^", "+" * bool(_WORD.match(power)) + power)  # a bare word up there would be a label
        natural = isinstance(exponent, Number) and exponent.value.denominator == 1 and exponent.value > 1
        if natural and isinstance(base, Call) and not isinstance(base, Exp) and "#" not in base.tex:
            return self._function(base, power)
        if written.level == ATOM and isinstance(base, (Symbol, Applied)) and re.search(r"[\^']", written.text):
            return Text(written.text + power if written.text[-1] == ")" else f"({written.text}){power}", POWER)
        return Text(self.at_least(base, ATOM) + power, POWER)

    def _function(self, node: Call, power: str = "") -> Text:
        argument = node.argument
        inner = ", ".join(map(self.text, node.args))
        if not self.latex:
            return Text(f"{node.label if node.label.isalnum() else node.spellings[0]}({inner})")
        if isinstance(node, Exp):
            if argument is ONE:
                return Text(r"\mathrm{e}")
            if argument.size <= 24 and not argument.has(Binder, When):
                return Text(r"\mathrm{e}" + script("^", self._scripts.text(argument)), POWER)
        if isinstance(node, Factorial):
            is_short = isinstance(argument, (Symbol, Number)) and self._write(argument).level == ATOM
            return Text((inner if is_short else self.bracketed(inner, round=True)) + "!", POWER)
        if "#" in node.tex:
            text = re.sub(r"#(\d)", lambda place: self.text(node.args[int(place[1]) - 1]), node.tex)
            return Text(text, ATOM if text.startswith(r"\left") else POWER)
        head = node.tex + power
        if node.label not in ELEMENTARY:
            return Text(head + self.bracketed(inner, round=True), POWER)
        closed = head + self.bracketed(inner)
        letter = isinstance(argument, Symbol) and is_letter(re.sub(r"_(tilde|\w)$", "", argument.value))
        fraction = isinstance(argument, Div) and argument.size < 16 and not (power or self.small)
        bare = fraction or (letter and inner not in ("d", r"\Delta"))
        return Text(f"{head} {inner}", POWER, closed) if bare else Text(closed, POWER)

    def _when(self, node: When) -> Text:
        test, positive, otherwise = map(self.text, node.args)
        if not self.latex:
            return Text(f"when({test} > 0, {positive}, {otherwise})")
        first, *rest = node.test.args if isinstance(node.test, Add) else [node.test]
        difference = len(rest) == 1 and self._write(rest[0]).level == SIGNED and first - (-rest[0]) is node.test
        test = f"{self.text(first)} > {self.text(-rest[0])}" if difference else f"{test} > 0"
        rows = rf"{positive} & \text{{if }} {test} \\ {otherwise} & \text{{otherwise}}"
        return Text(rf"\begin{{cases}} {rows} \end{{cases}}", PRODUCT)

    def _repeated(self, node: Repeated) -> Text:
        if not isinstance(node.derivative, Derivative):
            raise ZrpsymError("a derivative of any order is only for check and audit: give its order as a number")
        body, name, point = map(self.text, _renamed(node.derivative).args)
        order = script("^", self._scripts.text(node.order)) if self.latex else self.text(node.order)
        leibniz = rf"\frac{{\mathrm{{d}}{order}}}{{\mathrm{{d}}{name}{order}}}" + self.bracketed(body)
        text = leibniz if self.latex else f"diff({body}, {name}, {order})"
        return Text(text if point == name else self.at_point(text, name, point), OPEN if self.latex else ATOM)

    def _binder(self, node: Binder) -> Text:
        body, variable, *places = node.args
        name = self.text(variable)
        if isinstance(node, Series):
            listed = ", ".join(map(self.text, node.args[:4]))
            text = rf"\operatorname{{series}}({listed})" if self.latex else f"series({listed})"
            return Text(text if node.at is variable else self.at_point(text, name, self.text(node.at)), POWER)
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


def _renamed(binder: Binder) -> Binder:
    """The binder, with a variable that can be written and that hides no function."""
    body, variable, *places = binder.args
    taken = {node.name for node in walk(body) if isinstance(node, Applied)} | (body.symbols - variable.symbols)
    name = variable.value.replace("#", "")
    while name in taken:
        name += "'"
    return binder.with_args([substitute(body, {variable.value: symbol(name)}), symbol(name), *places])
