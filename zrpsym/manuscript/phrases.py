"""Aliases for notation that is more than a name, such as \\langle x \\rangle or \\mathbb{E}[T]."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from functools import lru_cache

from zrpsym import limits
from zrpsym.errors import ZrpsymError
from zrpsym.syntax.reader import read_name

_SIGN = re.compile(r"\\[a-zA-Z]+|\\.|\S")
_UNSEEN = re.compile(r"[{}]|\\(left|right|[Bb]igg?[lr]?|[,;! ])")
_DOTTED = re.compile(
    r"\\(?P<dots>d?dot)(?![a-z])\s*(\{(?P<braced>[^{}]+)\}|(?P<bare>\\[a-zA-Z]+|[a-zA-Z]))(?!\s*_)(?P<call>\(\w\))?"
)
_BRACED_LETTER = re.compile(r"(?<![}\w^_])\{\\mathbb\s*\{?([EP])\}?\}(?=\s*(\\(left|[Bb]igg?l?))?[(\[])")
_IS_ATOM = re.compile(r"\\?[a-zA-Z]+([_^]?(\{[^{}]*\}|\([^()]*\))|_[a-zA-Z0-9]+|')*")


@lru_cache(maxsize=1024)
def _is_name(text: str) -> bool:
    try:
        return not read_name(text).endswith("_hat")
    except ZrpsymError:
        return False


def split_aliases(aliases: Mapping[str, str]) -> tuple[dict[str, str], dict[str, str]]:
    """Those from name to name, which the reader applies, and all others."""
    names = {written: meant for written, meant in aliases.items() if _is_name(written) and _is_name(meant)}
    return names, {written: meant for written, meant in aliases.items() if written not in names}


def without_dots(text: str, moves_in_time: Callable[[str], bool]) -> str:
    """With Newton's dots as derivatives, on the names that are known to depend on t."""

    def derivative(found: re.Match[str]) -> str:
        name, order = found["braced"] or found["bare"], len(found["dots"]) - 2
        if not _is_name(name) or not moves_in_time(read_name(name)):
            return found.group()
        if found["call"]:
            return f" {name}{chr(39) * order}{found['call']}"
        return rf"\frac{{d^2 {name}}}{{dt^2}}" if order == 2 else rf"\frac{{d {name}}}{{dt}}"

    return _DOTTED.sub(derivative, text)


def unbraced(text: str) -> str:
    """A macro for an expectation leaves braces around its letter, which would part it from its bracket."""
    return _BRACED_LETTER.sub(r"\\mathbb{\1}", text)


def rephrased(text: str, phrases: Mapping[str, str]) -> str:
    """The text with each phrase replaced, the longest first. Spaces, braces and the size of brackets do not matter."""
    if not phrases:
        return text
    limits.FORMULA_LENGTH.check(len(text))
    signs = _visible(text)
    patterns = sorted((([s.group() for s in _visible(k)], v) for k, v in phrases.items()), key=lambda p: -len(p[0]))
    parts, at, done = [], 0, 0
    while at < len(signs):
        for pattern, meant in patterns:
            found = signs[at : at + len(pattern)]
            is_match = pattern and pattern == [sign.group() for sign in found]
            if is_match and (span := _balanced(text, found[0].start(), found[-1].end(), done)):
                is_atom = not meant or _IS_ATOM.fullmatch(meant)
                parts += [text[done : span[0]], f" {meant} " if is_atom else f"({meant})"]
                at, done = at + len(pattern) - 1, span[1]
                break
        at += 1
    return "".join([*parts, text[done:]]).strip()


def _visible(text: str) -> list[re.Match[str]]:
    return [sign for sign in _SIGN.finditer(text) if not _UNSEEN.fullmatch(sign.group())]


def _balanced(text: str, start: int, end: int, done: int) -> tuple[int, int] | None:
    """The span, widened over its own sizes and closing braces; None if it is only a part of something."""
    if size := re.search(r"\\(left|[Bb]igg?l?)\s*$", text[max(done, start - 12) : start]):
        start -= len(size.group())
    depth = 0
    for sign in _SIGN.findall(text, start, end):
        depth += (sign == "{") - (sign == "}")
        if depth < 0:
            return None
    closing = re.compile(r"(\s*\})" + f"{{{depth}}}").match(text, end)
    if not closing or text[closing.end() :].lstrip()[:1] in ("_", "'") or text[:start].rstrip()[-1:] == "_":
        return None
    return start, closing.end()
