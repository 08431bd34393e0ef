"""Aliases for notation that is more than a name, such as \\langle x \\rangle or \\mathbb{E}[T]."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import lru_cache

from zrpsym import limits
from zrpsym.errors import ZrpsymError
from zrpsym.syntax.reader import read_name
from zrpsym.syntax.spelling import latex_name
from zrpsym.syntax.vocabulary import Vocabulary

_SIGN = re.compile(r"\\[a-zA-Z]+|\\.|\S")
_UNSEEN = re.compile(r"[{}]|\\(left|right|[Bb]igg?[lr]?|[,;! ])")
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


def time_derivatives(vocabulary: Vocabulary) -> dict[str, str]:
    """Newton's dots, for the functions of t alone."""
    names = [latex_name(name) for name, arguments in vocabulary.functions.items() if arguments == ("t",)]
    return {rf"{dots} {name}": name + "'" * order for name in names for order, dots in ((1, r"\dot"), (2, r"\ddot"))}


def rephrased(text: str, phrases: Mapping[str, str]) -> str:
    """The text with each phrase replaced, the longest first. Spaces, braces and the size of brackets do not matter."""
    limits.FORMULA_LENGTH.check(len(text) if phrases else 0)
    signs = _visible(text) if phrases else []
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
