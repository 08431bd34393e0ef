"""An audit as one HTML page for a referee. It needs no network, no other file and no script."""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import groupby

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from zrpsym.claims.formats import label
from zrpsym.manuscript.run import Audit
from zrpsym.report.mathml import mathml
from zrpsym.syntax.writer import typeset

_MARKUP = re.compile(r"(\$[^$\n]+\$|`[^`\n]+`|Eq\. \([^()\n]+\))")


def referee_page(audit: Audit, name: str) -> str:
    """`name` heads the page if the manuscript has no title."""
    anchors = {result.id: f"claim-{n}" for n, result in enumerate(audit.claims, 1)}
    targets = {label(result): anchors[result.id] for result in reversed(audit.claims)}
    templates = Environment(
        loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    templates.filters |= {"formula": _formula, "label": label, "prose": lambda text: _prose(text, targets)}
    return templates.get_template("referee.html").render(
        audit=audit,
        title=audit.title or name,
        anchors=anchors,
        refuted=[result for result in audit.claims if result.verdict == "refuted"],
        sections=[(section, list(run)) for section, run in groupby(audit.claims, lambda result: result.section)],
    )


def _formula(source: str, display: bool = False) -> Markup:
    """What cannot be typeset safely is shown as its source."""
    latex = typeset(source)
    return Markup(mathml(latex, display)) if latex else Markup("<code>{}</code>").format(source)


def _prose(text: str, targets: Mapping[str, str]) -> Markup:
    """A reason or a note. The lines after the first point into the source, and keep their spacing."""
    first, _, rest = text.partition("\n")
    parts = (_marked(part, targets) if n % 2 else escape(part) for n, part in enumerate(_MARKUP.split(first)))
    return Markup("").join(parts) + (Markup("<pre>{}</pre>").format(rest) if rest else "")


def _marked(part: str, targets: Mapping[str, str]) -> Markup:
    if part in targets:
        return Markup('<a href="#{}">{}</a>').format(targets[part], part)
    if part[0] == "`":
        return Markup("<code>{}</code>").format(part[1:-1])
    return _formula(part[1:-1]) if part[0] == "$" else escape(part)
