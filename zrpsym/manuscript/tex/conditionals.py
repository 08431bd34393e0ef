"""The conditionals of TeX, LaTeX, ifthen and etoolbox. Where a test cannot be worked out, no branch is taken."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable

from zrpsym.errors import ZrpsymError
from zrpsym.manuscript.tex.definers import is_defined
from zrpsym.manuscript.tex.expander import Action, Expander, InDoubt
from zrpsym.manuscript.tex.macros import NO_VALUE, Macro
from zrpsym.manuscript.tex.tokens import Token, spelled
from zrpsym.manuscript.tex.unfollowed import pass_over

#: Reads its operands, and gives None if it cannot tell.
Test = Callable[[Expander], "bool | None"]

_ORDERS = {"<": operator.lt, "=": operator.eq, ">": operator.gt}
_OF_LAYOUT = (r"\ifdim", r"\ifcat", r"\ifhmode", r"\ifvmode", r"\ifinner", r"\ifvoid", r"\ifeof")
_LOOKS_CONDITIONAL = re.compile(r"\\@?[iI]f(?!f$)[A-Za-z@]+")


def _same_meaning(tex: Expander) -> bool | None:
    meanings: list[object] = []
    for token in (tex.stream.single(), tex.stream.single()):
        meaning = tex.meaning(token.text) if token else ""
        if isinstance(meaning, Macro):
            meanings.append((len(meaning.parameters), [part.text for part in _characters(meaning)]))
        elif isinstance(meaning, InDoubt):
            return None
        else:
            meanings.append(None if token and token.kind == "command" and not is_defined(tex, token.text) else meaning)
    return meanings[0] == meanings[1]


def _characters(macro: Macro) -> list[Token]:
    return [t._replace(text=text) for t in macro.body for text in (t.text if t.kind == "text" else [t.text])]


def _same_character(tex: Expander) -> bool | None:
    pair = [token for token in (tex.unexpandable(), tex.unexpandable()) if token]
    if any(token.kind == "command" and tex.meaning(token.text) != r"\relax" for token in pair):
        return None
    return len({token.text if token.kind != "command" else "" for token in pair}) == 1


def _comparison(tex: Expander) -> bool | None:
    left = tex.number()
    sign = next((sign for sign in _ORDERS if left is not None and tex.stream.take(sign)), None)
    right = tex.number() if sign else None
    return None if sign is None or left is None or right is None else bool(_ORDERS[sign](left, right))


def _is_odd(tex: Expander) -> bool | None:
    return None if (value := tex.number()) is None else value % 2 == 1


def _exists(tex: Expander, name: str) -> bool | None:
    is_unknown = isinstance(tex.meaning(name), InDoubt) or ("@" in name and name not in tex.meanings)
    return None if is_unknown else is_defined(tex, name)


def _switch(tex: Expander, stem: str) -> bool | None:
    meaning = tex.meaning(stem + tex.text())
    return meaning == r"\iftrue" if meaning in (r"\iftrue", r"\iffalse") else None


def _negated(test: Test) -> Test:
    return lambda tex: None if (holds := test(tex)) is None else not holds


def _same_text(tex: Expander) -> bool | None:
    sides = [tex.expanded(tex.stream.argument()) for _ in range(2)]
    is_unknown = any(isinstance(tex.meaning(t.text), InDoubt) or t.kind == "doubt" for side in sides for t in side)
    return None if is_unknown else spelled(sides[0]) == spelled(sides[1])


def _is_blank(tex: Expander) -> bool:
    return not spelled(tex.stream.argument())


def _has_file(tex: Expander) -> bool | None:
    """A file that is not in the project may still come with TeX, if it is a package."""
    path = tex.project.find(name := tex.text(), ".tex", [tex.project.main.parent])
    return True if path and tex.project.holds(path) else None if path or name.endswith((".sty", ".cls")) else False


def _ifthen(tex: Expander) -> bool | None:
    end = Token("mark", "end of test", tex.stream.place)
    tex.stream.push([*tex.stream.argument(), end])
    holds = _joined(tex)
    return None if spelled(tex.stream.until(end.text)) else holds


def _joined(tex: Expander) -> bool | None:
    """The package gives \\and no precedence over \\or."""
    holds = _term(tex)
    while (word := tex.stream.peek().lower()) in (r"\and", r"\or"):
        tex.stream.argument()
        pair, decisive = (holds, _term(tex)), word == r"\or"
        holds = decisive if decisive in pair else None if None in pair else not decisive
    return holds


def _term(tex: Expander) -> bool | None:
    if tex.stream.take(r"\not") or tex.stream.take(r"\NOT"):
        return _negated(_term)(tex)
    if tex.stream.take(r"\("):
        holds = _joined(tex)
        return holds if tex.stream.take(r"\)") else None
    if test := _IFTHEN.get(tex.stream.peek()):
        tex.stream.argument()
        return test(tex)
    return _comparison(tex)


def _braced(test: Test) -> Test:
    def within(tex: Expander) -> bool | None:
        tex.stream.push([*tex.stream.argument(), Token("space", " ", tex.stream.place)])
        return test(tex)

    return within


def _is_command(tex: Expander) -> bool | None:
    return _exists(tex, spelled(tex.stream.argument()))


def _is_named(tex: Expander) -> bool | None:
    return _exists(tex, "\\" + tex.text())


_IFTHEN: dict[str, Test] = {
    r"\boolean": lambda tex: _switch(tex, r"\if"),
    r"\equal": _same_text,
    r"\isodd": _braced(_is_odd),
    r"\isundefined": _negated(_is_command),
    r"\isempty": _is_blank,
}
#: Tests whose branches end at \else and \fi.
_PRIMITIVES: dict[str, Test] = {
    r"\iftrue": lambda _: True,
    r"\iffalse": lambda _: False,
    r"\ifmmode": lambda tex: tex.in_maths,
    r"\ifx": _same_meaning,
    r"\if": _same_character,
    r"\ifnum": _comparison,
    r"\ifodd": _is_odd,
    r"\ifdefined": _is_command,
    r"\ifcsname": lambda tex: _exists(tex, "\\" + spelled(tex.expanded([], r"\endcsname"))),
    **dict.fromkeys(_OF_LAYOUT, lambda _: None),
}
#: Tests whose branches are two arguments.
_CHOICES: dict[str, Test] = {
    r"\ifthenelse": _ifthen,
    r"\iftoggle": lambda tex: _switch(tex, r"\iftoggle@"),
    r"\ifbool": _IFTHEN[r"\boolean"],
    r"\ifblank": _is_blank,
    r"\ifstrempty": _is_blank,
    r"\ifstrequal": lambda tex: spelled(tex.stream.argument()) == spelled(tex.stream.argument()),
    r"\ifdefstring": _same_text,
    r"\ifdefempty": lambda tex: not tex.text(),
    r"\ifdef": _is_command,
    r"\ifundef": _negated(_is_command),
    r"\ifcsdef": _is_named,
    r"\ifcsundef": _negated(_is_named),
    r"\@ifundefined": _negated(_is_named),
    r"\@ifpackageloaded": lambda tex: tex.text() in tex.loaded,
    r"\@ifclassloaded": lambda tex: tex.text() in tex.loaded,
    r"\IfFileExists": _has_file,
    r"\IfNoValueTF": lambda tex: spelled(tex.stream.argument()) == NO_VALUE,
}


def _unknown(tex: Expander, branches: list[Token], token: Token) -> Token | None:
    return pass_over(tex, branches, f"the conditional {token.text}, whose test cannot be worked out,", token)


def _choose(tex: Expander, token: Token) -> Token | None:
    holds, branches = _CHOICES[token.text](tex), (tex.stream.argument(), tex.stream.argument())
    if holds is None:
        return _unknown(tex, [*branches[0], *branches[1]], token)
    tex.stream.push_expansion(branches[not holds], token)
    return None


def _look_ahead(tex: Expander, token: Token) -> None:
    wanted = "*" if token.text == r"\@ifstar" else spelled(tex.stream.argument())
    present, absent = tex.stream.argument(), tex.stream.argument()
    found = tex.stream.take("*") if token.text == r"\@ifstar" else tex.stream.peek() == wanted
    tex.stream.push_expansion(present if found else absent, token)


def _branch(tex: Expander, token: Token) -> Token | None:
    test = _PRIMITIVES.get(token.text)
    if token.text == r"\unless" and (following := tex.stream.single()):
        test = _negated(_PRIMITIVES.get(str(tex.meaning(following.text)), lambda _: None))
    holds = test(tex) if test else None
    if holds is None:
        return _unknown(tex, _branches(tex, token), token)
    tex.open_conditionals += holds or _skip(tex, token, r"\else")[1] != r"\fi"
    return None


def _case(tex: Expander, token: Token) -> Token | None:
    value, reached = tex.number(), r"\or"
    if value is None:
        return _unknown(tex, _branches(tex, token), token)
    while value and reached == r"\or":
        value, reached = value - 1, _skip(tex, token, r"\or", r"\else")[1]
    tex.open_conditionals += reached != r"\fi"
    return None


def _close(tex: Expander, token: Token) -> None:
    if tex.open_conditionals and token.text != r"\fi":
        _skip(tex, token)
    tex.open_conditionals = max(0, tex.open_conditionals - 1)


def _skip(tex: Expander, start: Token, *stops: str, in_macro: bool = False) -> tuple[list[Token], str]:
    """The tokens up to one of the stops or \\fi, and which of those it was."""
    depth, passed = 0, list[Token]()
    while (tex.stream.in_expansion or not in_macro) and (token := tex.stream.next()):
        meaning = tex.meaning(token.text)
        if token.kind == "command" and not isinstance(meaning, Macro):
            name = token.text if isinstance(meaning, InDoubt) else meaning
            if not depth and name in (*stops, r"\fi"):
                return passed, name
            is_declared = bool(passed) and passed[-1].text == r"\newif"
            depth += (not is_declared and _needs_fi(tex, name)) - (name == r"\fi")
        passed.append(token)
    if in_macro:
        return passed, r"\fi"
    raise ZrpsymError(f"{start.place}: {start.text} has no \\fi")


def _branches(tex: Expander, start: Token) -> list[Token]:
    """A conditional from the depths of a class ends with its macro, whatever the count of \\fi says."""
    is_deep = tex.stream.in_expansion and ("@" in start.text or start.text in _OF_LAYOUT)
    return _skip(tex, start, in_macro=is_deep)[0]


def _needs_fi(tex: Expander, name: str) -> bool:
    if name in tex.actions:
        return name in _PRIMITIVES or name == r"\ifcase"
    return name.startswith(r"\if") and looks_conditional(name) and tex.stream.peek() != "{"


def looks_conditional(name: str) -> bool:
    return bool(_LOOKS_CONDITIONAL.fullmatch(name))


def unknown_conditional(tex: Expander, token: Token) -> Token | None:
    """One of a package or a class that is not known here, or a switch that is in doubt."""
    has_fi = _needs_fi(tex, token.text) or isinstance(tex.meaning(token.text), InDoubt)
    return _unknown(tex, _branches(tex, token) if has_fi else tex.stream.groups(), token)


def _newif(tex: Expander, token: Token) -> None:
    name = spelled(tex.stream.argument())
    tex.define(name, r"\iffalse")
    for value in ("true", "false"):
        body = tuple(token._replace(text=text) for text in (r"\let", name, rf"\if{value}"))
        tex.define(f"\\{name[3:]}{value}", Macro((), body))


ACTIONS: dict[str, Action] = {
    **dict.fromkeys([*_PRIMITIVES, r"\unless"], _branch),
    **dict.fromkeys(_CHOICES, _choose),
    **dict.fromkeys([r"\else", r"\or", r"\fi"], _close),
    **dict.fromkeys([r"\@ifstar", r"\@ifnextchar"], _look_ahead),
    r"\ifcase": _case,
    r"\newif": _newif,
}
