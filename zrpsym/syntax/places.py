r"""Where a term is taken: F|_{x=a}, and a partial derivative with what it holds fixed, (\partial U/\partial V)_T."""

from __future__ import annotations

from zrpsym.syntax import names
from zrpsym.syntax.grammar import Grammar
from zrpsym.syntax.writer import Construct, Writer
from zrpsym.terms.expr import Binder, Derivative, Expr, Part, symbol


class At(Construct, Binder):
    label = "at"
    point = Part(2)

    def written(self, writer: Writer) -> str:
        return writer.at_point(*map(writer.text, self.args))


class Holding(Construct):
    """A derivative, and then the names that are fixed in it."""

    label = "holding"
    derivative = Part(0)

    def written(self, writer: Writer) -> str:
        derivative, *fixed = map(writer.text, self.args)
        script = ", ".join(fixed)
        return writer.bracketed(derivative, round=True) + (f"_{{{script}}}" if writer.latex else f"_({script})")


def held(parser: Grammar, base: Expr) -> Expr:
    """A derivative in brackets, with the subscript that follows it."""
    if not (isinstance(base, Derivative) and parser.peek(-1).text in (")", "]") and parser.accept("_")):
        return base
    fixed = []
    for part in parser.parts(parser.enclosed() if parser.peek().text == "(" else parser.argument(), ","):
        with parser.inside(part):
            fixed.append(symbol(parser.vocabulary.meant(names.spelling(parser))))
    parser.remarks.unrefutable = (
        "other names may change while those of the subscript are fixed: write the derivative out"
    )
    return Holding(base, *fixed)
