"""The commands that define macros and environments."""

from __future__ import annotations

import re

from zrpsym.manuscript.tex import macros
from zrpsym.manuscript.tex.expander import Action, Expander, InDoubt, Meaning
from zrpsym.manuscript.tex.macros import Macro, Parameter
from zrpsym.manuscript.tex.tokens import Token, spelled
from zrpsym.syntax.alphabet import ACCENTS, BUILT_IN, words

_RESTYLED = re.compile(
    r"\\(begin|end|label|tag|nonumber|notag|title|chapter|(sub)*section|input|include|\\|left|right|frac|(eq)?ref|cite"
    r"|usepackage|newtheorem|(front|main|back)matter|(ref)?stepcounter|setcounter|numberwithin|text|@startsection"
    r"|maketitle|author|date|thanks|address|affiliation|caption|footnote|item|bibitem|bibliography|tableofcontents"
    r"|(end)?(abstract|thebibliography|equation|eqnarray|align|gather|multline|document|subequations|cases|array|split"
    r"|figure|table)\*?)"
)
_STANDARD = words(r"\frac \sqrt \text \mathrm \eqref \operatorname \boldsymbol \mathbb \pdfoutput \section \url \href")
_VERBS = ("New", "Renew", "Provide", "Declare")


def is_restyled(name: str) -> bool:
    """Classes and packages rewrite these from TeX's depths, and what they mean here stays the same."""
    return bool(_RESTYLED.fullmatch(name))


def is_defined(tex: Expander, name: str) -> bool:
    if (meaning := tex.meaning(name)) != name:
        return not isinstance(meaning, str) or (meaning != r"\relax" and _is_built_in(tex, meaning))
    return name != r"\relax" and _is_built_in(tex, name)


def _is_built_in(tex: Expander, name: str) -> bool:
    return name in tex.actions or name in _STANDARD or name in ACCENTS or name[1:] in BUILT_IN


def _define(tex: Expander, name: str, meaning: Meaning, everywhere: bool = False) -> None:
    if is_restyled(name) and not tex.depth and (tex.styles or _is_obscure(tex, name, meaning)):
        tex.is_global = False
    elif name.startswith("\\"):
        tex.define(name, meaning, everywhere)


def _is_obscure(tex: Expander, name: str, meaning: Meaning) -> bool:
    body = [token.text for token in meaning.body] if isinstance(meaning, Macro) else [str(meaning)]
    is_internal = any(text[0] == "\\" and "@" in text and not is_defined(tex, text) for text in body)
    return is_internal or name in (r"\left", r"\right", r"\label", r"\ref", r"\eqref", r"\cite", r"\title", "\\\\")


def _name(tex: Expander) -> str:
    tex.stream.take("*")
    return spelled(tex.stream.argument())


def _def(tex: Expander, token: Token) -> None:
    name, macro = spelled(tex.stream.argument()), macros.read_def(tex.stream)
    if token.text in (r"\edef", r"\xdef"):
        is_global, macro = tex.is_global, macro._replace(body=tuple(tex.expanded(list(macro.body))))
        tex.is_global = is_global
    _define(tex, name, macro, everywhere=token.text in (r"\gdef", r"\xdef"))


def _parameters(tex: Expander, token: Token) -> tuple[Parameter, ...] | None:
    read = macros.read_lettered_parameters if "Document" in token.text else macros.read_counted_parameters
    return read(tex.stream)


def _unknown_arguments(name: str, token: Token) -> InDoubt:
    return InDoubt(f"{name}, defined at {token.place}, takes a kind of argument that is not followed")


def _newcommand(tex: Expander, token: Token) -> None:
    name, parameters, body = _name(tex), _parameters(tex, token), tuple(tex.stream.argument())
    if "rovide" not in token.text or not is_defined(tex, name):
        _define(tex, name, _unknown_arguments(name, token) if parameters is None else Macro(parameters, body))


def _newenvironment(tex: Expander, token: Token) -> None:
    name, parameters, start = _name(tex), _parameters(tex, token), tex.stream.argument()
    if parameters is None:
        tex.stream.argument()
        _define(tex, f"\\{name}", _unknown_arguments(name, token))
        return
    whole = Parameter("b", (token._replace(kind="text", text=name),))
    if token.text.endswith("Environ"):  # its body is called \BODY
        parameters = (*parameters, whole)
        call = [token._replace(kind="mark", text="#"), token._replace(kind="text", text=str(len(parameters)))]
        start = [part for each in start for part in (call if each.text == r"\BODY" else [each])]
    end = tex.stream.optional() or [] if token.text.endswith("Environ") else tex.stream.argument()
    if any(part.text == "#" for part in end):  # it sees the arguments too
        opening, closing = (token._replace(kind="mark", text=brace) for brace in "{}")
        start = [token._replace(text=r"\def"), token._replace(text=f"\\end{name}"), opening, *end, closing, *start]
    _define(tex, f"\\{name}", Macro(tuple(whole if each.kind == "b" else each for each in parameters), tuple(start)))
    _define(tex, f"\\end{name}", Macro((), tuple(end)))


def _let(tex: Expander, command: Token) -> None:
    name = spelled(tex.stream.argument())
    tex.stream.take("=")
    while (token := tex.stream.single()) and token.kind == "space":
        pass
    if token and token.text == "{" and command.text != r"\let":
        token = next(iter(tex.stream.until("}")), None)
    if token:
        _define(tex, name, tex.meaning(token.text) if token.kind == "command" else Macro((), (token,)))


def _patch(tex: Expander, token: Token) -> None:
    name, changes = spelled(tex.stream.argument()), tex.stream.groups()
    reason = f"{token.text} changes {name} at {token.place}"
    if isinstance(tex.meaning(name), Macro) and not is_restyled(name) and changes:
        tex.define(name, InDoubt(reason))


def _opaque(tex: Expander, token: Token) -> None:
    name = _name(tex)
    tex.stream.optional()
    tex.stream.groups()
    _define(tex, name, _unknown_arguments(name, token))


def _global(tex: Expander, _: Token) -> None:
    tex.is_global = True


_COMMANDS: dict[str, Action] = {
    **dict.fromkeys(words(r"\def \gdef \edef \xdef"), _def),
    **dict.fromkeys(words(r"\newcommand \renewcommand \providecommand \DeclareRobustCommand"), _newcommand),
    **dict.fromkeys(words(r"\newrobustcmd \renewrobustcmd \providerobustcmd"), _newcommand),
    **{rf"\{verb}{kind}DocumentCommand": _newcommand for verb in _VERBS for kind in ("", "Expandable")},
    **dict.fromkeys([r"\let", r"\LetLtxMacro", *(rf"\{verb}CommandCopy" for verb in _VERBS)], _let),
    **dict.fromkeys(words(r"\patchcmd \pretocmd \apptocmd \appto \preto \gappto \g@addto@macro \xpatchcmd"), _patch),
    **dict.fromkeys(words(r"\DeclarePairedDelimiterX \DeclarePairedDelimiterXPP"), _opaque),
}
ENVIRONMENT_DEFINERS = words(r"\newenvironment \renewenvironment \NewEnviron \RenewEnviron").union(
    rf"\{verb}DocumentEnvironment" for verb in _VERBS
)
#: The commands that are followed by the name which they define.
DEFINERS = words(r"\DeclareMathOperator \DeclarePairedDelimiter \newif").union(_COMMANDS)
ACTIONS: dict[str, Action] = {**_COMMANDS, **dict.fromkeys(ENVIRONMENT_DEFINERS, _newenvironment), r"\global": _global}
