"""Filling the templates. Whatever a template prints is escaped for its format, unless it is `Markup`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from zrpsym.report.document import STAMP
from zrpsym.report.text import Span, plain, text

#: Braces belong to LaTeX, so its templates use angle brackets.
ANGLES = {
    "block_start_string": "<%",
    "block_end_string": "%>",
    "variable_start_string": "<<",
    "variable_end_string": ">>",
    "comment_start_string": "<#",
    "comment_end_string": "#>",
}


def environment(written: Callable[[Span], str], **syntax: Any) -> Environment:
    """Templates that print strings, numbers and running text through `written`."""

    def finalize(value: Any) -> Markup:
        if isinstance(value, Markup):
            return value
        return Markup("".join(map(written, text(str(value) if isinstance(value, int) else value))))

    templates = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        finalize=finalize,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **syntax,
    )
    templates.globals["stamp"] = STAMP
    templates.filters |= {"kind": lambda block: type(block).__name__.lower(), "plain": plain}
    templates.filters["mark"] = lambda verdict: Span("mark", verdict)
    return templates
