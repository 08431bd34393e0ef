"""A formula as its author wrote it, made safe for pdflatex with amsmath and amssymb.

Only listed commands pass, and only in a well-formed arrangement, so the result can neither fail nor do anything else.
"""

from __future__ import annotations

import re

from zrpsym import limits
from zrpsym.errors import NotationError
from zrpsym.syntax.alphabet import GREEK, words
from zrpsym.syntax.characters import in_ascii


def _commands(text: str) -> frozenset[str]:
    return frozenset("\\" + word for word in text.split())


_INFIX = words("+ - = < >") | _commands(
    "pm mp cdot times otimes oplus div le leq ge geq ne neq equiv approx sim simeq propto ll gg to rightarrow in notin "
    "Rightarrow Leftrightarrow iff implies mapsto leftrightarrow longrightarrow cong lesssim gtrsim leqslant geqslant"
)
_SYMBOLS = (
    _INFIX
    | words("* / ! , . ; : ? ~")
    | _commands(" ".join(GREEK))
    | _commands(
        "varepsilon infty partial nabla ast star dagger prime top perp parallel circ mid forall exists ldots cdots "
        "dots vdots ddots sum prod int oint lim min max sup inf exp log ln sin cos tan cot sec csc sinh cosh tanh "
        "coth arcsin arccos arctan det Pr downarrow uparrow searrow nearrow bigotimes quad qquad , ; : ! "
        "displaystyle textstyle imath jmath iint iiint oint"
    )
)
_DELIMITERS = words(r"( ) [ ] | \| \{ \}") | _commands(
    "langle rangle vert lvert rvert lfloor rfloor lceil rceil lbrace rbrace"
)
_SIZES = frozenset(rf"\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m"))
_ACCENTS = _commands("hat tilde bar dot ddot vec check breve widehat widetilde overline underline acute grave mathring")
_ARGUMENTS = {
    **dict.fromkeys(_commands("frac tfrac dfrac binom"), 2),
    **dict.fromkeys(_ACCENTS, 1),
    **dict.fromkeys(_commands("mathrm mathbf mathcal mathbb mathsf mathit mathfrak boldsymbol operatorname"), 1),
    **dict.fromkeys(_commands("underbrace overbrace"), 1),
}
_TEMPLATES = {
    r"\bra": r"\langle {}|",
    r"\ket": r"|{}\rangle",
    r"\inprod": r"\langle {}|{}\rangle",
    r"\braket": r"\langle {}\rangle",
    r"\bm": r"\boldsymbol{{{}}}",
    r"\textbf": r"\mathbf{{{}}}",
    r"\ensuremath": "{{{}}}",
}
_RESPELT = {
    **{rf"\rm{letter}": rf"\mathrm{{{letter}}}" for letter in "edi"},
    **{rf"\{name}": rf"\operatorname{{{name}}}" for name in words("sech csch arccosh arcsinh arctanh arcosh arsinh")},
    **{rf"\{name}": rf"\operatorname{{{name}}}" for name in words("tr Tr erf erfc Var Cov")},
    r"\d": r"\mathrm{d}",
    **{r"\dd": r"\mathrm{d}", r"\coloneqq": ":=", r"\lt": "<", r"\gt": ">", "\\ ": "\\ "},
}
_FONTS = {r"\rm": r"\mathrm", r"\bf": r"\mathbf", r"\cal": r"\mathcal", r"\it": r"\mathit"}
_TEXTS = _commands("mbox text textrm textit textnormal hbox")
_TABLES = words("array cases matrix pmatrix bmatrix vmatrix")
_DROPPED = re.compile(
    r"\\(?:label|tag\*?|hspace\*?)\s*\{[^{}]*\}|\\(?:fl|nonumber|notag|limits|nolimits)(?![a-zA-Z])|\\[][()]"
    r"|\\(?:begin|end)\{(?:equation|align|aligned|eqnarray|gather|gathered|multline|split)\*?\}"
)
_TOKEN = re.compile(r"\\(?:begin|end)\{[a-z]+\}|\\\\(?:\[[-0-9. ]+[a-z]{2}\])?|\\[a-zA-Z]+|\\.|\s+|.", re.DOTALL)


class _Unfit(Exception):
    pass


def typeset(text: str) -> str | None:
    """The formula on one line, for maths mode; None if it holds anything but harmless, well-formed mathematics."""
    if len(text) > limits.FORMULA_LENGTH.most:
        return None
    try:
        source = _DROPPED.sub(" ", in_ascii(text)[0].replace("\\\\", "\\\\ ").replace("\\\\ [", "\\\\["))
    except NotationError:
        return None
    tokens = [re.sub(r"\s+", " ", token) for token in _TOKEN.findall(source)]
    for stretchy in (True, False):
        try:
            return re.sub(" +", " ", _Typesetter(tokens, stretchy).row(("",))).strip() or None
        except _Unfit:
            pass
    return None


class _Typesetter:
    r"""Without `stretchy`, \left and \right become fixed sizes, which need not pair up."""

    def __init__(self, tokens: list[str], stretchy: bool) -> None:
        self.rest, self.stretchy, self.depth = tokens[::-1], stretchy, 0

    def _peek(self) -> str:
        return next((token for token in reversed(self.rest) if token not in (" ", "$")), "")

    def _take(self) -> str:
        while self.rest and self.rest[-1] in (" ", "$"):
            self.rest.pop()
        if not self.rest:
            raise _Unfit
        return self.rest.pop()

    def row(self, ends: tuple[str, ...]) -> str:
        """Everything up to one of `ends`, which is left in place."""
        self.depth += 1
        if self.depth > limits.NESTING.most:
            raise _Unfit
        parts: list[str] = []
        scripts, last = "", ""
        while self._peek()[:2] not in ends and self._peek() not in ends:
            space = " " * (self.rest[-1:] == [" "])
            token = self._take()
            if token in ("^", "_", "'"):
                primed = last == "'" and token != "_" and not space
                if token.replace("'", "^") in scripts and not primed:
                    raise _Unfit
                scripts += token.replace("'", "^")
                parts.append(token if token == "'" else f"{token}{{{self._argument()}}}")
            elif token == "&" or token.startswith("\\\\"):
                parts.append(self._line_break(last) if token != "&" else " ")
                continue
            elif token in _FONTS:
                parts.append(f"{_FONTS[token]}{{{self.row(ends)}}}")
            elif token == r"\over":
                parts = [rf"\frac{{{''.join(parts)}}}{{{self.row(ends)}}}"]
            else:
                item = self._item(token)
                glued = parts and item[0].isalpha() and re.search(r"\\[a-zA-Z]+$", parts[-1])
                parts.append((" " if glued else space) + item)
                scripts = ""
            last = token
        self.depth -= 1
        return "".join(parts)

    def _line_break(self, before: str) -> str:
        """Nothing within a formula, and a wide space between two."""
        row = []
        for token in reversed(self.rest):
            if token.startswith("\\\\"):
                break
            row += [token] * (token != " ")
        indented = row[:1] == ["&"]
        while self._peek() == "&":
            self._take()
        if before in _INFIX and self._peek() == before:
            self._take()
        return " " if before in _INFIX or indented or self._peek() == "=" or "=" not in row else r" \qquad "

    def _argument(self) -> str:
        token = self._take()
        if token == "{":
            return self._until("}")
        self.depth += 1
        if self.depth > limits.NESTING.most:
            raise _Unfit
        item = self._item(token)
        self.depth -= 1
        return item

    def _until(self, end: str) -> str:
        text = self.row((end,))
        self._take()
        return text + " " * text.endswith("\\")

    def _item(self, token: str) -> str:
        if token in _SYMBOLS or token in _DELIMITERS or re.fullmatch("[a-zA-Z0-9]", token):
            return token
        if token in _RESPELT:
            return _RESPELT[token].replace("\\ ", r"\;")
        if token == "{":
            return f"{{{self._until('}')}}}"
        if token in _ARGUMENTS:
            item = token + "".join(f"{{{self._argument()}}}" for _ in range(_ARGUMENTS[token]))
            # amsmath moves the scripts out of nested accents, where they would meet those that follow
            leaks = token in _ACCENTS and not _ACCENTS.isdisjoint(_TOKEN.findall(item)[1:]) and re.search("['^_]", item)
            return f"{{{item}}}" if leaks else item
        if token in _TEMPLATES:
            return _TEMPLATES[token].format(*(self._argument() for _ in range(1 + (token == r"\inprod")))) + " "
        if token == r"\sqrt":
            degree = f"[{{{self._take() and self._until(']')}}}]" if self._peek() == "[" else ""
            return rf"\sqrt{degree}{{{self._argument()}}}"
        if token in _SIZES or token in (r"\left", r"\right"):
            return self._sized(token)
        if token in _TEXTS:
            return self._words()
        if token.startswith(r"\begin{") and token[7:-1] in _TABLES:
            return self._table(token[7:-1])
        raise _Unfit

    def _delimiter(self) -> str:
        token = self._take()
        if token not in _DELIMITERS and token not in ".</>":
            raise _Unfit
        return token + " " * token[-1].isalpha()

    def _sized(self, size: str) -> str:
        if size == r"\right" and self.stretchy:
            raise _Unfit
        opening = self._delimiter()
        if size == r"\left" and self.stretchy:
            inside = self._until(r"\right")
            return rf"\left{opening}{inside}\right{self._delimiter()}"
        return "{}" if opening == "." else {r"\left": r"\Bigl", r"\right": r"\Bigr"}.get(size, size) + opening

    def _words(self) -> str:
        if self._take() != "{":
            raise _Unfit
        parts, text = [], ""
        while (token := self.rest.pop() if self.rest else "") != "}":
            if token == "$":
                end = len(self.rest) - 1 - [*reversed(self.rest), "$"].index("$")
                if end < 0:
                    raise _Unfit
                self.rest[end] = "}"
                parts += [rf"\text{{{text}}}" * bool(text), self._until("}")]
                text = ""
            elif re.fullmatch(r"[-a-zA-Z0-9 ,.;:()~]|\\[ ,;]", token):
                text += token
            else:
                raise _Unfit
        return "{" + " ".join([*parts, rf"\text{{{text}}}" * bool(text)]).strip() + "}"

    def _table(self, kind: str) -> str:
        if kind == "array":
            self._argument()
        end, rows = rf"\end{{{kind}}}", [[""]]
        while True:
            rows[-1][-1] = self.row(("&", "\\\\", end))
            if (token := self._take()) == end:
                break
            rows[-1:] = [[*rows[-1], ""]] if token == "&" else [rows[-1], [""]]
        columns = max(map(len, rows))
        if columns > (2 if kind == "cases" else 10):
            raise _Unfit
        body = r" \\ {}".join(" & ".join(row) for row in rows if row != [""])
        return rf"\begin{{{kind}}}" + f"{{{'c' * columns}}}" * (kind == "array") + f" {body} {end}"
