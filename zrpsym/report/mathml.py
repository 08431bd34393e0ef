"""LaTeX as MathML, with the spacing that TeX would give it in a browser that knows only MathML Core."""

from __future__ import annotations

import re
from functools import lru_cache
from html import escape
from xml.etree.ElementTree import Element, fromstring, tostring

from latex2mathml.converter import convert

_RESPELT = {
    r"\changed{": r"\class{changed}{",
    r"\mathrm{e}": r"\text{e}",
    r"\mathrm{d}": r"\text{d}",
    ":=": "≔",
    "*": r"\ast ",
    "~": " ",
}
_SIGNS, _RELATIONS = set("+−±∓"), set("=<>≤≥≠≡≈∼∝→≔,")
_OPENING, _CLOSING = set("([{⟨"), set(")]}⟩")
_TIGHT = {*"/|∗∂′!.", *_OPENING, *_CLOSING}
_ACCENTS = {"^": "\u02c6", "~": "\u02dc"}
_SCRIPTED = ("msub", "msup", "msubsup", "munder", "munderover")
_ROWS = ("mrow", "mstyle", "msqrt", "mtd")


@lru_cache(maxsize=4096)
def mathml(latex: str, display: bool = False) -> str:
    """A formula that cannot be converted is shown as its source."""
    source = latex
    for old, new in _RESPELT.items():
        source = source.replace(old, new)
    try:
        converted = convert(source, display="block" if display else "inline")
        root = fromstring(re.sub(r' xmlns="[^"]*"', "", converted, count=1))
    except Exception:  # the converter's errors have no common base
        return f"<code>{escape(latex)}</code>"
    for element in list(root.iter()):
        _mend(element)
    for element in list(root.iter()):
        if element.tag in _ROWS:
            _space(element)
    root.attrib = {"displaystyle": "true"} if display else {}
    return tostring(root, encoding="unicode", short_empty_elements=False)


def _mend(element: Element) -> None:
    if (element.text or "").startswith("\\"):  # a delimiter after \big is left as it was typed
        element.text = "".join(fromstring(convert(element.text or "")).itertext())
    symbol = element.text or ""
    if element.tag == "mi" and symbol in _OPENING | _CLOSING:
        element.tag, element.attrib = "mo", {"stretchy": "false"}
    if element.tag == "mo" and symbol.isalpha() and len(symbol) > 1:
        element.tag = "mi"
    if element.tag == "mo" and symbol in _TIGHT:
        element.attrib |= {"lspace": "0", "rspace": "0"}
    if element.tag == "mi" and re.fullmatch("[Α-Ω]", symbol):
        element.set("mathvariant", "normal")
    if symbol == "′":
        element.set("class", "prime")
    if element.tag in _SCRIPTED:
        _mend_scripts(element)
    if element.tag == "mover" and element[1].text in _ACCENTS:
        element.set("accent", "true")
        element[1].attrib = {"stretchy": "false"}
        element[1].text = _ACCENTS[element[1].text or ""]


def _mend_scripts(element: Element) -> None:
    """Scripts are set close. A big bracket keeps its size only in a row that holds something else."""
    for operator in (found for script in element[1:] for found in script.iter("mo")):
        operator.attrib |= {"lspace": "0", "rspace": "0"}
    if element[0].get("minsize"):
        row = Element("mrow")
        row.extend([element[0], Element("mi")])
        element[0] = row


def _space(row: Element) -> None:
    """A sign that follows no term is set close, and the name of a function is set apart."""
    for before, element in zip([None, *row], row, strict=False):
        follows_term = before is not None and before.text not in _RELATIONS | _OPENING | _SIGNS
        if element.text in _SIGNS and not follows_term:
            element.set("form", "prefix")
        elif element.text in _SIGNS:
            element.set("form", "infix")
        elif follows_term and _is_function(element):
            element.set("class", "apart")
        if before is not None and _is_function(before) and not "".join(element.itertext()).startswith(("(", "[")):
            element.set("class", f"{element.get('class', '')} apart".strip())


def _is_function(element: Element) -> bool:
    name = element[0] if element.tag in _SCRIPTED else element
    return name.tag == "mi" and len(name.text or "") > 1
