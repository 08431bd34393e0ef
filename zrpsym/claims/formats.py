"""Results for machines: JUnit XML, and annotations for GitHub Actions."""

from __future__ import annotations

import re
from collections.abc import Iterator
from xml.etree import ElementTree

from zrpsym.verdict.record import Result, Results

_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def label(result: Result) -> str:
    number = result.number or result.equation
    return f"Eq. ({number})" if number else result.id


def details(result: Result) -> Iterator[tuple[str, str]]:
    """What there is to say beyond the verdict, as (heading, text)."""
    repair = f" ({result.repair})" if result.repair else ""
    entries = {
        "read as": result.means,
        "with": ", ".join(map(str, result.setting)),
        "conditions": ", ".join(map(str, result.conditions)),
        "counterexample": result.counterexample,
        "correction": result.correction and f"{result.correction}{repair}",
        "reason": result.reason,
        "note": result.note,
        "later results": result.affects,
    }
    return ((heading, str(text)) for heading, text in entries.items() if text)


def explanation(result: Result) -> str:
    return "\n".join([result.statement, *(f"{heading}: {text}" for heading, text in details(result))])


def junit(results: Results, strict: bool = False, unchecked_fails: bool = False) -> str:
    """One test case for each claim. What is neither proved nor a fault, such as a known erratum, counts as skipped."""
    suite = ElementTree.Element("testsuite", name="zrpsym", tests=str(len(results.claims)))
    for result in results.claims:
        place = {"file": result.file, "line": result.line, "classname": result.section or result.file or "zrpsym"}
        attributes = {key: _xml_text(str(value)) for key, value in {"name": result.id, **place}.items() if value}
        case = ElementTree.SubElement(suite, "testcase", attributes)
        status = 2 if unchecked_fails and result.verdict == "unchecked" else result.status(strict)
        if status or result.verdict != "proved":
            tag = "skipped" if not status else "failure" if status == 1 else "error"
            message = f"{label(result)}: {result.verdict}" + (", a known erratum" if result.as_recorded else "")
            ElementTree.SubElement(case, tag, message=_xml_text(message)).text = _xml_text(explanation(result))
    for key, tag in (("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
        suite.set(key, str(len(suite.findall(f"testcase/{tag}"))))
    root = ElementTree.Element("testsuites")
    root.append(suite)
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + ElementTree.tostring(root, encoding="unicode") + "\n"


def _xml_text(text: str) -> str:
    return _NOT_XML.sub("\ufffd", text)


def github(results: Results, strict: bool = False) -> str:
    """A workflow command for each claim that needs attention."""
    lines = []
    for result in results.claims:
        if result.status(strict) or result.verdict in ("refuted", "unchecked"):
            level = "error" if result.status(strict) else "notice"
            place = {"file": result.file, "line": result.line, "title": f"{label(result)}: {result.verdict}"}
            properties = ",".join(f"{key}={_escaped(str(value), ':,')}" for key, value in place.items() if value)
            lines.append(f"::{level} {properties}::{_escaped(explanation(result))}\n")
    return "".join(lines)


def _escaped(text: str, also: str = "") -> str:
    return "".join(f"%{ord(c):02X}" if c in "%\r\n" + also else c for c in text)
