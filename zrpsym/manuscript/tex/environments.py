"""\\begin and \\end, and which environments are displays."""

from __future__ import annotations

import re

from zrpsym.errors import ZrpsymError
from zrpsym.manuscript.tex.expander import Action, Expander, InDoubt
from zrpsym.manuscript.tex.macros import Macro
from zrpsym.manuscript.tex.tokens import Token
from zrpsym.syntax.alphabet import words

ONE_NUMBER = words("equation multline dmath displaymath")
NUMBERED_ROWS = words("eqnarray align alignat xalignat xxalignat flalign gather IEEEeqnarray numcases")
FLOATS = ("figure", "table", "wrapfigure", "sidewaysfigure")
_VERBATIM = words("comment verbatim Verbatim lstlisting minted filecontents tikzpicture alltt")


def is_display(environment: str) -> bool:
    return environment.rstrip("*") in ONE_NUMBER | NUMBERED_ROWS


def _begin(tex: Expander, token: Token) -> Token | None:
    name = tex.text()
    meaning = tex.meaning(f"\\{name}")
    if meaning == r"\comment" or (name.rstrip("*") in _VERBATIM and not isinstance(meaning, Macro)):
        end = re.compile(rf"\\end\s*\{{{re.escape(name)}\}}")
        if not (tex.stream.sources and tex.stream.sources[-1].skip_past(end)):
            raise ZrpsymError(f"{token.place}: \\begin{{{name}}} is never ended")
        return None
    if name == "document":
        return _begin_document(tex, token)
    tex.begin_group()
    if name.startswith(FLOATS):
        tex.define(r"\@captype", name)
    if not _is_own(tex, name):
        return Token("begin", name, token.place)
    tex.stream.push([token._replace(text=f"\\{name}")])
    return None


def _begin_document(tex: Expander, token: Token) -> Token:
    tex.in_preamble = False
    tex.stream.push([token._replace(text=r"\@begindocumenthook")])
    return Token("begin", "document", token.place)


def _end(tex: Expander, token: Token) -> Token | None:
    name = tex.text()
    is_own = _is_own(tex, name)
    has_end = is_own and tex.meaning(f"\\end{name}") != f"\\end{name}"
    tex.stream.push([token._replace(text=f"\\end{name}")] * has_end + [token._replace(text=r"\endgroup")])
    return None if is_own else Token("end", name, token.place)


def _is_own(tex: Expander, name: str) -> bool:
    """Whether the manuscript or the prelude says what the environment does."""
    meaning, has_end = tex.meaning(f"\\{name}"), tex.meaning(f"\\end{name}") != f"\\end{name}"
    if isinstance(meaning, str):
        return meaning != f"\\{name}" and is_display(meaning[1:])
    return isinstance(meaning, InDoubt) or has_end or name.startswith("appendi")


def _bare(_: Expander, token: Token) -> Token:
    """\\equation and \\endequation, which are what \\begin and \\end call."""
    name = token.text[1:]
    return Token("begin", name, token.place) if is_display(name) else Token("end", name[3:], token.place)


def _empheq(tex: Expander, token: Token) -> None:
    tex.stream.optional()
    name, _, columns = tex.text().partition("=")
    tex.define(r"\endempheq", f"\\end{name.strip()}")
    tex.stream.push([token._replace(text=f"\\{name.strip()}"), *[Token("text", "1", token.place)] * bool(columns)])


ACTIONS: dict[str, Action] = {
    r"\begin": _begin,
    r"\end": _end,
    r"\@empheq": _empheq,
    **{
        f"\\{end}{name}{star}": _bare
        for name in ONE_NUMBER | NUMBERED_ROWS
        for end in ("", "end")
        for star in ("", "*")
    },
}
