"""A document as LaTeX, for pdflatex with the packages of a basic TeX Live."""

from __future__ import annotations

import re
import unicodedata

from zrpsym.report.document import MARKS, Document
from zrpsym.report.rendering import ANGLES, environment
from zrpsym.report.text import Span
from zrpsym.syntax.writer import typeset

_SPECIAL = {
    **{character: "\\" + character for character in "#$%&_{}"},
    **{character: f"{{{character}}}" for character in "[]*<>"},  # these could be read as options or ligatures
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "`": r"\textasciigrave{}",
    "'": r"\textquotesingle{}",
}
#: The letters of the AMS Cyrillic font, from the positions 0, 65 and 97 on.
_CYRILLIC = {
    0: "ЊЉЏЭІЄЂЋњљџэієђћЮЖЙЁѴѲЅЯюжйёѵѳѕя",
    65: "АБЦДЕФГХИЈКЛМНОПЧРСТУВЩШЫЗ   ЬЪ",
    97: "абцдефгхијклмнопчрстувщшыз   ьъ",
}
#: Greek letters that look like Latin ones, and symbols that no formula is read with.
_SYMBOLS = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)) | {
    symbol: f"\\{command}"
    for symbol, command in re.findall(
        r"(\S)(\w+)",
        "ςvarsigma ℏhbar ↔leftrightarrow ↗nearrow ↘searrow ↦mapsto ⇒Rightarrow ⇔Leftrightarrow ⟶longrightarrow ∃exists "
        "∇nabla ∘circ ∥parallel ∮oint ≅cong ≪ll ≫gg ≲lesssim ≳gtrsim ⊕oplus ⊤top ⊥perp ⋮vdots ⋱ddots ≤leq ≥geq ≠neq "
        "∉notin ⊂subset ⊆subseteq ∪cup ∩cap ∅emptyset ∧wedge ∨vee ✓checkmark",
    )
}
_MARKS = MARKS | {"proved": r"$\checkmark$", "refuted": r"$\boldsymbol{\times}$"}
#: A longer word may be broken anywhere, so that it stays within the margin.
_LONGEST_WORD = 24
#: pdflatex reads a line into a buffer of limited size.
_LONGEST_LINE = 2000


def latex(document: Document) -> str:
    """The source keeps each character as it is, and its preamble says how to print those that LaTeX may not know."""
    templates = environment(_written, **ANGLES)
    body = templates.get_template("body.tex").render(document=document)
    body = re.sub(rf"^(.{{{_LONGEST_LINE}}}.*)", lambda line: _folded(line[0]), body, flags=re.MULTILINE)
    rare = [(c, f"{ord(c):04X}", _stand_in(c)) for c in sorted(set(body)) if not c.isascii()]
    return templates.get_template("preamble.tex").render(rare=rare) + body


def _written(span: Span) -> str:
    if span.kind == "math":
        return rf"\fit{{0.8\linewidth}}{{${span.content}$}}" if span.is_wide else f"${span.content}$"
    if span.kind == "mark":
        return rf"\textcolor{{{span.content}}}{{{_MARKS[span.content]}}}"
    content = _escaped(span.content, span.kind == "code")
    if span.kind == "link":
        return rf"\hyperref[{span.target}]{{{content}}}"
    command = {"code": r"\code", "label": r"\term", "verdict": r"\verdict"}.get(span.kind)
    return f"{command}{{{content}}}" if command else content


def _escaped(content: str, code: bool) -> str:
    def word(found: re.Match[str]) -> str:
        letters = [_SPECIAL.get(character, character) for character in found[0]]
        rare = sum(character > "\u2e7f" for character in found[0])  # each is as wide as a word
        joint = r"\anywhere{}" if len(letters) + 6 * rare > _LONGEST_WORD and not _has_joints(found[0]) else ""
        return re.sub(r"(?<=[-,])(?=[-,])", "{}", joint.join(letters))

    escaped = re.sub(r"\S+", word, unicodedata.normalize("NFC", content))
    return escaped if code else re.sub(r"\b(Eqs?\.|Figs?\.|Figure|[Ss]ection) (?=[(\d]|$)", r"\1~", escaped)


def _has_joints(word: str) -> bool:
    return word.isascii() and max(map(len, word.split("-"))) < _LONGEST_WORD


def _folded(line: str) -> str:
    return re.sub(r"(.{500,}?)(?: |(?<=\\anywhere\{\})())", lambda at: at[1] + ("\n" if at[2] is None else "%\n"), line)


def _stand_in(character: str) -> str:
    """A Cyrillic or Greek letter, a symbol, a letter without its accents, or else the number of the character."""
    parts = unicodedata.normalize("NFKD", character)
    letters = "".join(part for part in parts if not unicodedata.combining(part))
    for form in (character, letters) if letters.isalnum() else (character,):
        for start, row in _CYRILLIC.items():
            if len(form) == 1 and form in row:
                return rf"\cyrillic{{{start + row.index(form)}}}"
        if form.isascii():
            return form
        if formula := _SYMBOLS.get(form) or typeset(form):
            return rf"\ensuremath{{{formula}}}"
    return rf"\codepoint{{{ord(character):04X}}}"
