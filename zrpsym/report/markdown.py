"""Blocks as Markdown, for GitHub and for Jupyter."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache, partial

from jinja2 import Template
from markupsafe import Markup

from zrpsym.report.document import Block
from zrpsym.report.rendering import environment
from zrpsym.report.text import Span

_ENTITIES = {
    **{character: "\\" + character for character in "`*_[]#|~!"},
    **{"&": "&amp;", "<": "&lt;", ">": "&gt;"},
    # MathJax looks for formulas in the finished page, but not across a tag.
    **{character: f"<span>&#{ord(character)};</span>" for character in "$\\"},
}
#: Commands for the characters that Markdown or HTML would take for their own.
_RESPELT = {r"\|": r"\Vert ", "|": r"\vert ", "<": r"\lt ", ">": r"\gt ", "*": r"\ast "}


def markdown(blocks: Iterable[Block], github: bool = False) -> str:
    """GitHub has delimiters of its own, which keep Markdown out of a formula."""
    written = _template(github).render(blocks=blocks, github=github)
    return re.sub(r"\n{3,}", "\n\n", written).strip()


@cache
def _template(github: bool) -> Template:
    templates = environment(partial(_written, github=github))
    templates.filters["formula"] = lambda line: Markup(_formula(line))
    return templates.get_template("blocks.md")


def _written(span: Span, github: bool) -> str:
    if span.kind == "math":
        return f"$`{_formula(span.content)}`$" if github else f"${_formula(span.content)}$"
    if span.kind == "code" and re.fullmatch(r"[-\w .,:=/()]+", span.content):
        return f"`{span.content}`"
    content = "".join(_ENTITIES.get(character, character) for character in span.content)
    content = re.sub(r"^(\s*\d*)([-+]|(?<=\d)[.)])(?=\s|$|-)", r"\1\\\2", content)  # or it could start a list
    return f"<code>{content}</code>" if span.kind == "code" else content


def _formula(latex: str) -> str:
    for old, new in _RESPELT.items():
        latex = latex.replace(old, new)
    return latex.replace(r"\changed{", r"{\color{red} ").strip()
