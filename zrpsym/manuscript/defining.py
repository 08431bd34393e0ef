"""Whether a link gives a formula for a name, and which."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from zrpsym.errors import ZrpsymError
from zrpsym.manuscript import cues
from zrpsym.manuscript.calls import INDICES, Use, is_proper_name, uses
from zrpsym.manuscript.formulas import Formula, Formulas, key_of, names_in
from zrpsym.manuscript.reading import Reading
from zrpsym.manuscript.scopes import Entry
from zrpsym.manuscript.tex.clauses import EQUALS
from zrpsym.syntax.orders import Order
from zrpsym.terms.expr import Applied, Expr, Symbol
from zrpsym.terms.trees import name_of

_NAME_ALONE = re.compile(
    r"(\\[a-zA-Z]+\s*)?(\{[^{}]*\}|\\?[a-zA-Z]+)\s*([_^](?!(?<=\^)\{?\d)\s*(\{[^{}]*\}|\\?\w+|[-+*])\s*)*(\([^()]*\))?"
)
_FORWARDS = (":=", r"\coloneqq", r"\coloneq", "≔")


class Head(NamedTuple):
    """A name that stands alone on one side, and the text on the other."""

    node: Expr
    body: str

    @property
    def name(self) -> str:
        return key_of(self.node)

    @property
    def arguments(self) -> tuple[str, ...]:
        return tuple(each.value for each in self.node.args if isinstance(each, Symbol))


def is_marked(entry: Entry) -> bool:
    """Whether a comment says of this very link that it is a definition."""
    is_meant = entry.is_singled_out and (not entry.position or entry.is_link_singled_out)
    return entry.meaning.treatment == "define" and entry.is_claimed and is_meant


def is_explicit(entry: Entry) -> bool:
    """Whether its sign, its sentence or a comment calls it a definition."""
    treatment = entry.meaning.treatment
    if treatment not in ("", "check", "define") or entry.link.op not in EQUALS:
        return False
    is_announced = treatment == "define" or (not treatment and cues.ANNOUNCES.search(entry.maths.lead))
    return entry.link.op != "=" or is_marked(entry) or bool(is_announced and entry.is_claimed and not entry.position)


def may_define(entry: Entry) -> bool:
    return is_explicit(entry) or (entry.link.op == "=" and entry.meaning.treatment in ("", "define"))


def names_a_family(entry: Entry) -> bool:
    """Whether it may define something like Normal(x; m, s). Such a name means the same on every page."""
    found = uses(entry.link.lhs)[:1] if entry.is_claimed and not entry.position and may_define(entry) else ()
    return any(is_proper_name(use.name) and use.arguments and all(use.arguments) for use in found)


def explaining(paragraph: Sequence[Entry]) -> Iterator[tuple[Entry, Entry]]:
    """The links that may define a name just after its use, each after the first link of a sentence that used it."""
    users: dict[str, Entry] = {}
    given: set[str] = set()
    for entry in paragraph:
        link = entry.link
        own = [key for use in uses(link.rhs if link.op == "=:" else link.lhs)[:1] for key in _keys(use)]
        if may_define(entry) and own and given.isdisjoint(own):
            user = next((users[key] for key in own if key in users), None)
            if user and (entry.is_link_singled_out or (user.chain is not entry.chain and _follows_its_use(entry))):
                yield user, entry
            given.update(own[: 1 + (own[0][-1] in INDICES)] if _NAME_ALONE.fullmatch(link.lhs) else ())
        used = (key for use in (*uses(link.lhs), *uses(link.rhs)) for key in _keys(use)) if entry.is_claimed else ()
        users |= {
            key: entry for key in used if key not in users or users[key].maths.sentence is not entry.maths.sentence
        }


def _keys(use: Use) -> list[str]:
    return [use.name, *[use.stem] * bool(use.stem)]


def is_explanation(entry: Entry) -> bool:
    """As in "..., where b = 2a", or the second formula of a line."""
    first = entry.maths.chains[0]
    is_second = entry.chain is not first and entry.link.own_row is first.links[-1].own_row
    return (
        entry.chain.explains or is_second or entry.is_link_singled_out or bool(cues.EXPLAINS.search(entry.maths.lead))
    )


def _follows_its_use(entry: Entry) -> bool:
    lead = entry.maths.lead
    is_remark = entry.maths.inline and cues.INTRODUCES.search(lead) and not cues.SUPPOSES.search(lead)
    return is_explanation(entry) or is_explicit(entry) and entry.maths.inline or bool(is_remark)


def head_in(entry: Entry, reading: Reading, formulas: Formulas) -> Head | None:
    """The name that a link gives alone. One on the right must be new, unless the sign or a comment points there."""
    link, context, marked, here = entry.link, reading.context, is_marked(entry), entry.source
    left, right = (
        (node := reading.head(text)) and Head(node, body) for text, body in ((link.lhs, link.rhs), (link.rhs, link.lhs))
    )
    if link.op == "=:" or link.relation in _FORWARDS:
        left, right = right if link.op == "=:" else left, None
    reserved = set() if marked else {*context.model_names, *context.meant}
    heads = [head for head in (left, right) if head and head.name not in reserved]
    heads = [head for head in heads if is_explicit(entry) or not _is_one_value(head, formulas, entry)]
    if not is_explicit(entry) and _is_a_call(link.lhs, reading):  # n(0) = N says nothing of N
        heads = [head for head in heads if head is left]
    if entry.position and not is_explicit(entry):
        heads = [head for head in heads if head is right]
    known = {head.name for head in heads if (given := formulas.latest(head.name, here)) and not given.is_passing}
    new = [head for head in heads if head.name not in known and head.name not in context.model_names]
    new = [head for head in new if head is left or is_explicit(entry) or not formulas.is_used(head.name)]
    if left in heads and not is_explicit(entry) and not (right in new and left not in new):
        return left
    return next(iter(new or [head for head in heads if head is left or marked]), None)


def _is_a_call(text: str, reading: Reading) -> bool:
    with suppress(ZrpsymError):
        return isinstance(reading.expression(text), Applied)
    return False


def _is_one_value(head: Head, formulas: Formulas, entry: Entry) -> bool:
    """As w_0 after a formula for w_k, or as rho(L) = 1, which does not say that rho is constant."""
    if head.name != name_of(head.node):
        general = formulas.latest(name_of(head.node), entry.source)
        return bool(general and general.body and general.source.reaches(entry.source))
    earlier, written = formulas.latest(head.name, entry.source), {use.name for use in uses(head.body)}
    is_renamed = earlier is not None and bool(earlier.arguments) and earlier.arguments != head.arguments
    places = [name for name in head.arguments if name[0].isupper() or "_" in name]
    return bool(places) and not is_proper_name(head.name) and (is_renamed or not written.issuperset(places))


def formula_for(head: Head, entry: Entry, reading: Reading) -> Formula | None:
    """With no body if that cannot be read. None if the name stands on both sides."""
    is_supposed = entry.maths.inline and cues.SUPPOSES.search(entry.maths.lead) is not None
    overrides = is_marked(entry) and head.name in reading.context.model_names
    text = entry.chain.cases or head.body
    mentions = frozenset(name for use in uses(text) for name in (use.name, use.stem, *use.indices) if name)
    formula = Formula(head.name, head.arguments, None, entry.source, mentions=mentions, is_explicit=is_explicit(entry))
    formula = replace(formula, is_supposed=is_supposed, overrides=overrides)
    with suppress(ZrpsymError):
        if not entry.doubt and (entry.chain.cases or not entry.is_repeated):
            own = replace(reading, unrefutable=[])
            body = own.expression(text, head.arguments)
            reading.require_numbers(body)
            facts, unread = reading.conditions(() if entry.chain.cases else entry.chain.conditions)
            formula = replace(formula, body=body, requires=() if unread else facts, is_partial=bool(unread))
            formula = replace(formula, doubt="".join(own.unrefutable[:1]))
    if formula.body and (head.name in names_in(formula.body) or formula.body.has(Order)):
        return None
    is_one_element = head.name.endswith("_") and formula.body and not INDICES.issuperset(head.arguments)
    return None if is_one_element and formula.body and formula.body.symbols.isdisjoint(head.arguments) else formula
