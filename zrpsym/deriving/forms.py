"""The shortest proved form of a quantity.

The candidates are the derived value, tidied, and what the derivations print for the same name. A candidate counts only
once the kernel has proved it equal to the derived value, so nothing here has to be trusted.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cache

from zrpsym.deriving.monomials import ink
from zrpsym.deriving.names import head
from zrpsym.deriving.nesting import tidy
from zrpsym.errors import ZrpsymError
from zrpsym.search.points import refute
from zrpsym.syntax.links import Link
from zrpsym.syntax.setting import Setting
from zrpsym.syntax.writer import plain
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import INFINITY, Applied, Binder, Expr, Sum, When, apply, symbol
from zrpsym.terms.functions import exp, log
from zrpsym.terms.trees import name_of, substitute, transform, walk
from zrpsym.theories import scope_of
from zrpsym.verdict.judging import prove
from zrpsym.zrp.model import Model, model
from zrpsym.zrp.process_quantities import HELPER_LETTERS
from zrpsym.zrp.quantities import Undefined
from zrpsym.zrp.rules import L, k

#: Forms that are proposed for a name, each with whether it is meant for the whole of this very case.
Proposals = Callable[[Model, str], Mapping[Expr, bool]]
#: Each of these may be written with those before it.
ABBREVIATED: tuple[str, ...] = ("z_l", "z_r", "a", "r_", "nu_tilde", "Delta_mu", "z_0", "Q_tilde", "Q", "j", "s")
ABBREVIATED += ("W_", "R_", "phi", *(f"{letter}_" for letter in HELPER_LETTERS))
#: Which names a form may use besides the parameters: each level adds to the one before.
PARAMETERS, ABBREVIATIONS, AMPLITUDES, QUANTITIES = range(4)
_FAMILIAR = 0.78  # a printed form gives way only to one that is this much shorter
_HOPELESS = 200  # with more ink than this, a formula is not worth tidying
_BRIEF = 16  # nodes
_LONG = 45  # a formula with more ink than this is given in larger terms


def no_proposals(model: Model, name: str) -> Mapping[Expr, bool]:
    return {}


@cache
def forms(case: str, printed: Proposals = no_proposals) -> Forms:
    return Forms(case, printed)


class Forms:
    def __init__(self, case: str, printed: Proposals) -> None:
        self._printed = printed
        self.model, self._scope = model(case), scope_of(Setting(case=case))
        self._with_a = {"a", "p", "q"}.intersection(self.model.parameters) == {"p", "q"}

    def is_open(self, name: str) -> bool:
        """Whether the model leaves the name as it is, like the arbitrary Z."""
        return self.model.defines(name) and head(self.model, name) in walk(self.model.value(name))

    def shortest(self, name: str, explicit: bool = False) -> Expr:
        label, value = self.model.quantities[name].label, self.model.value(name)
        if self.is_open(name) or self.model.quantities[name].opaque:
            raise Undefined(f"{label} has no closed form; `zrpsym eval` gives its value")
        if value in (INFINITY, -INFINITY):
            raise Undefined(f"{label} is {plain(value)} in the {self.model.case.name} case")
        for form in self._candidates(name, PARAMETERS, True) if explicit else self._preferred(name):
            if self._is_proved(head(self.model, name), form):
                return form
        raise ZrpsymError(f"no form of {label} could be proved equal to its value")

    def familiar(self, name: str) -> Expr:
        """A form to build on: the one printed for this very case, or else how the name came from a few others."""
        own = (side for side, for_this_case in self._printed(self.model, name).items() if for_this_case)
        is_printed = any(self._fits(side, name, AMPLITUDES) for side in own)
        return (not is_printed and self.outline(name)) or self.shortest(name)

    def outline(self, name: str) -> Expr | None:
        """How the name came from other quantities, if that is brief: x_k y_k for z_k."""
        folded = self._folded(name)
        return folded if folded.size <= _BRIEF and set(self.names_in(folded)) - set(ABBREVIATED) else None

    def placed(self, left: Expr, explicit: bool = False) -> Expr:
        """The form at other arguments, as for y_1. It is explicit where its names would hide an argument."""
        name = name_of(left)
        if (own := self.model.value_at(name, left.args)) is not None:
            options = (tidy(self.model.in_names(own), with_a=False), own)
            return next(form for form in options if form is own or self._is_proved(left, form))
        for spelt_out in dict.fromkeys([explicit, True]):
            form = self.shortest(name, spelt_out)
            form = substitute(form, dict(zip(self.model.arguments(name), left.args, strict=True)))
            for candidate in (tidy(form, with_a=False), form):
                if self._is_proved(left, candidate):
                    return candidate
        raise ZrpsymError(f"no form of {plain(left)} could be proved equal to its value")

    def _preferred(self, name: str) -> Iterator[Expr]:
        """What is printed for this very case; then the most explicit form that is short; then the shortest."""
        own = [side for side, for_this_case in self._printed(self.model, name).items() if for_this_case]
        for level in (ABBREVIATIONS, AMPLITUDES):
            yield from self._ranked([side for side in own if self._fits(side, name, level)], [], name, level)
        of_a_site = name.endswith("_") and "Z" in map(name_of, walk(self.model.value(name)))
        levels = [QUANTITIES] if of_a_site else [ABBREVIATIONS, AMPLITUDES, QUANTITIES]
        for level in levels:
            yield from (form for form in self._candidates(name, level, True) if self._cost(name, form) <= _LONG)
        rest = [(form, level) for level in levels for form in self._candidates(name, level, True)]
        yield from (form for form, _ in sorted(rest, key=lambda pair: self._cost(name, pair[0]) * 1.2 ** pair[1]))

    def names_in(self, form: Expr) -> list[str]:
        """The derived names that a form uses."""
        free = (name_of(node) for node in walk(form) if isinstance(node, Applied) or name_of(node) in form.symbols)
        known = self.model.quantities
        return [name for name in dict.fromkeys(free) if name in known and not self.is_open(name)]

    def _allowed(self, name: str, level: int) -> set[str]:
        if name in ABBREVIATED:
            found = set(ABBREVIATED[: ABBREVIATED.index(name)] if level else ())
        else:
            in_rates = "alpha" in self.model.parameters and not (name.startswith("mu_") or self.model.case.process)
            found = set(() if not level else ("a", "r_") if in_rates else ABBREVIATED)
            found.update(self.model.amplitudes if level >= AMPLITUDES and name not in self.model.amplitudes else ())
            found.update(self.model.uses(name) - {name} if level >= QUANTITIES else ())
        return found & self.model.quantities.keys() - (set() if self._with_a else {"a", "nu_tilde"})

    def _fits(self, form: Expr, name: str, level: int) -> bool:
        return set(self.names_in(form)) <= self._allowed(name, level)

    @cache  # noqa: B019 (there is one instance for each case, and it lives as long as the program)
    def _candidates(self, name: str, level: int, thorough: bool) -> list[Expr]:
        """Best first. Only a thorough search unfolds printed forms, which may refer to each other in a circle."""
        printed = [side for side in self._printed(self.model, name) if thorough or self._fits(side, name, level)]
        return self._ranked([side for side in printed if self._may_equal(name, side)], self._derived(name), name, level)

    def _cost(self, name: str, form: Expr) -> float:
        is_familiar = not self.model.case.process and form in self._printed(self.model, name)
        return ink(form) * (_FAMILIAR if is_familiar else 1)

    def _ranked(self, printed: list[Expr], derived: list[Expr], name: str, level: int) -> list[Expr]:
        found = []
        for seed in printed + derived:
            unfolded = self._unfolded(seed, name, level)
            found += [unfolded, *(self._tidy_forms(unfolded, name, level) if ink(unfolded) < _HOPELESS else ())]
        return sorted(dict.fromkeys(found), key=lambda form: self._cost(name, form))

    @cache  # noqa: B019
    def _may_equal(self, name: str, form: Expr) -> bool:
        """A quick test at a few points, which spares most proofs."""
        try:
            obligation = self._scope.afresh().obligation(Relation(head(self.model, name), "=", form))
        except ZrpsymError:
            return False
        attempts = 40 if self.model.quantities[name].requires else 4  # most points miss a narrow domain
        return refute(obligation.statement, obligation.domain, attempts) is None

    @cache  # noqa: B019
    def _is_proved(self, left: Expr, form: Expr) -> bool:
        """By the kernel, unless writing out its names gives the derived value itself."""
        scope, claim = self._scope.afresh(), Relation(left, "=", form)
        same = scope.bind(claim.lhs) is scope.bind(form)
        return same or prove(Link(claim, (), ""), scope, search=False).verdict == "proved"

    def _derived(self, name: str) -> list[Expr]:
        """The derived value; and its main branch, in case the others lie where the quantity does not exist."""
        folded = self._folded(name)
        branches = folded.args[1:2] if isinstance(folded, When) else ()
        return [folded, *(branch for branch in branches if self._may_equal(name, branch))]

    @cache  # noqa: B019
    def _folded(self, name: str) -> Expr:
        """The derived value, with the values of the names that it came from written as those names."""
        if "j" in self.model.arguments(name) and "j" in self.model.quantities:
            return forms("mft", self._printed)._folded(name)  # only there are s and Q written in j
        value = self.model.value(name)
        bound = [node.args[1] for node in walk(value) if isinstance(node, Binder)]
        abbreviations = self._allowed(name, ABBREVIATIONS) - ({"Q_tilde"} if self.model.case.microscopic else set())
        sources = (self.model.uses(name) | abbreviations) - {name}
        names: dict[Expr, Expr] = {}
        for other in self.model.quantities:
            if other not in sources or not self.model.defines(other) or self.is_open(other):
                continue
            indices = [k, k + 1, k - 1, L + 1, *bound, symbol("k_c")] if "k" in self.model.arguments(other) else [k]
            for values in ({"k": index} for index in indices):
                inner = substitute(self.model.value(other), values)
                if isinstance(inner, Sum):
                    inner = inner.with_args([*inner.args[:3], tidy(inner.args[3], False)])
                if inner.size > 2:
                    names.setdefault(inner, substitute(head(self.model, other), values))
                    names.setdefault(-inner, -substitute(head(self.model, other), values))

        @cache
        def fold(node: Expr) -> Expr:
            return names.get(node) or node.with_args(map(fold, node.args))

        return self.model.in_names(fold(value)) if name not in ABBREVIATED else fold(value)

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

        return substitute(transform(transform(seed, unfold), _at_fixed_site), self.model.case.tied)

    def _tidy_forms(self, form: Expr, name: str, level: int) -> Iterator[Expr]:
        a, ratio, allowed = symbol("a"), symbol("p") / symbol("q"), self._allowed(name, level)
        variants = [transform(form, lambda node: a if node is ratio else node) if self._with_a else form]
        if "r_" in allowed and "k" in form.symbols and not form.has(Applied) and not self._with_a:
            variants.append(substitute(form, {"k": apply("r_", k) * (L + 1)}))
        if "z_0" in allowed and "z_l" in self.model.parameters and not self.model.case.microscopic:
            variants.append(_about_the_mean(variants[0]))
        for variant in variants:
            tidied = tidy(variant, self._with_a)
            yield tidied if "a" in allowed or not self._with_a else substitute(tidied, {"a": ratio})


def _at_fixed_site(node: Expr) -> Expr:
    """Nobody writes r_1 for 1/(L + 1)."""
    return node.args[0] / (L + 1) if name_of(node) == "r_" and "k" not in node.symbols else node


def _about_the_mean(form: Expr) -> Expr:
    """With z_l and z_r written as z_0 e^(±Δμ/2)."""
    z_0, half = symbol("z_0"), symbol("Delta_mu") / 2
    values: dict[Expr, Expr] = {}
    for fugacity, shift in ((symbol("z_l"), half), (symbol("z_r"), -half)):
        values |= {fugacity: z_0 * exp(shift), log(z_0 * exp(shift)): log(z_0) + shift}
    return transform(form, lambda node: values.get(node, node))
