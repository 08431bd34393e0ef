"""Whether a link defines a name, and which."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import NamedTuple

from zrpsym.errors import ZrpsymError
from zrpsym.manuscript.definitions import Definition, Definitions, Reading, name_of
from zrpsym.manuscript.scopes import Entry
from zrpsym.terms.expr import Expr

_DIRECTED = (":=", "=:", r"\coloneqq", r"\coloneq", r"\eqqcolon", r"\eqcolon")
_ANNOUNCES = re.compile(r"\b(define|defining|defined (as|by)|denote|denoting|abbreviation)\b", re.IGNORECASE)
_EXPLAINS = re.compile(r"\b(where|with|here)\b", re.IGNORECASE)


class _Head(NamedTuple):
    node: Expr
    text: str
    body: str
    is_new: bool


def is_marked(entry: Entry) -> bool:
    """Whether a comment says of this very link that it is a definition."""
    is_meant = entry.is_singled_out and (not entry.position or entry.is_link_singled_out)
    return entry.meaning.treatment == "define" and entry.is_claimed and is_meant


def may_define(entry: Entry) -> bool:
    if entry.meaning.treatment not in ("", "check", "define") or entry.link.op not in ("=", ":=", "=:"):
        return False
    is_announced = not entry.meaning.treatment and _ANNOUNCES.search(entry.maths.lead)  # "We define f by ..."
    is_first = bool(entry.meaning.treatment == "define" or is_announced) and entry.is_claimed and not entry.position
    return entry.link.op != "=" or is_first or is_marked(entry)


def follows_its_use(entry: Entry) -> bool:
    """As in "..., where b := 2a"."""
    return entry.chain.explains or entry.is_link_singled_out or bool(_EXPLAINS.search(entry.maths.lead))


def definition_in(entry: Entry, reading: Reading, made: Definitions) -> Definition | None:
    """The definition that a link makes, if it `may_define`. Only a marked one replaces a model's name."""
    head, context, marked = _head(entry, reading), reading.context, is_marked(entry)
    name = name_of(head.node) if head else ""
    if head and not marked and (name in context.model_names or name in context.meant):
        return None
    if head and not marked and entry.link.op == "=" and not head.is_new:
        return None
    if head and entry.is_repeated and not entry.chain.cases:
        made.forget(name)
        raise ZrpsymError("a definition in several parts is not carried forward; write it with `cases`")
    try:
        definition = _definition(head, entry, reading, made)
    except ZrpsymError:
        made.forget(name)
        raise
    if marked and not definition:
        raise ZrpsymError("a definition has a name, f(x) or w_k on one side, and does not refer to itself")
    return definition and replace(definition, overrides=marked and name in context.model_names)


def tentative_definition(entry: Entry, reading: Reading, made: Definitions) -> Definition | None:
    """The definition that a link with a plain = would make."""
    head = _head(entry, reading) if entry.link.op == "=" else None
    return _definition(head, entry, reading, made) if head and head.is_new else None


def _definition(head: _Head | None, entry: Entry, reading: Reading, made: Definitions) -> Definition | None:
    if head is None:
        return None
    body, conditions = (entry.chain.cases, ()) if entry.chain.cases else (head.body, entry.chain.conditions)
    definition = reading.definition(head.node, head.text, body, reading.conditions(conditions).read)
    return None if definition.name in made.behind(definition.names, reading.context)[1] else definition


def _head(entry: Entry, reading: Reading) -> _Head | None:
    link, context = entry.link, reading.context
    sides = [(link.lhs, link.rhs), (link.rhs, link.lhs)][:: -1 if link.op == "=:" else 1]
    is_one_way = link.relation in _DIRECTED or (link.op == "=" and not is_marked(entry))
    heads = []
    for text, body in sides[:1] if is_one_way else sides:
        if node := reading.head(text):
            name = name_of(node)
            heads.append(_Head(node, text, body, name not in context.defined and name not in context.model_names))
    return next((head for head in heads if head.is_new), heads[0] if heads else None)
