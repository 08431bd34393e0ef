"""kT/2m and cos ωt, as physicists read them. Only a manuscript is read so, since its author cannot be asked."""

from __future__ import annotations

from zrpsym.syntax.alphabet import BUILT_IN, GREEK, SPECIAL, words
from zrpsym.syntax.grammar import Grammar
from zrpsym.terms.expr import ONE, Expr, Number, Symbol, mul

_ANGLES = words("theta vartheta phi varphi psi alpha")
_PHASES = words("t x y z r tau h J L")


def divisor(parser: Grammar, numerator: Expr, first: Expr) -> Expr:
    """The letters after a slash all divide. That is unsure after a number that stands apart, as in pi/2 r."""
    is_fraction = isinstance(numerator, Number) and isinstance(first, Number)
    if not parser.by_custom or not _at_letter(parser) or (is_fraction and numerator is not ONE):
        return first
    if is_fraction or (isinstance(first, Number) and not parser.touching()):
        parser.remarks.unrefutable = "a/b c was read as a/(b c), and may be meant otherwise: add brackets"
    return mul([first, *_letters(parser)])


def phase(parser: Grammar, function: str, factors: list[Expr]) -> list[Expr]:
    """The letters after cos or sinh are all its argument. That is unsure after an angle, as in cos theta r."""
    if not (parser.by_custom and function.startswith(("sin", "cos", "tan", "cot")) and _at_letter(parser)):
        return factors
    found = [*factors, *_letters(parser)]
    names = [factor.value for factor in found if isinstance(factor, Symbol)]
    if not names or names[0] in _ANGLES or names[-1] not in _PHASES:
        parser.remarks.unrefutable = f"all the letters after {function} were read as its argument: add brackets"
    return found


def _letters(parser: Grammar) -> list[Expr]:
    found = []
    while _at_letter(parser):
        found.append(parser.factor())
    return found


def _at_letter(parser: Grammar) -> bool:
    token = parser.peek()
    is_name = token.kind == "name" and (token.text in GREEK or token.text not in BUILT_IN | SPECIAL)
    is_own = token.text not in ("d", "e") and token.text not in parser.vocabulary.functions
    return is_name and is_own and parser.at not in parser.differentials
