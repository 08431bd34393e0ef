"""Exported quantities as functions in Python, C and Mathematica."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import NamedTuple
from zlib import crc32

from zrpsym.deriving.documents import Exported
from zrpsym.deriving.languages import MATHEMATICA, PYTHON, C, Language
from zrpsym.deriving.rounding import steadied
from zrpsym.errors import ZrpsymError
from zrpsym.terms.expr import Applied, Binder, Expr, Symbol
from zrpsym.terms.trees import name_of, substitute, transform
from zrpsym.zrp.model import model

_C_FILE = """#ifndef {guard}
#define {guard}

#include <math.h>{libraries}

#if defined(__INCLUDE_LEVEL__) && __INCLUDE_LEVEL__
#define ZRPSYM_LINKAGE static inline
#else
#define ZRPSYM_LINKAGE
#endif

{functions}

#undef ZRPSYM_LINKAGE
#endif"""


class _Function(NamedTuple):
    name: str
    parameters: list[str]
    steps: list[tuple[str, Expr]]
    value: Expr


def source(entries: list[Exported], language: str, skip: bool = False) -> str:
    """One function for each quantity, of the parameters that it depends on. `skip` leaves out what cannot be one."""
    spoken, write = _LANGUAGES[language]
    functions = []
    for entry in entries:
        with suppress(*[ZrpsymError] * skip):
            function = _function(entry, in_floats=spoken is not MATHEMATICA)
            _require_distinct([*function.parameters, *dict(function.steps)], spoken)
            remarks = (spoken.comment.format(_harmless(remark)) for remark in entry.remarks)
            functions.append("\n".join([*remarks, write(function)]))
    if spoken is PYTHON:
        libraries = "\n\nimport mpmath" * any("mpmath." in text for text in functions)
        return "\n\n\n".join([f"import math{libraries}", *functions])
    text = "\n\n".join(functions)
    if spoken is MATHEMATICA:
        return text
    libraries = "\n#include <gsl/gsl_sf.h>" * ("gsl_sf_" in text)
    return _C_FILE.format(guard=f"ZRPSYM_{crc32(text.encode()):08X}", libraries=libraries, functions=text)


def _require_distinct(names: list[str], language: Language) -> None:
    seen: dict[str, str] = {}
    for name in names:
        if (other := seen.setdefault(language.name(name), name)) != name:
            raise ZrpsymError(f"{other} and {name} would both be {language.name(name)} in {language.title}")


def _harmless(remark: str) -> str:
    """Text that cannot end a comment, or begin another, in any of the languages."""
    return re.sub(r"(?<=[(/])\*|\*(?=[)/])", " * ", " ".join(remark.split()))


def _function(entry: Exported, in_floats: bool) -> _Function:
    """Symbols become local variables; functions and sequences are written out where they are used."""
    if not entry.trees:
        raise ZrpsymError(f"{entry.key} is a claim, and only a quantity can be exported as code")
    solved = model(entry.case)
    inlined: dict[str, tuple[Expr, Expr]] = {}

    def rule(node: Expr) -> Expr:
        if isinstance(node, Applied) and name_of(node) in inlined:
            head, body = inlined[name_of(node)]
            return substitute(body, dict(zip(map(name_of, head.args), node.args, strict=True)))
        if isinstance(node, (Applied, Binder)):
            is_of_rates = isinstance(node, Applied)
            cause = "it depends on arbitrary rates or functions" if is_of_rates else f"it still holds a {node.label}"
            raise ZrpsymError(f"{entry.key} cannot be exported as code: {cause}")
        return node

    for head, form in entry.trees:
        inlined[name_of(head)] = head, transform(form, rule)
    forms = [(name, form) for name, (left, form) in inlined.items() if isinstance(left, Symbol) or left is head]
    if in_floats:
        forms = [(name, steadied(form, solved.generic_domain)) for name, form in forms]
    *steps, (_, value) = forms
    free = frozenset[str]().union(*(form.symbols for _, form in forms)) - {name for name, _ in steps}
    ordered = [*map(name_of, head.args), *solved.parameters, *sorted(free)]
    return _Function(entry.key, [name for name in dict.fromkeys(ordered) if name in free], steps, value)


def _python(function: _Function) -> str:
    head = f"def {PYTHON.name(function.name)}({', '.join(map(PYTHON.name, function.parameters))}):"
    lines = [f"{PYTHON.name(name)} = {PYTHON.text(value)}" for name, value in function.steps]
    return "\n    ".join([head, *lines, f"return {PYTHON.text(function.value)}"])


def _c(function: _Function) -> str:
    """A name that a header may have taken, as <complex.h> takes I, is only a second name, given where it is free."""
    names = list(map(C.name, function.parameters))

    def defined(name: str, *lines: str) -> str:
        parameters = ", ".join(f"double {parameter}" for parameter in names) or "void"
        return "\n    ".join([f"ZRPSYM_LINKAGE\ndouble {name}({parameters})\n{{", *lines]) + "\n}"

    steps = [f"const double {C.name(name)} = {C.text(value)};" for name, value in function.steps]
    text = defined(C.name(function.name), *steps, f"return {C.text(function.value)};")
    if function.name == "I":
        text += "\n\n#ifndef I\n" + defined("I", f"return {C.name('I')}({', '.join(names)});") + "\n#endif"
    return text


def _mathematica(function: _Function) -> str:
    name, text = MATHEMATICA.name, MATHEMATICA.text
    head = f"{name(function.name)}[{', '.join(name(parameter) + '_' for parameter in function.parameters)}]"
    if not function.steps:
        return f"{head} := {text(function.value)}"
    lines = [f"{name(local)} = {text(value)};" for local, value in function.steps]
    opening = f"{head} := Module[{{{', '.join(name(local) for local, _ in function.steps)}}},"
    return "\n  ".join([opening, *lines, text(function.value)]) + "\n]"


_LANGUAGES = {"python": (PYTHON, _python), "c": (C, _c), "mathematica": (MATHEMATICA, _mathematica)}
