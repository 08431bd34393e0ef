"""From text to tokens. What only affects the look of a formula is dropped, and synonyms get one spelling."""

from __future__ import annotations

import re
from functools import lru_cache

from zrpsym import limits
from zrpsym.errors import NotationError
from zrpsym.syntax.alphabet import BUILT_IN, ELEMENTARY, GREEK, KEYWORDS, OPERATIONS, SPECIAL, UNSUPPORTED, words
from zrpsym.syntax.characters import in_ascii
from zrpsym.syntax.decorations import undecorated
from zrpsym.syntax.regrouping import regrouped
from zrpsym.syntax.tokens import Token as Token
from zrpsym.syntax.vocabulary import Vocabulary

_IGNORED = words(
    r"\, \; \: \! \> \/ ~ $ \( \) \[ \] \fl \nonumber \notag \displaystyle \textstyle \scriptstyle \limits \nolimits "
    r"\thinspace \medspace \thickspace \enspace \negthinspace \allowbreak \nobreak \relax \protect \mathstrut \strut "
    r"\big \Big \bigg \Bigg \bigm \Bigm \middle \ensuremath \mathit \mathnormal \it \mathord \mathop \lefteqn \hfill "
    r"\displaybreak \qedhere \boxed \mathopen \mathclose \mathbin \mathrel \mathinner \smash \scriptscriptstyle "
    r"\operatorname \hfil \linebreak \nolinebreak \negmedspace \negthickspace \enskip \xspace"
)
_SIDES = {rf"\{size}{side[0]}": side for size in ("big", "Big", "bigg", "Bigg") for side in ("left", "right")}
_SIDES |= {r"\left": "left", r"\right": "right", r"\mleft": "left", r"\mright": "right"}
_SYNONYMS = {
    synonym: spelling
    for spelling, synonyms in {
        "*": r"\cdot \times \ast \star",
        "/": r"\div",
        "=": "==",
        "<": r"\lt",
        ">": r"\gt",
        "<=": r"\le \leq \leqslant \leqq",
        ">=": r"\ge \geq \geqslant \geqq",
        "!=": r"\ne \neq \not= <>",
        ":=": r"\equiv \coloneqq \triangleq",
        "=:": r"\eqqcolon",
        "->": r"\to \rightarrow \longrightarrow",
        "|": r"\vert \mid \lvert \rvert",
        "[": r"\lbrack",
        r"\perp": r"\bot",
        "{": r"\bgroup",
        "}": r"\egroup",
        "]": r"\rbrack",
        r"\{": r"\lbrace",
        r"\}": r"\rbrace",
        r"\frac": r"\tfrac \dfrac \cfrac \nicefrac \sfrac",
        r"\quad": r"\qquad",
        r"\\": r"\cr \newline",
        r"\ldots": r"\dots \cdots \dotsc \dotsb ... ..",
    }.items()
    for synonym in synonyms.split()
}
_LETTERS = {r"\rme": "e", r"\rmd": "d", r"\dd": "d", r"\d": "d", r"\rmi": "i", r"\infty": "infinity"}
_ENVIRONMENTS = {"dcases": "cases", "smallmatrix": "matrix"}
_FUNCTION_WORDS = ELEMENTARY | SPECIAL | UNSUPPORTED | OPERATIONS | {"Pr", "Prob"}
#: The paper's own macros, so that its lines can be pasted.
_MACROS = {r"\nutilde": [("sign", r"\tilde"), ("name", "nu")], r"\rk": [("name", "r"), ("sign", "_")]}
_MACROS |= {r"\imath": [("name", "i")], r"\jmath": [("name", "j")]}
#: \be and \ee count only as a pair around the whole text, since some write them for beta and e.
_SHORTHAND = re.compile(r"(\s*\\(?:bel\s*\{[^{}]*\}|be[aq]*(?![a-zA-Z]))).*(?=\\ee[aq]*\s*\Z)", re.DOTALL)
_DISPLAYS = r"\{(?:equation|align|eqnarray|gather|multline|displaymath|math|dmath|subequations)\*?\}"
_BLOCKS = r"\{(?:aligned|gathered|multlined|split)\}(?:\[[tbc]\](?=\s))?"
_PFQ = r"_(?:[0-9]|\{[0-9]\})\s*(?:\\!\s*)?(?:F|\\mathrm\{F\})_(?:[0-9]|\{[0-9]\})"
_TOKEN = re.compile(
    rf"""(?P<skip>(?<![^\n])[ \t]*%[^\n]*|\n|[^\S\n]+|\\\s
        |\\(?:label|tag\*?|hspace\*?|[hv]?phantom|(?:text)?color)\s*\{{[^{{}}]*\}}
        |\\math(?:open|close)\s*\{{\s*\}}|\\aftergroup\s*\\egroup|\\mathclose\s*\\bgroup|\\m(?:kern|skip)\s*-?[0-9.]+mu
        |\\eqno\s*\([\w.]+\)|\\(?:overset|stackrel)\s*\{{(?:[^{{}}]|\{{[^{{}}]*\}})*\}}(?=\s*\{{=\}})
        |\\begin\s*{_DISPLAYS}|\\(?:begin|end)\s*{_BLOCKS})
    |(?P<stop>\\end\s*{_DISPLAYS}|\\\])
    |\\(?P<environment>begin|end)\s*\{{(?P<which>[a-zA-Z]+)\*?\}}
        (?:(?<=begin\{{array\}})\s*(?:\[[tbc]\])?\s*\{{(?:[^{{}}]|\{{[^{{}}]*\}})*\}})?
    |(?P<hypergeometric>(?:\{{\s*\}}|\\[,;:! ]|~)\s*{_PFQ}|\{{\s*(?:\{{\s*\}}\s*)?{_PFQ}\s*\}})
    |\\operatorname\s*\{{(?P<word>(?=[a-zA-Z]+[\\_])(?:[a-zA-Z]|_[0-9]|\\(?:acute|grave|ddot|hat)\s*\{{[a-z]\}})+)\}}
    |\\(?:text|textrm|textit|textnormal|mbox)\s*\{{\s*(?P<phrase>[a-zA-Z]{{2,}}(?:-[a-zA-Z]{{2,}})+)\s*\}}
    |\\(?:mathrm|(?:my|mysub)?text|textrm|textit|textnormal|textup|mbox|hbox|operatorname\*?)
        (?:\s*\{{(?P<upright>(?:[a-zA-Z0-9\s.,~]|\\[\s,;])*)\}}|\s+(?P<letter>[a-zA-Z]))
    |\{{\s*\\rm\s(?P<roman>[a-zA-Z0-9\s.]*)\}}
    |(?P<zero>\\(?:mathbf|boldsymbol|bm|vec)\s*(?:0(?![0-9.])|\{{0\}}))
    |(?P<font>\\(?:mathrm|text|textrm|mbox|hbox|rm)(?![a-zA-Z]))
    |(?P<row>\\\\\*?(?:\[\s*-?[0-9.]+\s*(?:pt|mm|cm|ex|em)\s*\])?)
    |(?P<number>[0-9]+\.[0-9]+|[0-9]+|(?<![.\w)}}\]])\.[0-9]+)
    |(?P<run>[a-zA-Z]+)
    |(?P<sign>\\not=|\\[a-zA-Z]+|\\.|\*\*|[<>!=:]=|=:|->|<>|\.\.\.?|.)""",
    re.VERBOSE | re.DOTALL,
)
_SCRIPT = r"\s*[_^]\s*(?:\\[a-zA-Z]+|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}|[^{\s])"
_TWO_ENDS = re.compile(_SCRIPT + r"\s*[_^]")
_POINT = re.compile(r"\s*_\s*\{[^=]{1,40}=")
_EXPONENT = re.compile(r"[eE][-+]?[0-9]+")
_WORD = re.compile(r"[a-zA-Z0-9]+")
_PHRASE_END = re.compile(r"\s*(?:\Z|[}=$]|\\rangle)")
_PROSE = re.compile(r"\\(?:text[a-z]*|[mh]box)\s*\{([^{}$\\]*)")
_SLASHED_DERIVATIVE = re.compile(r"(?<!\w)(d)(?:\^\d\s*)?[\w']*(?:\([\w, ]*\))?\s*/\s*\(?(d)[a-zA-Z]")


def is_latex(text: str) -> bool:
    return "\\" in text or "$" in text or "^{" in text


def tokenize(text: str, vocabulary: Vocabulary) -> list[Token]:
    limits.FORMULA_LENGTH.check(len(text))
    return regrouped(_Lexer(text, vocabulary).run(), text)


def _is_taken(word: str) -> bool:
    r"""Whether a word means something else where it is no \operatorname, as Gamma and Exp do."""
    return word in GREEK or (word not in ELEMENTARY | SPECIAL and word.lower() in ELEMENTARY | SPECIAL)


@lru_cache(maxsize=64)
def _stems(names: frozenset[str]) -> frozenset[str]:
    return frozenset(name.partition("_")[0].rstrip("'") for name in names)


class _Lexer:
    def __init__(self, text: str, vocabulary: Vocabulary) -> None:
        self.text, self.vocabulary, self.latex = text, vocabulary, is_latex(text)
        source, self.places = in_ascii(text)
        self.source = undecorated(source)
        self.declared = _stems(vocabulary.names)
        self.tokens: list[Token] = []
        self.at = 0
        if display := _SHORTHAND.match(self.source):
            self.source, self.at = display[0], display.end(1)
        self.side = ""  # set by \left or \right, for the delimiter that follows
        self.side_start = 0
        self.opened: list[tuple[int, int] | None] = []  # for each open \left., its place in the tokens and the text

    def run(self) -> list[Token]:
        while match := _TOKEN.match(self.source, self.at):
            start, self.at = match.span()
            kind = match.lastgroup or ""
            if kind in ("number", "run") and self._after("_") and not self.latex:
                self._plain_subscript(start)
            elif kind == "number":
                self._number(start)
            elif kind == "run":
                self._letters(start)
            elif kind in ("upright", "letter", "roman"):
                self._upright(match[kind], start)
            elif kind == "which":
                self._emit("sign", rf"\{match['environment']}{{{_ENVIRONMENTS.get(match[kind], match[kind])}}}", start)
            elif kind == "hypergeometric":
                self._emit("name", "hyp{}f{}".format(*re.findall("[0-9]", match[kind])), start, "upright")
            elif kind in ("word", "phrase"):
                self._emit("name", re.sub(r"\\[a-z]+|[\s{}_]", "", match[kind]).replace("-", "_"), start, "upright")
            elif kind == "zero":
                self._emit("number", "0", start)
            elif kind == "font":
                self._refuse_prose(start)
            elif kind == "stop":
                self._emit("sign", ";", start)
            elif kind in ("sign", "row"):
                self._sign(match["sign"] or r"\\", start)
        return self.tokens

    def _emit(self, kind: str, text: str, start: int, style: str = "", end: int = 0) -> None:
        last = (end or self.at) - 1
        self.tokens.append(Token(kind, text, self.places[start], self.places[last] + 1, style))
        self.side = ""

    def _after(self, *signs: str) -> bool:
        return bool(self.tokens) and self.tokens[-1].text in signs

    def _fail(self, cause: str, at: int) -> NotationError:
        return NotationError(cause, self.text, self.places[at])

    def _delimiter(self, text: str) -> str:
        r"""Respells \left. F \right|_a^b as [F]_a^b, and so with _{x=a}: the unseen opener says where F starts."""
        if self.side == "left":
            self.opened.append((len(self.tokens), self.places[self.side_start]) if text == "." else None)
            return text
        unseen = self.opened.pop() if self.opened else None
        if not (unseen and _SYNONYMS.get(text, text) == "|"):
            return text
        at, start = unseen
        head = {token.text for token in self.tokens[at : at + 3]}
        is_derivative = not head.isdisjoint(["d", r"\partial"])  # that reads its own bar
        if not (_TWO_ENDS.match(self.source, self.at) or (_POINT.match(self.source, self.at) and not is_derivative)):
            return text
        self.tokens.insert(at, Token("sign", "[", start, start + 1, "left"))
        return "]"

    def _sign(self, text: str, start: int) -> None:
        text = self._delimiter(text) if self.side else text
        if text in _SIDES:
            self.side, self.side_start = _SIDES[text], start
        elif text == "." and self.side:
            self.side = ""
        elif text in (r"\binom", r"\tbinom", r"\dbinom"):
            self._emit("sign", r"\binom", start)
        elif text in _LETTERS or (text[0] == "\\" and text[1:] in _FUNCTION_WORDS):
            name = _LETTERS.get(text, text[1:])
            self._emit(*(("sign", text) if name == "sqrt" else ("name", name)), start, "upright")
        elif text[0] == "\\" and (name := text[1:].replace("varepsilon", "epsilon")) in GREEK:
            self._emit("name", name, start, "command")
        elif text in _MACROS:
            for kind, spelling in _MACROS[text]:
                self._emit(kind, spelling, start, "command" * (kind == "name"))
        elif text == "~" and not self.latex:
            raise self._fail("'~' has no meaning in plain text; 'not equal' is !=", start)
        elif text == r"\forall":
            self._emit("keyword", "for", start)
        elif text not in _IGNORED:
            side = {r"\lvert": "left", r"\rvert": "right"}.get(text, self.side)
            self._emit("sign", _SYNONYMS.get(text, text), self.side_start if self.side else start, side)

    def _number(self, start: int) -> None:
        if self._after(r"\frac") and self.source[start : self.at].isdigit():
            self.at = start + 1
        elif (exponent := _EXPONENT.match(self.source, self.at)) and not (self.latex and self._after("^", "_")):
            if self.latex:
                raise self._fail(
                    r"ambiguous in LaTeX: write 2 \times 10^{-3} for a number, or 2e - 3 with spaces", start
                )
            self.at = exponent.end()
        self._emit("number", self.source[start : self.at], start)

    def _word_at(self, start: int) -> str:
        match = _WORD.match(self.source, start)
        return match[0] if match else ""

    def _plain_subscript(self, start: int) -> None:
        word = self._word_at(start)
        self.at = start + len(word)
        if (word[0].isdigit() and not word.isdigit()) or re.match(r"\.[0-9]", self.source[self.at : self.at + 2]):
            raise self._fail("it is not clear where this subscript ends: put it in braces", start)
        self._emit("number" if word.isdigit() else "name", word, start)

    def _upright(self, text: str, start: int) -> None:
        found = re.findall(r"[a-zA-Z][a-zA-Z0-9]*|[0-9]+(?:\.[0-9]+)?|(?<!\\),", text)
        if self._after("_", "^") and len(found) > 1:
            found = ["_".join(word for word in found if word != ",")]
        if self._is_phrase(found, start):
            found = ["_".join(found)]
        elif found[1:] == [] and self.source.startswith(r"\operatorname", start):
            found = [word + "_rm" * _is_taken(word) for word in found]
        prose = (
            self.source.startswith((r"\text", r"\mbox", r"\hbox"), start)
            and " " in text
            and not self._after("_", "^", "{")
        )
        for word in found:
            if word in KEYWORDS or word in ("when", "as"):
                self._emit("keyword", "for" if word == "as" else word, start)
            elif word not in ("all", "any", "every", "is") or len(found) == 1:
                if prose and word.isalpha() and len(word) > 1 and word not in BUILT_IN | self.declared:
                    raise self._fail(f"the word '{word}' cannot be read as mathematics", start)
                self._emit("sign" if word == "," else "number" if word[0].isdigit() else "name", word, start, "upright")

    def _is_phrase(self, found: list[str], start: int) -> bool:
        """Whether several words fill a whole side, or half of a fraction, and so name one quantity."""
        is_worded = len(found) > 1 and all(word.isalpha() and word not in KEYWORDS for word in found)
        is_apart = (not self.tokens or self._after("{", "=", r"\langle")) and _PHRASE_END.match(self.source, self.at)
        return bool(is_worded and is_apart and self.vocabulary.open and self.source.startswith(r"\text", start))

    def _refuse_prose(self, start: int) -> None:
        """Text that is more than words and numbers is read as mathematics, which must not cut a word into factors."""
        prose = None if self._after("_", "^", "{") else _PROSE.match(self.source, start)
        for word in re.findall("[a-zA-Z]{3,}", prose[1]) if prose else ():
            if word not in KEYWORDS | BUILT_IN | self.declared | {"when"}:
                raise self._fail(f"the word '{word}' cannot be read as mathematics", start)

    def _letters(self, start: int) -> None:
        run, word = self.source[start : self.at], self._word_at(start)
        if word in self.declared or word in BUILT_IN or word in SPECIAL or not self.latex:
            run, self.at = word, start + len(word)
        if self.latex and self._after("^", "_") and len(run) > 1:
            self._bare_script(run, start)
        elif run == "as" and not self.latex and "->" in self.source[self.at :]:
            self._emit("keyword", "for", start)
        elif run not in self.declared and (run in KEYWORDS or (run in ("in", "is") and not self.latex)):
            self._emit("keyword", run, start)
        elif run in self.declared or run in BUILT_IN or len(run) == 1 or self._is_function(run, start):
            self._emit("name", run, start)
        elif run[0] == "d" and (self._is_differential(run, start) or (self.latex and run[1:] in GREEK)):
            self._emit("name", "d", start, end=start + 1)
            self.at = start + 1
        elif not run.isalpha() or (self.vocabulary.open and not self.latex):
            self._emit("name", run, start)
        else:
            self._split(run, start)

    def _is_function(self, run: str, start: int) -> bool:
        """Whether letters spell a function. In LaTeX, those of re^{ix} do not."""
        called = self.source[self.at : self.at + 9].lstrip().startswith(("(", r"\left"))
        if self.latex and called and run in ("re", "im"):
            raise self._fail(rf"write \operatorname{{{run.title()}}}, or {' '.join(run)} for the product", start)
        if self.latex:
            return run in _FUNCTION_WORDS and called and (len(run) > 2 or run in ("Re", "Im"))
        return run in _FUNCTION_WORDS and (called or run not in ("re", "im", "rf", "tr"))

    def _is_differential(self, run: str, start: int) -> bool:
        if len(run) > 2 and run[1:] not in GREEK and run[1:] not in self.declared:
            return False
        nearby = _SLASHED_DERIVATIVE.finditer(self.source, max(0, start - 40), start + 40)
        return "∫" in self.text or any(start in (match.start(1), match.start(2)) for match in nearby)

    def _bare_script(self, run: str, start: int) -> None:
        """TeX takes one letter, as in d_ky_k. Someone who types z_star or e^nu means the word."""
        ending = "_" + run
        if self._after("_") and any(ending + "_" in name + "_" for name in self.vocabulary.names):
            self._emit("name", run, start)
        elif run in BUILT_IN or (len(run) > 2 and (run in _FUNCTION_WORDS or self._after("_"))):
            raise self._fail(f"LaTeX takes only the first letter of '{run}' here: put the script in braces", start)
        else:
            self.at = start + 1
            self._emit("name", run[0], start)

    def _split(self, run: str, start: int) -> None:
        hidden = next((name for name in sorted(ELEMENTARY) if len(name) > 2 and run.endswith(name)), None)
        if hidden:
            raise self._fail(f"'{run}' is not a known name; put a space before '{hidden}' if that is meant", start)
        for place, letter in enumerate(run, start):
            self._emit("name", letter, place, run, end=place + 1)
