r"""Operators, bras and kets: their nodes, and how they are read and written.

LaTeX   \hat{a}^+_k   \hat{d}_k   \hat{H}^{(k)}(s)   \hat{G}^\ast   \hat{H}^T   \bra{Y_k}   \ket{P^\ast(s)}
plain   a_plus_k      d_hat_k     H_hat_k(s)         G_hat_star     H_hat^T     <Y_k|       |P_star(s)>
"""

from __future__ import annotations

from typing import NamedTuple

from zrpsym.errors import NotationError
from zrpsym.syntax.cursor import Span
from zrpsym.syntax.grammar import Grammar
from zrpsym.syntax.lexer import Token
from zrpsym.syntax.spelling import script
from zrpsym.syntax.vocabulary import PLUS_MINUS
from zrpsym.syntax.writer import Notated, Writer
from zrpsym.terms.expr import ONE, Expr, Neg, Part, mul
from zrpsym.terms.trees import walk

#: The operators that act on a single site.
ONE_SITE = frozenset(["a", "d", "n"])
#: The vectors whose entries are all 1.
FLAT = ("<S|", "(s|", "|S>")
#: Each operator, bra and ket, with the parts that it can have.
_PARTS = {
    "a": "site upper",
    **dict.fromkeys(["d", "n", "N"], "site"),
    **dict.fromkeys(["h", "D", "<Y|"], "site tilt"),
    **dict.fromkeys(["H", "H*", "G", "G*"], "upper tilt"),
    **dict.fromkeys(["Gamma", "P*", "<0|", "|X>", "|P*>"], "tilt"),
    **dict.fromkeys(["<S|", "(s|", "|S>"], ""),
}
_LETTERS = frozenset(name.rstrip("*") for name in _PARTS if "|" not in name)
_SIGNS = {"+": ONE, "-": -ONE, r"\pm": PLUS_MINUS, r"\mp": -PLUS_MINUS}
_SIGN_WORDS = dict(zip(["plus", "minus", "pm", "mp"], _SIGNS.values(), strict=True))
_TRANSPOSES = ("T", r"\top", r"\intercal")
_HATS, _FONTS = (r"\hat", r"\widehat"), (r"\mathbf", r"\boldsymbol", r"\bm", r"\bf")
_CLUES = frozenset([*_HATS, "hat", *_SIGN_WORDS, r"\bra", r"\ket", r"\langle", r"\rangle", "<", ">", "T"])


class OperatorTerm(Notated):
    """The node of an `Operator`."""

    label = "operator"

    def written(self, writer: Writer) -> str:
        return _written(Operator.of(self), writer)


class Transpose(Notated):
    label = "transpose"
    operand = Part(0)

    def written(self, writer: Writer) -> str:
        operand = writer.bracketed(writer.text(self.operand), round=True)
        if has_operators(self):
            return operand + "^T"
        return operand + r"^\top" if writer.latex else "transpose" + operand


class Operator(NamedTuple):
    """A named operator, bra or ket. `upper` is the sign of a^±, or the bond of H^(k); `tilt` is the s of H(s)."""

    name: str
    site: Expr | None = None
    upper: Expr | None = None
    tilt: Expr | None = None

    def node(self) -> Expr:
        present = {slot: part for slot, part in self._asdict().items() if isinstance(part, Expr)}
        return OperatorTerm(*tuple(present.values()), value=(self.name, *present))

    @property
    def label(self) -> str:
        """The name in plain text, without its parts."""
        return self.name.replace("*", "_star") if "|" in self.name else _hat_in_words(self.name)

    @staticmethod
    def of(node: Expr) -> Operator:
        return Operator(node.value[0], **dict(zip(node.value[1:], node.args, strict=True)))


def transpose(expr: Expr) -> Expr:
    return Transpose(expr)


def has_operators(expr: Expr) -> bool:
    return expr.has(OperatorTerm)


def operators_in(*exprs: Expr) -> list[Operator]:
    return [Operator.of(node) for node in walk(*exprs) if isinstance(node, OperatorTerm)]


# Reading


def read_atom(parser: Grammar) -> Expr | None:
    """The operator, bra, ket, commutator or transposed bracket that comes next, if one does."""
    for read in (_hatted, _plain, _bra, _ket, _bracket):
        start = parser.at
        value = read(parser)
        if value is not None:
            return transpose(value) if _accept_transpose(parser) else value
        parser.at = start
    return None


def _ahead(parser: Grammar, count: int) -> list[str]:
    return [parser.peek(step).text for step in range(count)]


def _accept_transpose(parser: Grammar) -> bool:
    caret, *script = _ahead(parser, 4)
    braced = script[0] == "{" and script[1] in _TRANSPOSES and script[2] == "}"
    if caret == "^" and (braced or script[0] in _TRANSPOSES):
        parser.at += 4 if braced else 2
        return True
    return False


def _hatted(parser: Grammar) -> Expr | None:
    token = parser.peek()
    letter = _hatted_letter(parser)
    if letter is None:
        return None
    sub, sup = parser.scripts()
    operator = Operator(letter, sub and parser.read(sub))
    transposed, power = False, ONE
    if sup:
        with parser.inside(sup):
            operator = _with_marks(parser, operator)
            transposed = parser.accept(*_TRANSPOSES) is not None
            power = ONE if parser.peek().kind == "end" else parser.expression()
    if token.text == "h" and not transposed:
        return None
    node = _completed(parser, operator, token)
    return (transpose(node) if transposed else node) ** power


def _hatted_letter(parser: Grammar) -> str | None:
    r"""Steps over \hat a, \hat{a} or {\hat a}; or over the h of h^T_k, which the paper prints without its hat."""
    if parser.peek().text == "h" and parser.peek(1).text in ("^", "_") and parser.latex:
        return None if {"h", "h_"} & parser.vocabulary.names else parser.take().text
    outer = parser.accept("{")
    if not parser.accept(*_HATS):
        return None
    inner = parser.accept("{")
    letter = parser.accept(*_LETTERS)
    closed = all(parser.accept("}") for brace in (inner, outer) if brace)
    return letter.text if letter and closed else None


def _with_marks(parser: Grammar, operator: Operator) -> Operator:
    """Takes the part of a superscript that belongs to the name."""
    if operator.name == "a" and (sign := parser.accept(*_SIGNS)):
        if parser.peek().kind != "end" and parser.peek().text not in _TRANSPOSES:
            raise parser.error("a power of this operator needs brackets around it")
        return operator._replace(upper=_SIGNS[sign.text])
    if operator.name in ("H", "G") and parser.peek().text == "(":
        operator = operator._replace(upper=parser.read(parser.enclosed()))
    return operator._replace(name=operator.name + "*") if parser.accept("*") else operator


def _plain(parser: Grammar) -> Expr | None:
    token, (letter, joint, word) = parser.peek(), _ahead(parser, 3)
    signed = letter == "a" and word in _SIGN_WORDS
    if letter not in _LETTERS or joint != "_" or not (signed or word == "hat"):
        return None
    parser.at += 3
    name, index = letter + _plain_star(parser), _subscript(parser)
    if letter in ("H", "G"):
        return _completed(parser, Operator(name, upper=index), token)
    return _completed(parser, Operator(name, index, _SIGN_WORDS.get(word)), token)


def _plain_star(parser: Grammar) -> str:
    if _ahead(parser, 2) != ["_", "star"]:
        return ""
    parser.at += 2
    return "*"


def _subscript(parser: Grammar) -> Expr | None:
    if not parser.accept("_"):
        return None
    return parser.read(parser.enclosed()) if parser.peek().text == "(" else parser.group()


def _completed(parser: Grammar, operator: Operator, token: Token) -> Expr:
    """The node, with the value of s if one follows."""
    parts = _PARTS.get(operator.name)
    if parts is None:
        known = ", ".join(name for name in _PARTS if ("|" in name) == ("|" in operator.name))
        raise parser.error(f"{operator.name[:40]} is not known; the known ones are {known}", token)
    if operator.site and "site" not in parts:
        raise parser.error(f"{operator.name} takes no subscript", token)
    if operator.name == "h" and not operator.site:
        raise parser.error("h needs the number of its bond, as in h_k", token)
    if operator.name == "a" and not operator.upper:
        raise parser.error("the operator a needs a sign: a^+ or a^-, or a_plus or a_minus in plain text", token)
    if "tilt" in parts and _at_argument(parser):
        operator = operator._replace(tilt=parser.read(parser.enclosed()))
    if any(part and has_operators(part) for part in operator[1:]):
        raise parser.error("an index cannot be an operator", token)
    return operator.node()


def _at_argument(parser: Grammar) -> bool:
    """Whether a bracket without operators follows. After a space it is a factor, unless it is (s), (-s) or (0)."""
    inside = _inside(parser) if parser.peek().text == "(" else None
    texts = parser.texts(inside) if inside else []
    return bool(texts) and _CLUES.isdisjoint(texts) and (parser.touching() or "".join(texts) in ("s", "-s", "0"))


def _inside(parser: Grammar) -> Span | None:
    """What the next bracket holds, if it closes."""
    try:
        return Span(parser.at + 1, parser.closing(parser.at))
    except NotationError:
        return None


def _bra(parser: Grammar) -> Expr | None:
    if _ahead(parser, 3) == ["(", "s", "|"] and not _opens_modulus(parser):
        parser.at += 3
        return Operator("(s|").node()
    if command := parser.accept(r"\bra", r"\inprod"):
        bra = _vector(parser, parser.argument(), "<{}|")
        return bra if command.text == r"\bra" else mul([bra, _vector(parser, parser.argument(), "|{}>")])
    label = _until(parser, "|") if parser.accept(r"\langle", "<") else None
    if label is None:
        return None
    bra, after = _vector(parser, label, "<{}|"), parser.at
    shared = _until(parser, r"\rangle", ">") if parser.peek().text != "*" else None  # as in <S|X>
    if shared and _CLUES.isdisjoint(parser.texts(shared)):
        return mul([bra, _vector(parser, shared, "|{}>")])
    parser.at = after
    return bra


def _opens_modulus(parser: Grammar) -> bool:
    """Whether the bar of (s| is rather the first of two, as in (s|p - q|)."""
    inside = _inside(parser)
    return inside is not None and _CLUES.isdisjoint(parser.texts(inside)) and parser.texts(inside).count("|") % 2 == 0


def _ket(parser: Grammar) -> Expr | None:
    if parser.accept(r"\ket"):
        return _vector(parser, parser.argument(), "|{}>")
    label = _until(parser, r"\rangle", ">") if parser.accept("|") else None
    return label and _vector(parser, label, "|{}>")


def _until(parser: Grammar, *closers: str) -> Span | None:
    """Steps past the next bar or angle, if it is one of the closers, and gives what stood before it."""
    start = parser.at
    while parser.peek().text not in ("", "|", r"\langle", r"\rangle", "<", ">", "=", ",", ";"):
        parser.take()
    return Span(start, parser.at - 1) if parser.accept(*closers) else None


def _vector(parser: Grammar, label: Span, form: str) -> Expr:
    with parser.nested(), parser.inside(label):
        token = parser.peek()
        if token.text == "{" and parser.closing(parser.at) == label.end - 1:
            return _vector(parser, parser.enclosed(), form)
        letter = "".join(parser.texts(parser.argument())) if parser.accept(*_FONTS) else parser.take().text
        name = letter.replace(r"\bfS", "S") + _plain_star(parser)
        sub, sup = parser.scripts()
        name += "".join(parser.texts(sup)) if sup else ""
        return _completed(parser, Operator(form.format(name), sub and parser.read(sub)), token)


def _bracket(parser: Grammar) -> Expr | None:
    """A commutator [A, B], or a bracket that is transposed."""
    opener = parser.peek()
    inside = _inside(parser) if opener.text in ("(", "[") else None
    if inside is None or _CLUES.isdisjoint(texts := parser.texts(inside)):
        return None
    parser.at = inside.end + 1
    if not (_accept_transpose(parser) or (opener.text == "[" and "," in texts)):
        return None
    parser.at = inside.start - 1
    parts = parser.arguments()
    if not any(map(has_operators, parts)) or len(parts) > (2 if opener.text == "[" else 1):
        raise parser.error("expected an operator in this bracket, or two for a commutator", opener)
    return parts[0] if len(parts) == 1 else mul(parts) - mul(parts[::-1])


# Writing


def _written(operator: Operator, writer: Writer) -> str:
    head = _latex_head(operator, writer) if writer.latex else _plain_head(operator, writer)
    text = head + (f"({writer.text(operator.tilt)})" if operator.tilt else "")
    if operator.name.startswith("<"):
        return rf"\langle {text}|" if writer.latex else f"<{text}|"
    if operator.name.startswith("|"):
        return rf"|{text}\rangle" if writer.latex else f"|{text}>"
    return text


def _latex_head(operator: Operator, writer: Writer) -> str:
    name, site, upper, _ = operator
    letter = name if name == "(s|" else name.strip("<|>*")
    text = {"S": r"\mathbf{S}", "Gamma": r"\Gamma"}.get(letter, letter)
    above = "" if upper is None else _sign(upper, _SIGNS) if name == "a" else f"({writer.index(upper)})"
    above += "*" * ("*" in name)
    text = text if "|" in name else rf"\hat{{{text}}}"
    return text + (f"^{{{above}}}" if above else "") + (script("_", writer.index(site)) if site else "")


def _plain_head(operator: Operator, writer: Writer) -> str:
    name, site, upper, _ = operator
    text = name if name == "(s|" else operator.label.strip("<|>")
    if name == "a" and upper:
        text, upper = "a_" + _sign(upper, _SIGN_WORDS), None
    index = writer.index(place) if (place := site or upper) else ""
    return text + (f"_{index}" if index.isalpha() or index.isdigit() else f"_{{{index}}}" if index else "")


def _hat_in_words(name: str) -> str:
    return name.rstrip("*") + "_hat" + "_star" * name.endswith("*")


def _sign(sign: Expr, spellings: dict[str, Expr]) -> str:
    """The spelling of the sign of a^±, in which ± may have been replaced by 1 or -1."""
    meant = -sign.operand if isinstance(sign, Neg) else sign
    return next((text for text, value in spellings.items() if value is meant), "?")
