"""The shortest proved form of a quantity.

The candidates are the derived value, tidied, and what the derivations print for the same name. A candidate counts only
once the kernel has proved it equal to the derived value, so nothing here has to be trusted.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from zrpsym.claims.claim import Link
from zrpsym.claims.derivation import load
from zrpsym.claims.export.monomials import ink
from zrpsym.claims.export.nesting import nested
from zrpsym.claims.prove import prove
from zrpsym.errors import ZrpsymError
from zrpsym.kernel.decide import refute
from zrpsym.kernel.domain import Relation
from zrpsym.kernel.expr import BINDERS, ONE, ZERO, Expr, apply, exp, substitute, symbol, transform, walk
from zrpsym.model.model import model
from zrpsym.model.quantities import Undefined
from zrpsym.model.rules import L, k
from zrpsym.model.scope import Scope
from zrpsym.model.setting import Setting
from zrpsym.notation.operators import has_operators
from zrpsym.notation.reader import read_formulas

#: Each of these may be written with those before it.
_ABBREVIATIONS = ("a", "r_", "z_l", "z_r", "nu_tilde", "Delta_mu", "z_0", "Q_tilde", "Q")
_AMPLITUDES = ("A", "B", "C", "D")
#: Which names a form may use besides the parameters: each level adds to the one before.
PARAMETERS, ABBREVIATIONS, AMPLITUDES, QUANTITIES = range(4)
_FAMILIAR = 0.6  # a printed form gives way only to one that is this much shorter
_HOPELESS = 300  # with more ink than this, a formula is not worth tidying
_LONG = 50  # a formula with more ink than this is given in larger terms
_AT_ZERO = {"exp": ONE, "cosh": ONE, "sinh": ZERO, "tanh": ZERO, "sqrt": ZERO}


class _Printed(NamedTuple):
    sides: tuple[Expr, ...]
    case: str  # empty if it holds only under further settings


@cache
def forms(case: str) -> Forms:
    return Forms(case)


def name_of(node: Expr) -> str:
    return str(node.value if node.op == "sym" else node.value[0] if node.op == "apply" else "")


class Forms:
    def __init__(self, case: str) -> None:
        self.model, self._scope = model(case), Scope(Setting(case=case))
        self._with_a = "q" in self.model.parameters and "p" in self.model.parameters
        self._chains = list(self._read_derivations())
        self._found: dict[tuple[str, int, bool], list[Expr]] = {}

    def head(self, name: str) -> Expr:
        arguments = [symbol(argument) for argument in self.model.arguments(name)]
        return apply(name, *arguments) if arguments else symbol(name)

    def is_open(self, name: str) -> bool:
        """Whether the model leaves the name as it is, like the arbitrary Z."""
        return any(name_of(node) == name for node in walk(self.model.value(name)))

    def shortest(self, name: str, explicit: bool = False) -> Expr:
        """In the most explicit terms that keep it as short as the paper's own, or else readably short."""
        if self.is_open(name):
            raise Undefined(f"{self.model.quantities[name].label} has no closed form; `zrpsym eval` gives its value")
        levels = [PARAMETERS] if explicit else [ABBREVIATIONS, AMPLITUDES, QUANTITIES]
        longest = self._longest(name)
        for level in levels:
            for form in self._candidates(name, level, True):
                if ink(form) <= longest and self._is_proved(name, form):
                    return form
        rest = {form: ink(form) * 1.2**level for level in levels[::-1] for form in self._candidates(name, level, True)}
        for form in sorted(rest, key=rest.__getitem__):
            if self._is_proved(name, form):
                return form
        raise ZrpsymError(f"no form of {self.model.quantities[name].label} could be proved equal to its value")

    def names_in(self, form: Expr) -> list[str]:
        """The derived names that a form uses."""
        free = (name_of(node) for node in walk(form) if node.op == "apply" or name_of(node) in form.symbols)
        known = self.model.quantities
        return [name for name in dict.fromkeys(free) if name in known and not self.is_open(name)]

    def _longest(self, name: str) -> float:
        """The most ink that is acceptable: that of the printed form, if there is one in this case."""
        for level in (ABBREVIATIONS, AMPLITUDES):
            own = [s for s, case in self._printed(name) if case == self.model.case.name and self._fits(s, name, level)]
            if own := [side for side in own if self._may_equal(name, side)]:
                return min(map(ink, own))
        return min(_LONG, max(_LONG / 2, 2.5 * ink(self._candidates(name, QUANTITIES, True)[0])))

    def _allowed(self, name: str, level: int) -> set[str]:
        if name in _ABBREVIATIONS:
            found = set(_ABBREVIATIONS[: _ABBREVIATIONS.index(name)] if level else ())
        else:
            found = set(_ABBREVIATIONS if level else ())
            found.update(_AMPLITUDES if level >= AMPLITUDES and name not in _AMPLITUDES else ())
            found.update(self.model.uses(name) - {name} if level >= QUANTITIES else ())
        return found & self.model.quantities.keys() - (set() if self._with_a else {"a", "nu_tilde"})

    def _fits(self, form: Expr, name: str, level: int) -> bool:
        return set(self.names_in(form)) <= self._allowed(name, level)

    def _candidates(self, name: str, level: int, thorough: bool) -> list[Expr]:
        """Best first. Only a thorough search unfolds printed forms, which may refer to each other in a circle."""
        if (name, level, thorough) not in self._found:
            printed = [side for side, _ in self._printed(name) if thorough or self._fits(side, name, level)]
            printed = [side for side in dict.fromkeys(printed) if self._may_equal(name, side)]
            found = []
            for seed in [*printed, self._folded(name)]:
                unfolded = self._unfolded(seed, name, level)
                found += [unfolded, *(self._tidy_forms(unfolded, name, level) if ink(unfolded) < _HOPELESS else ())]
            familiar = {form: ink(form) * (_FAMILIAR if form in printed else 1) for form in found}
            self._found[name, level, thorough] = sorted(familiar, key=familiar.__getitem__)
        return self._found[name, level, thorough]

    def _read_derivations(self) -> Iterator[_Printed]:
        for claim in (claim for section in load() for claim in section.claims):
            text = claim.correction or claim.means or claim.text
            try:
                formulas = [] if "hat" in text else read_formulas(text, self.model.vocabulary)
            except ZrpsymError:
                continue
            for formula in formulas:
                if set(formula.ops) <= {"=", ":=", "=:"} and not any(map(has_operators, formula.sides)):
                    plain = claim.setting == Setting(case=claim.setting.case) and not formula.conditions
                    yield _Printed(formula.sides, claim.setting.case if plain else "")

    def _printed(self, name: str) -> Iterator[tuple[Expr, str]]:
        head = self.head(name)
        free = {*self.model.parameters, *self.model.quantities, *self.model.case.tied, *head.symbols}
        for sides, case in self._chains:
            for side in sides if head in sides else ():
                nodes = list(walk(side))
                calculus = side.ops & BINDERS - self.model.value(name).ops or any(
                    n.op == "apply" and n.value[1] for n in nodes
                )
                if side.symbols <= free and not calculus and all(name_of(node) != name for node in nodes):
                    yield side, case

    @cache  # noqa: B019 (there is one instance for each case, and it lives as long as the program)
    def _may_equal(self, name: str, form: Expr) -> bool:
        """A quick test at a few points, which spares most proofs."""
        try:
            obligation = self._scope.afresh().obligation(Relation(self.head(name), "=", form))
        except ZrpsymError:
            return False
        return refute(obligation.statement, obligation.domain, 12) is None

    @cache  # noqa: B019
    def _is_proved(self, name: str, form: Expr) -> bool:
        link = Link(Relation(self.head(name), "=", form), (), "")
        return self._may_equal(name, form) and prove(link, self._scope.afresh(), search=False).verdict == "proved"

    def _folded(self, name: str) -> Expr:
        """The derived value, with the values of the names that it came from written as those names."""
        value = self.model.value(name)
        bound = [node.args[1] for node in walk(value) if node.op in BINDERS]
        sources = self.model.uses(name) & self.model.quantities.keys() | {"a", "r_"} & self._allowed(
            name, ABBREVIATIONS
        )
        names: dict[Expr, Expr] = {}
        for other in (
            other for other in self.model.quantities if other in sources - {name} and not self.is_open(other)
        ):
            indices = [k, k + 1, k - 1, L + 1, *bound, symbol("k_c")] if "k" in self.model.arguments(other) else [k]
            for values in ({"k": index} for index in indices):
                inner = substitute(self.model.value(other), values)
                if inner.size > 2:
                    names.setdefault(inner, substitute(self.head(other), values))
                    names.setdefault(-inner, -substitute(self.head(other), values))

        @cache
        def fold(node: Expr) -> Expr:
            return names.get(node) or node.with_args(map(fold, node.args))

        return fold(value)

    def _unfolded(self, seed: Expr, name: str, level: int) -> Expr:
        """The seed with each name that the level does not allow written out."""
        allowed, bodies = self._allowed(name, level), {}
        for other in (other for other in self.names_in(seed) if other not in allowed):
            options = (
                form for lower in (min(level, AMPLITUDES), PARAMETERS) for form in self._candidates(other, lower, False)
            )
            bodies[other] = next(form for form in options if self._fits(form, name, level))

        def unfold(node: Expr) -> Expr:
            if (body := bodies.get(name_of(node))) is None:
                return node
            return substitute(body, dict(zip(self.model.arguments(name_of(node)), node.args, strict=True)))

        return substitute(transform(seed, unfold), self.model.case.tied)

    def _tidy_forms(self, form: Expr, name: str, level: int) -> Iterator[Expr]:
        a, ratio, allowed = symbol("a"), symbol("p") / symbol("q"), self._allowed(name, level)
        variants = [transform(form, lambda node: a if node is ratio else node) if self._with_a else form]
        if "r_" in allowed and "k" in form.symbols and not self._with_a:
            variants.append(
                substitute(variants[0], {"k": apply("r_", k) * (L + 1)}) if "apply" not in form.ops else form
            )
        if "z_0" in allowed and "z_l" in self.model.parameters and not self.model.case.microscopic:
            z_0, half = symbol("z_0"), symbol("Delta_mu") / 2
            variants.append(substitute(variants[0], {"z_l": z_0 * exp(half), "z_r": z_0 * exp(-half)}))
        for variant in variants:
            tidied = tidy(variant, self._with_a)
            yield tidied if "a" in allowed or not self._with_a else substitute(tidied, {"a": ratio})


@cache
def tidy(expr: Expr, with_a: bool) -> Expr:
    """The shortest of: the expression with tidy parts, its nested form, and 1 plus the nested form of the rest."""
    if not expr.args:
        return expr
    parts = expr.with_args(tidy(arg, with_a) for arg in expr.args)
    if parts.args == (ZERO,) and parts.op in _AT_ZERO:
        return _AT_ZERO[parts.op]
    if parts.args == (ONE,) and parts.op in ("log", "sqrt"):
        return ZERO if parts.op == "log" else ONE
    if parts.op not in ("add", "mul", "div", "neg", "pow", "exp"):
        return parts
    options = [nested(parts, with_a), parts]
    if parts.op in ("add", "div") and ink(options[0]) > 12:
        options.append(1 + nested(parts - 1, with_a))
    return min(options, key=ink)
