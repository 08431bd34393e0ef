"""Exported quantities as functions in Python, C and Mathematica, by SymPy's printers."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, NamedTuple

import sympy

from zrpsym.deriving.documents import Exported
from zrpsym.errors import ZrpsymError
from zrpsym.search.bridge import to_sympy
from zrpsym.terms.expr import Applied, Binder, Expr, Infinity, Symbol, symbol
from zrpsym.terms.trees import name_of, substitute, transform
from zrpsym.zrp.model import model

_PREAMBLES = {"python": "import math\n\n\n", "c": "#include <math.h>\n\n", "mathematica": ""}
#: Capitals that mean something of their own to Mathematica.
_PROTECTED = frozenset("CDEIKNO")


class _Function(NamedTuple):
    name: str
    parameters: list[str]
    steps: list[tuple[str, Any]]
    value: Any


def source(entries: list[Exported], language: str, skip: bool = False) -> str:
    """One function for each quantity, of the parameters that it depends on. `skip` leaves out what cannot be one."""
    write = {"python": _python, "c": _c, "mathematica": _mathematica}[language]
    functions = []
    for entry in entries:
        with suppress(*[ZrpsymError] * skip):
            functions.append(write(_function(entry)))
    return _PREAMBLES[language] + ("\n\n\n" if language == "python" else "\n\n").join(functions)


def _function(entry: Exported) -> _Function:
    """Symbols become local variables; functions and sequences are written out where they are used."""
    if not entry.trees:
        raise ZrpsymError(f"{entry.key} is a claim, and only a quantity can be exported as code")
    inlined: dict[str, tuple[Expr, Expr]] = {}

    def rule(node: Expr) -> Expr:
        if isinstance(node, Applied) and name_of(node) in inlined:
            head, body = inlined[name_of(node)]
            return substitute(body, dict(zip(map(name_of, head.args), node.args, strict=True)))
        if isinstance(node, (Applied, Binder)):
            raise ZrpsymError(f"{entry.key} cannot be exported as code: it depends on arbitrary rates")
        return symbol("infinity") if isinstance(node, Infinity) else node

    steps = []
    for head, form in entry.trees:
        inlined[name_of(head)] = head, transform(form, rule)
        value = to_sympy(inlined[name_of(head)][1]).subs("infinity", sympy.oo)
        steps += [(name_of(head), value)] if isinstance(head, Symbol) and head is not entry.trees[-1][0] else []
    free = {str(part) for _, step in [*steps, ("", value)] for part in step.free_symbols} - {name for name, _ in steps}
    ordered = [*map(name_of, head.args), *model(entry.case).parameters, *sorted(free)]
    return _Function(entry.key, [name for name in dict.fromkeys(ordered) if name in free], steps, value)


def _python(function: _Function) -> str:
    lines = [f"{name} = {sympy.pycode(value)}" for name, value in function.steps]
    lines.append(f"return {sympy.pycode(function.value)}")
    return "\n    ".join([f"def {function.name}({', '.join(function.parameters)}):", *lines])


def _c(function: _Function) -> str:
    def text(value: Any) -> str:
        return " ".join(sympy.ccode(value, standard="c99", math_macros={}).split())

    lines = [f"const double {name} = {text(value)};" for name, value in function.steps]
    parameters = ", ".join(f"double {name}" for name in function.parameters) or "void"
    return (
        "\n    ".join([f"double {function.name}({parameters})\n{{", *lines, f"return {text(function.value)};"]) + "\n}"
    )


def _mathematica(function: _Function) -> str:
    def text(value: Any) -> str:
        return str(
            sympy.mathematica_code(value.xreplace({s: sympy.Symbol(_camel(s.name)) for s in value.free_symbols}))
        )

    head = f"{_camel(function.name)}[{', '.join(_camel(name) + '_' for name in function.parameters)}]"
    if not function.steps:
        return f"{head} := {text(function.value)}"
    lines = [f"{_camel(name)} = {text(value)};" for name, value in function.steps]
    opening = f"{head} := Module[{{{', '.join(_camel(name) for name, _ in function.steps)}}},"
    return "\n  ".join([opening, *lines, text(function.value)]) + "\n]"


def _camel(name: str) -> str:
    """Mathematica reads an underscore as a pattern."""
    first, *rest = name.split("_")
    return "cap" * (name in _PROTECTED) + first + "".join(part.capitalize() for part in rest)
