"""A document as one HTML page, which needs no network, no other file and no script."""

from __future__ import annotations

from html import escape

from markupsafe import Markup

from zrpsym.report.document import MARKS, Document
from zrpsym.report.mathml import mathml
from zrpsym.report.rendering import environment
from zrpsym.report.text import Span


def webpage(document: Document) -> str:
    """Each picture is given by its fingerprint, which `Picture.embedded` replaces."""
    templates = environment(_written)
    templates.filters["displayed"] = lambda line: Markup(mathml(line, display=True))
    return templates.get_template("page.html").render(document=document)


def _written(span: Span) -> str:
    content = escape(span.content)
    match span.kind:
        case "math":
            return f'<span class="wide">{mathml(span.content)}</span>' if span.is_wide else mathml(span.content)
        case "code":
            return f"<code>{content}</code>"
        case "label":
            return f"<i>{content}</i>"
        case "link":
            return f'<a href="#{span.target}">{content}</a>'
        case "verdict":
            return f'<span class="verdict {content}">{content}</span>'
        case "mark":
            return f'<span class="verdict mark {content}" title="{content}">{MARKS[content]}</span>'
    return content
