"""All the built-in commands, with those for groups, counters and expansion."""

from __future__ import annotations

import re

from zrpsym.manuscript.tex import conditionals, definers, environments, includes, prelude
from zrpsym.manuscript.tex.counters import STYLES
from zrpsym.manuscript.tex.expander import Action, Expander, InDoubt
from zrpsym.manuscript.tex.macros import Macro
from zrpsym.manuscript.tex.project import Project
from zrpsym.manuscript.tex.tokens import Token, spelled
from zrpsym.manuscript.tex.unfollowed import pass_over

_LENGTH = re.compile(r"[-+]?[0-9.,]+(pt|mm|cm|in|ex|em|bp|pc|mu|sp)")


def expander(project: Project) -> Expander:
    tex = Expander(project, _ACTIONS)
    tex.run(prelude.LATEX)
    return tex


def _other(tex: Expander, token: Token) -> Token | None:
    """A command that is not known here, or whose meaning is in doubt."""
    meaning = tex.meaning(token.text)
    if conditionals.looks_conditional(token.text):
        return conditionals.unknown_conditional(tex, token)
    if isinstance(meaning, InDoubt):
        report = Token("doubt" if tex.in_maths else "unread", meaning.reason, token.place)
        return report if tex.in_maths or meaning.may_display else token
    if (
        tex.in_preamble and not tex.in_maths and token.text not in (r"\title", r"\mathtoolsset")
    ):  # it may carry out its arguments
        return pass_over(tex, tex.stream.groups(), f"the unknown command {token.text}", token)
    return token


# Groups and expansion


def _group(tex: Expander, token: Token) -> None:
    tex.begin_group() if token.text == r"\begingroup" else tex.end_group()


def _brace(tex: Expander, token: Token) -> None:
    """Around \\left and \\right, a group only mends the spacing."""
    if token.text == r"\aftergroup":
        tex.stream.take(r"\egroup")
    elif tex.meaning(tex.stream.peek()) != r"\left" or token.text == r"\egroup":
        tex.stream.push([Token("mark", "{" if token.text == r"\bgroup" else "}", token.place)])


def _csname(tex: Expander, token: Token) -> None:
    name = "\\" + spelled(tex.expanded([], r"\endcsname"))
    tex.stream.push_expansion([token._replace(text=name)], token)


def _expandafter(tex: Expander, _: Token) -> None:
    first, second = tex.stream.single(), tex.stream.single()
    if second and tex.is_expandable(second):
        second = tex.carry_out(second)
    tex.stream.push([token for token in (first, second) if token])


def _noexpand(tex: Expander, _: Token) -> Token | None:
    return tex.stream.single() if tex.depth else None


def _ensuremath(tex: Expander, token: Token) -> None:
    body = tex.stream.argument()
    tex.stream.push(body if tex.in_maths else [token._replace(text=r"\("), *body, token._replace(text=r"\)")])


def _kern(tex: Expander, token: Token) -> Token:
    passed: list[Token] = []
    while len(passed) < 12 and not _LENGTH.fullmatch(spelled(passed).replace(" ", "")):
        if not (part := tex.stream.single()) or part.kind not in ("text", "space"):
            tex.stream.push([part] if part else [])
            return token
        passed.append(part)
    return Token("space", " ", token.place)


def _at_begin_document(tex: Expander, _: Token) -> None:
    hook = tex.meaning(r"\@begindocumenthook")
    body = (*(hook.body if isinstance(hook, Macro) else ()), *tex.stream.argument())
    tex.define(r"\@begindocumenthook", Macro((), body), everywhere=True)


def _at_sign(tex: Expander, token: Token) -> None:
    for source in tex.stream.sources[-1:]:
        source.at_is_letter = token.text == r"\makeatletter"


def _character_code(tex: Expander, token: Token) -> Token | None:
    tex.stream.take("`")
    character = spelled(tex.stream.argument()).lstrip("\\")
    if character == "@":
        tex.stream.take("=")
        _at_sign(tex, token._replace(text=r"\makeatletter" * (tex.number() == 11)))
    elif len(character) == 1 and (character.isalnum() or character in "+-*/=<>()[]|") and not tex.styles:
        return Token("unread", f"{token.text} may change what {character} prints in later formulas", token.place)
    return None


def _message(tex: Expander, token: Token) -> Token:
    """What a file of Markdown has to say, where TeX would have a comment."""
    return Token("note" if token.text == r"\zrpsym" else "unread", spelled(tex.stream.argument()), token.place)


# Counters


def _counter(tex: Expander, token: Token) -> None:
    name = token._replace(text=r"\c@" + tex.text())
    tex.stream.push([name] if token.text == r"\value" else [token._replace(text=r"\@" + token.text[1:]), name])


def _printed_number(tex: Expander, token: Token) -> Token | None:
    if (value := tex.number()) is None:
        return token
    text = STYLES.get(token.text.replace("@", ""), str)(value)
    tex.stream.push([Token("text", text, token.place)] * bool(text))
    return None


def _set_counter(tex: Expander, token: Token) -> Token | None:
    name, end = tex.text(), Token("mark", "end of number", token.place)
    tex.stream.push([*tex.stream.argument(), end])
    value = tex.number()
    if not spelled(tex.stream.until(end.text)) and value is not None:
        tex.counters.values[name] = value + (token.text == r"\addtocounter") * tex.counters.values[name]
    elif name == "equation":
        return Token("unread", "the number given to the next equation cannot be worked out", token.place)
    return None


def _reset(tex: Expander, token: Token) -> None:
    name, resets = tex.text(), tex.counters.resets[tex.text()]
    resets.add(name) if token.text == r"\@addtoreset" else resets.discard(name)


_ACTIONS: dict[str, Action] = {
    **definers.ACTIONS,
    **environments.ACTIONS,
    **conditionals.ACTIONS,
    **includes.ACTIONS,
    "": _other,
    r"\relax": lambda tex, _: None,
    r"\csname": _csname,
    r"\expandafter": _expandafter,
    r"\noexpand": _noexpand,
    r"\ensuremath": _ensuremath,
    r"\AtBeginDocument": _at_begin_document,
    r"\stepcounter": lambda tex, _: tex.counters.step(tex.text()),
    **dict.fromkeys([r"\begingroup", r"\endgroup"], _group),
    **dict.fromkeys([r"\bgroup", r"\egroup", r"\aftergroup"], _brace),
    **dict.fromkeys([r"\kern", r"\mkern", r"\hskip", r"\mskip"], _kern),
    **dict.fromkeys([r"\verb", r"\lstinline", r"\url", r"\href"], lambda tex, _: tex.stream.skip_verbatim()),
    **dict.fromkeys([r"\makeatletter", r"\makeatother"], _at_sign),
    **dict.fromkeys([r"\catcode", r"\mathcode"], _character_code),
    **dict.fromkeys([r"\zrpsym", r"\zrpsymunread"], _message),
    **dict.fromkeys([*STYLES, r"\value"], _counter),
    **dict.fromkeys([r"\the", r"\number", *(r"\@" + style[1:] for style in STYLES)], _printed_number),
    **dict.fromkeys([r"\setcounter", r"\addtocounter"], _set_counter),
    **dict.fromkeys([r"\@addtoreset", r"\@removefromreset"], _reset),
}
