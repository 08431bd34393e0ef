"""Functions with no definition through more basic ones. What their records cannot rewrite is a generator."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress

from zrpsym.algebra.generators import Generator
from zrpsym.algebra.interfaces import Whole
from zrpsym.algebra.pivots import split_for
from zrpsym.algebra.ratio import Ratio
from zrpsym.algebra.signals import NotReal, Stuck
from zrpsym.terms.domain import ALLOWED, NULL, Relation, one_sided, settled
from zrpsym.terms.expr import When
from zrpsym.terms.functions import Call


class Special:
    def __init__(self, field: Whole) -> None:
        self.field, self.ring = field, field.ring
        self._met: dict[str, set[Hashable]] = {}

    def value(self, call: Call) -> Ratio:
        """At real arguments."""
        field = self.field
        arguments = [field.convert(argument) for argument in call.args]
        for fact in call.real_where():
            self.require(fact, call)
        for divisor in call.divisors():
            field.divisor(divisor)
        call, key = call.with_args(map(field.term, arguments)), self._key(call)
        if known := self.ring.find(key):
            return known
        if form := call.rewritten(field.known):
            return field.convert(form)
        inner = arguments[-1] if call.keeps_sign else None
        value = self.ring.adjoin(key, Generator("function", call, call.signs(field.known), inner=inner))
        self._met.setdefault(call.label, set()).add(key)
        if zero := call.vanishing():
            with suppress(Stuck):
                field.facts.vanishing.append(field.convert(zero).num)
        return value

    def has_met(self, call: Call) -> bool:
        return call.label in self._met and self._key(call) in self._met[call.label]

    def _key(self, call: Call) -> Hashable:
        return call.label, *(part.key() for argument in call.args for part in self.field.complexes.parts(argument))

    def require(self, fact: Relation, call: Call) -> None:
        """Return only if the call's need is met wherever the divisors are non-zero."""
        field = self.field
        if fact.op == "integer":
            if not field.known.is_integer(fact.lhs):
                raise Stuck("{} needs an integer; assume so, as in 'n integer'", call)
            return
        allowed, gap = ALLOWED[fact.op], fact.lhs - fact.rhs
        if isinstance(fact.lhs, When) and not any(field.sign(each - fact.rhs) & ~allowed for each in fact.lhs.args[1:]):
            return
        sign = field.sign(gap)
        if sign & ~allowed == NULL:
            field.divisor(gap)
        elif not sign & allowed:
            raise NotReal(call)
        elif sign & ~allowed:
            raise split_for(field, field.convert(gap), settled if one_sided(sign) else one_sided)
