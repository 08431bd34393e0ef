"""What is left in doubt by source that cannot be followed: the macros that it may define, and its mathematics."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from zrpsym.manuscript.tex.definers import DEFINERS, ENVIRONMENT_DEFINERS, is_restyled
from zrpsym.manuscript.tex.environments import is_display
from zrpsym.manuscript.tex.expander import Expander, InDoubt
from zrpsym.manuscript.tex.macros import Macro
from zrpsym.manuscript.tex.tokens import Token
from zrpsym.syntax.alphabet import words

_SWITCHES = words(r"\toggletrue \togglefalse \settoggle \setboolean \booltrue \boolfalse \setbool")
_INCLUDES = words(r"\input \include \subfile \import \subimport")


def pass_over(tex: Expander, tokens: Sequence[Token], cause: str, start: Token) -> Token | None:
    """Put in doubt all that the tokens may define. The result reports them, if they may bear on a formula."""
    runs = list(_with_macros(tex, tokens))
    may_display = any(_opens_display(tex, run, at) for run in runs for at in range(len(run)))
    for run in runs:
        for name in _defined(tex, run):
            if not is_restyled(name):
                reason = f"what {name} prints depends on {cause} at {start.place}"
                tex.define(name, InDoubt(reason, may_display), everywhere=True)
    if tex.in_maths:
        return Token("doubt", f"what it prints depends on {cause}", start.place)
    if may_display and not tex.styles:
        return Token("unread", f"{cause} may hold mathematics; later numbers may be off too", start.place)
    return None


def _with_macros(tex: Expander, tokens: Sequence[Token]) -> Iterator[list[Token]]:
    """The tokens, and the body of each macro and each file that they draw on."""
    waiting, seen = [tokens], set[str]()
    while waiting:
        run = [token for token in waiting.pop() if token.kind != "space" and token.text not in ("{", "}", "*")]
        yield run
        for before, token in zip(["", *(token.text for token in run)], run, strict=False):
            name = "\\" + token.text if before == r"\begin" else token.text
            if name in seen or before in DEFINERS:
                continue
            if isinstance(macro := tex.meanings.get(name), Macro) and name not in _SWITCHES:
                seen.add(name)
                waiting.append(macro.body)
            elif before in (r"\input", r"\usepackage", r"\RequirePackage"):
                path = tex.project.find(name, ".tex" if before == r"\input" else ".sty", [tex.project.main.parent])
                seen.add(name)
                waiting += [tex.project.open(path).tokens()] if path and tex.project.holds(path) else []


def _opens_display(tex: Expander, run: list[Token], at: int) -> bool:
    name, following = tex.meaning(run[at].text), "".join(token.text for token in run[at + 1 : at + 2])
    if not isinstance(name, str):
        return isinstance(name, InDoubt) and name.may_display
    if name == r"\begin":
        return is_display(following)
    is_file = name in _INCLUDES and not tex.in_preamble
    return name == r"\[" or name == following == "$" or is_file or (name[0] == "\\" and is_display(name[1:]))


def _defined(tex: Expander, run: list[Token]) -> Iterator[str]:
    for token, following in zip(run, run[1:], strict=False):
        if token.text in ENVIRONMENT_DEFINERS:
            yield "\\" + following.text
        elif token.text in _SWITCHES:
            yield from (rf"\if{following.text}", rf"\iftoggle@{following.text}")
        elif token.text in DEFINERS and following.kind == "command" and following.text not in tex.actions:
            yield following.text
