"""Expands macros, follows conditionals and includes files, so that only what would be typeset is left."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path

from zrpsym import limits
from zrpsym.errors import LimitError, ZrpsymError
from zrpsym.manuscript.tex import macros, prelude
from zrpsym.manuscript.tex.conditionals import Conditionals
from zrpsym.manuscript.tex.counters import STYLES, Counters
from zrpsym.manuscript.tex.macros import Macro
from zrpsym.manuscript.tex.tokens import Place, Source, Stream, Token, spelled
from zrpsym.syntax.alphabet import words

#: A macro, or the name of the built-in command that \let made this one equal to.
Meaning = Macro | str

_VERBATIM = "comment verbatim verbatim* Verbatim lstlisting minted filecontents filecontents* tikzpicture"
_COMES_WITH_TEX = ("epsf", "glyphtounicode", "xy", "amssym", "amssym.def", "colordvi")
#: Styles restyle these, and what they mean here stays the same.
_FIXED = re.compile(
    r"\\(begin|end|label|tag|nonumber|notag|title|chapter|(sub)*section|input|include|\\|left|right"
    r"|(end)?(equation|eqnarray|align|gather|multline|document|subequations)\*?)"
)
_DEFINERS = {
    **dict.fromkeys([r"\def", r"\gdef", r"\edef", r"\xdef"], "_def"),
    **dict.fromkeys([r"\newcommand", r"\renewcommand", r"\providecommand", r"\DeclareRobustCommand"], "_newcommand"),
    **{rf"\{verb}DocumentCommand": "_newcommand" for verb in ("New", "Renew", "Provide", "Declare")},
    **dict.fromkeys([r"\newenvironment", r"\renewenvironment"], "_newenvironment"),
    r"\let": "_let",
}
_ACTIONS = {
    **_DEFINERS,
    **dict.fromkeys(STYLES, "_counter_value"),
    **dict.fromkeys([r"\setcounter", r"\addtocounter", r"\@addtoreset", r"\@removefromreset"], "_change_counter"),
    **dict.fromkeys([r"\documentclass", r"\usepackage", r"\RequirePackage"], "_load"),
    **dict.fromkeys([r"\input", r"\include"], "_input"),
    **dict.fromkeys([r"\verb", r"\lstinline", r"\url", r"\href"], "_verb"),
    **dict.fromkeys([r"\makeatletter", r"\makeatother"], "_at_sign"),
    **dict.fromkeys([r"\begingroup", r"\endgroup"], "_group"),
    **{name: "_" + name[1:] for name in words(r"\begin \end \csname \expandafter \stepcounter \endinput")},
    **{name: "_" + name[1:] for name in words(r"\excludecomment \ensuremath")},
    r"\global": "_global",
    r"\IfNoValueTF": "_if_no_value",
}


class Expander:
    def __init__(self, path: Path) -> None:
        self.stream, self.counters = Stream(path), Counters()
        self.meanings: dict[str, Meaning] = {}
        self.in_maths = False
        self._conditionals = Conditionals(self.stream, self.meanings)
        self._saved: list[dict[str, Meaning | None]] = []  # for each open group, the meanings to restore
        self._verbatim, self._loaded = set(_VERBATIM.split()), set[str]()
        self._is_global, self._depth = False, 0
        self._run(prelude.LATEX)

    def next(self) -> Token | None:
        while token := self.stream.next():
            if token.kind == "mark" and token.text in "{}":
                self._group(token)
            if token.kind != "command" or (token := self._expand(token)):
                return token
        return None

    def _expand(self, token: Token) -> Token | None:
        """Carry out the command, or hand it back if it is one to typeset."""
        meaning = self.meanings.get(token.text, token.text)
        if isinstance(meaning, Macro):
            self.stream.push_expansion(meaning.expansion(token, self.stream), token)
            return None
        token = token._replace(text=meaning)
        if meaning in _ACTIONS:
            action: Callable[[Token], Token | None] = getattr(self, _ACTIONS[meaning])
            return action(token)
        return None if self._conditionals.follow(token, self.in_maths) else token

    def expanded(self, tokens: list[Token], closer: str = "") -> list[Token]:
        """The tokens with every macro expanded; with a `closer`, what follows in the stream up to that."""
        self._depth += 1
        if self._depth > limits.NESTING.most:
            raise LimitError(f"{self.stream.place}: macros are {limits.NESTING.error()}")
        if not closer:
            self.stream.push([*tokens, Token("mark", closer := f"end of {self._depth}", self.stream.place)])
        result = []
        while (token := self.next()) and token.text != closer:
            result.append(token)
        self._depth -= 1
        return result

    def text(self) -> str:
        """The next argument, expanded."""
        return spelled(self.expanded(self.stream.argument()))

    def printed(self, counter: str) -> str:
        tokens = self.expanded([Token("command", rf"\the{counter}", self.stream.place)])
        return plain_text(tokens)

    def _run(self, latex: str) -> None:
        self.expanded(Source(Path("prelude.sty"), latex).tokens())

    # Definitions

    def _define(self, name: str, meaning: Meaning, everywhere: bool = False) -> None:
        everywhere, self._is_global = everywhere or self._is_global, False
        if not name.startswith("\\") or (_FIXED.fullmatch(name) and not self._depth):
            return
        if everywhere:
            for saved in self._saved:
                saved.pop(name, None)
        elif self._saved:
            self._saved[-1].setdefault(name, self.meanings.get(name))
        self.meanings[name] = meaning

    def _group(self, token: Token) -> None:
        if token.text in ("{", r"\begingroup"):
            self._saved.append({})
        elif self._saved:
            for name, meaning in self._saved.pop().items():
                self.meanings[name] = name if meaning is None else meaning

    def _global(self, _: Token) -> None:
        self._is_global = True

    def _def(self, token: Token) -> None:
        name, macro = spelled(self.stream.argument()), macros.read_def(self.stream)
        if token.text in (r"\edef", r"\xdef") and not self._in_style:
            macro = macro._replace(body=tuple(self.expanded(list(macro.body))))
        self._define(name, macro, everywhere=token.text in (r"\gdef", r"\xdef"))

    def _newcommand(self, token: Token) -> None:
        self.stream.take("*")
        name = spelled(self.stream.argument())
        read = macros.read_lettered_parameters if "Document" in token.text else macros.read_counted_parameters
        parameters, body = read(self.stream), tuple(self.stream.argument())
        is_kept = "rovide" in token.text and self.meanings.get(name, name) != name
        if parameters is not None and not is_kept:
            self._define(name, Macro(parameters, body))

    def _newenvironment(self, _: Token) -> None:
        self.stream.take("*")
        name, parameters = spelled(self.stream.argument()), macros.read_counted_parameters(self.stream)
        self._define(f"\\{name}", Macro(parameters, tuple(self.stream.argument())))
        self._define(f"\\end{name}", Macro((), tuple(self.stream.argument())))

    def _let(self, _: Token) -> None:
        name = spelled(self.stream.argument())
        self.stream.take("=")
        while (token := self.stream.single()) and token.kind == "space":
            pass
        if token and token.kind == "command":
            self._define(name, self.meanings.get(token.text, token.text))
        elif token:
            self._define(name, Macro((), (token,)))

    def _csname(self, token: Token) -> None:
        name = "\\" + spelled(self.expanded([], r"\endcsname"))
        self.stream.push_expansion([token._replace(text=name)], token)

    def _expandafter(self, _: Token) -> None:
        first, second = self.stream.single(), self.stream.single()
        if second and second.text == r"\csname":
            self._csname(second)
        elif second and isinstance(macro := self.meanings.get(second.text), Macro):
            self.stream.push_expansion(macro.expansion(second, self.stream), second)
        elif second:
            self.stream.push([second])
        self.stream.push([first] if first else [])

    def _if_no_value(self, _: Token) -> None:
        value, absent, present = (self.stream.argument() for _ in range(3))
        self.stream.push(absent if spelled(value) == macros.NO_VALUE else present)

    def _ensuremath(self, token: Token) -> None:
        dollar = [] if self.in_maths else [Token("mark", "$", token.place)]
        self.stream.push([*dollar, *self.stream.argument(), *dollar])

    # Environments

    def _begin(self, token: Token) -> Token | None:
        name = self.text()
        if name in self._verbatim:
            end = re.compile(rf"\\end\s*\{{{re.escape(name)}\}}")
            if not (self.stream.sources and self.stream.sources[-1].skip_past(end)):
                raise ZrpsymError(f"{token.place}: \\begin{{{name}}} is never ended")
            return None
        self._saved.append({})
        if self._is_defined_environment(name):
            self.stream.push([token._replace(text=f"\\{name}")])
            return None
        return Token("begin", name, token.place)

    def _end(self, token: Token) -> Token | None:
        name = self.text()
        closing = [token._replace(text=r"\endgroup")]
        if self._is_defined_environment(name):
            self.stream.push([token._replace(text=f"\\end{name}"), *closing])
            return None
        self.stream.push(closing)
        return Token("end", name, token.place)

    def _is_defined_environment(self, name: str) -> bool:
        is_macro = isinstance(self.meanings.get(f"\\{name}"), Macro)
        return is_macro and (f"\\end{name}" in self.meanings or name.startswith("appendi"))

    def _excludecomment(self, _: Token) -> None:
        self._verbatim.add(self.text())

    def _verb(self, _: Token) -> None:
        self.stream.skip_verbatim()

    # Counters

    def _counter_value(self, token: Token) -> None:
        value = STYLES[token.text](self.counters.values[self.text()])
        self.stream.push([Token("text", value, token.place)] if value else [])

    def _stepcounter(self, _: Token) -> None:
        self.counters.step(self.text())

    def _change_counter(self, token: Token) -> None:
        name, value = self.text(), self.text()
        if token.text == r"\@addtoreset":
            self.counters.resets[value].add(name)
        elif token.text == r"\@removefromreset":
            self.counters.resets[value].discard(name)
        elif re.fullmatch(r"[-+]?[0-9]{1,9}", value):
            self.counters.values[name] = int(value) + (token.text == r"\addtocounter") * self.counters.values[name]

    # Files

    @property
    def _in_style(self) -> bool:
        return bool(self.stream.sources) and self.stream.sources[-1].path.suffix == ".sty"

    def _at_sign(self, token: Token) -> None:
        for source in self.stream.sources[-1:]:
            source.at_is_letter = token.text == r"\makeatletter"

    def _endinput(self, _: Token) -> None:
        self.stream.end_file()

    def _input(self, token: Token) -> Token | None:
        if self.stream.take("{"):
            name = spelled(self.expanded(self.stream.until("}")))
        else:  # TeX's own form ends the name at a space
            parts: list[Token] = []
            while (part := self.stream.next()) and (part.kind == "text" or (part.kind == "space" and not parts)):
                parts.append(part)
            self.stream.push([part] if part else [])
            name = spelled(parts)
        name = name.strip('"')
        if not self.stream.is_inside(name, ".tex"):
            return Token("unread", f"{name} is outside the manuscript's folder", token.place)
        if path := self.stream.find(name, ".tex"):
            self.stream.include(path, token.place)
        is_missing = not path and name.removesuffix(".tex") not in _COMES_WITH_TEX
        return Token("unread", f"there is no file {name}", token.place) if is_missing else None

    def _load(self, token: Token) -> None:
        options = spelled(self.stream.optional() or ())
        names = self.text().split(",") + (options.split(",") if token.text == r"\documentclass" else [])
        for name in map(str.strip, names):
            if name in self._loaded:
                continue
            self._loaded.add(name)
            if name in prelude.PACKAGES:
                self._run(prelude.PACKAGES[name])
            elif (path := self.stream.find(f"{name}.sty", "")) and self.stream.is_inside(f"{name}.sty", ""):
                self._read_style(path, token.place)

    def _read_style(self, path: Path, place: Place) -> None:
        """Take the definitions from the author's own package, and run none of its other code."""
        self.stream.push([end := Token("mark", "end of style", place)])
        self.stream.include(path, place)
        while (token := self.stream.next()) and token is not end:
            name = token.text
            if name in _DEFINERS or name.startswith((r"\Declare", r"\numberwithin", r"\RequirePackage", r"\input")):
                self._expand(token)


def plain_text(tokens: list[Token]) -> str:
    """The words of a title or the characters of a number, without markup."""
    words = (" " if token.text in ("\\\\", "\\ ") else token.text for token in tokens if token.kind != "note")
    kept = (word.replace("~", " ") for word in words if word not in "{}$" and not word.startswith("\\"))
    return " ".join("".join(kept).split())
