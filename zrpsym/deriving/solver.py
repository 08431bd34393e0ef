"""Proposes closed forms for an expression, each with the steps that lead to it. Nothing here is trusted."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress

from zrpsym.algebra.signals import Stuck
from zrpsym.deriving.calculus import SHORT, Calculator, scaled
from zrpsym.deriving.forms import ABBREVIATED, Proposals
from zrpsym.deriving.monomials import factors, ink, is_negative
from zrpsym.deriving.names import head
from zrpsym.deriving.unfolding import Unfolder
from zrpsym.errors import ZrpsymError
from zrpsym.meaning.matrices import Matrices
from zrpsym.process.working import RECALL, Step
from zrpsym.prove.decide import holds_throughout
from zrpsym.syntax.matrices import Matrix
from zrpsym.syntax.operators import has_operators
from zrpsym.syntax.reader import read_expression
from zrpsym.syntax.writer import latex
from zrpsym.terms.domain import Relation, relation
from zrpsym.terms.expr import Add, Binder, Derivative, Div, Expr, Limit, Opaque, Series, Symbol, When, add, mul
from zrpsym.terms.guards import bare
from zrpsym.terms.trees import name_of, substitute, walk
from zrpsym.verdict.scope import Scope
from zrpsym.zrp import doob, working
from zrpsym.zrp.working import Item

_SOLVED = ("Q", "j", "s")  # abbreviations that a working finds on its way
_LEGIBLE = 130  # a step with more ink than this shows a reader nothing
_TIDIER = 0.8  # a side of a recorded step keeps its shape, unless tidying leaves less of its ink than this


class Solver:
    def __init__(self, expression: Expr, scope: Scope, printed: Proposals, explicit: bool) -> None:
        self.expression, self.scope, self.explicit = expression, scope, explicit
        self.unfolder = Unfolder(scope, printed)
        self.model = self.unfolder.model
        self._matrix = _as_matrix(expression, scope)
        self._is_number = not (has_operators(expression) or self._matrix)
        self.domain = scope.domain.given(*scope.ranges(expression) if self._is_number else ())
        is_name = self.unfolder.is_derived(name_of(expression)) and not getattr(expression, "order", 0)
        is_name &= self.model.value_at(name_of(expression), expression.args) is None
        self._name = name_of(expression) if is_name else ""
        self._recalled: list[Item] = []
        self._met: list[str] = []

    def proposals(self) -> Iterator[list[Step]]:
        """Ways to a closed form, the tidiest first. The last step of each is the result. Raises Stuck after them."""
        expression = self.expression
        if has_operators(expression):
            ways = doob.proposals(self.model, expression)
            yield from (
                self._ending(steps, form, "Written out, that is") for steps, form in ways if form is not expression
            )
            return
        if self._name and self.unfolder.form(self._name) is None:
            raise Stuck("{} has none for these rates; `zrpsym eval` gives its value", expression)
        calculator = Calculator(self.unfolder, self.domain)
        if self._matrix:
            entries = (calculator.normal(bare(entry)) for entry in self._matrix.args)
            yield self._ending([], self._matrix.with_args(entries), "Work out each entry.")
            return
        with suppress(Stuck):
            yield from self._by_steps(calculator)
        form = calculator.normal(expression)
        if form.has(Binder, Opaque):
            raise Stuck("a sum, an integral or a limit in {} is left over", expression)
        *steps, result = self._ending([], form, "Put in the closed forms, and simplify.")
        yield [*steps, result]
        branches = dict.fromkeys(part for node in walk(form) if isinstance(node, When) for part in node.args[1:])
        yield from (
            self._ending(steps, part, result.sentence) for part in branches if part.symbols and not part.has(When)
        )
        divisors = (part for node in walk(form) if isinstance(node, Div) for part in factors(node.denominator))
        if generic := tuple(relation(part, "!=") for part in dict.fromkeys(divisors) if part.symbols):
            yield [*calculator.steps, result._replace(conditions=generic)]

    def _by_steps(self, calculator: Calculator) -> Iterator[list[Step]]:
        expression, unfolder = self.expression, self.unfolder
        self._recalled = self._own_steps() if self._name else []
        last = self._recalled[-1] if self._recalled else None
        unfolded = unfolder.unfolded(expression)
        if self._name and unfolded is expression:  # a constant, which would stay as it is
            unfolded = unfolder.unfolded(unfolder.equation(self._name).rhs)
        if isinstance(last, Step) and last.equation.lhs is expression and self._is_final(last.equation.rhs):
            yield [last]
        value = unfolded if self._name else calculator.value(expression)
        value = calculator.value(value) if value.has(Derivative) else value
        steps, self._met = calculator.steps, [] if self._name else list(unfolder.met)
        if not self._name and not steps and unfolded is not expression and _is_legible(unfolded):
            steps.append(Step("Put in what the names stand for.", relation(expression, "=", unfolded)))
        sentence = "Put all this together." if steps or self._recalled else "Simplify."
        if isinstance(last, Step) and last.equation.lhs is expression:
            sentence = "Written out, that is"
        for form in self._forms(value, calculator):
            if self._name or not form.has(Binder, Opaque):
                yield self._ending(steps, form, sentence)

    def _is_final(self, form: Expr) -> bool:
        """Whether a form is closed, with no names left but constants. That of a constant is in the parameters."""
        if self.explicit or form.has(Binder):
            return False
        keep = "abbreviations" if isinstance(self.expression, Symbol) else "constants"
        return self.unfolder.unfolded(form, keep) is form

    def _ending(self, steps: list[Step], form: Expr, sentence: str) -> list[Step]:
        equation = relation(self.expression, "=", form)
        same = [step for step in (*self._recalled, *steps) if isinstance(step, Step) and step.equation == equation]
        return [*(step for step in steps if step not in same), *(same[-1:] or [Step(sentence, equation)])]

    def _forms(self, value: Expr, calculator: Calculator) -> Iterator[Expr]:
        unfolder = self.unfolder
        if self.explicit and isinstance(self.expression, Series):
            yield unfolder.without_a(value)
        if self.explicit:
            yield unfolder.without_a(unfolder.tidy(unfolder.unfolded(value, "nothing")))
            return
        if isinstance(self.expression, Series) or (self._name and value is unfolder.form(self._name)):
            yield value
        elif isinstance(self.expression, Symbol) and ink(value) > _LEGIBLE:
            yield from filter(None, [unfolder.form(self._name)])
        short = self._tidy(value, calculator)
        spelt_out = unfolder.unfolded(short, "abbreviations")
        if spelt_out is not short and ink(spelt_out) < 4 * SHORT:
            yield from (form for form in [unfolder.tidy(spelt_out)] if ink(form) <= max(SHORT, ink(short)))
        yield from self._as_printed(short)
        yield from dict.fromkeys([short, value])

    def _tidy(self, value: Expr, calculator: Calculator) -> Expr:
        """The kernel knows identities between functions, which tidying does not. It knows no amplitudes, though."""
        tidy = self.unfolder.tidy(value)
        is_plain = ink(tidy) < SHORT and set(self.unfolder.names_in(value)) <= {"a"}
        if not value.has(Binder) and (is_plain or (ink(tidy) > _LEGIBLE and not self._name)):
            with suppress(Stuck):
                if ink(normal := calculator.normal(value if is_plain else self.expression)) < 0.7 * ink(tidy):
                    return normal
        return tidy

    def _as_printed(self, value: Expr) -> Iterator[Expr]:
        """For the limit of a quantity, what is printed for it in some special case may be the same, and shorter."""
        if not isinstance(node := self.expression, Limit):
            return
        bind = self.scope.afresh().bind
        for form in sorted(self.unfolder.printed(node.body), key=ink):
            with suppress(ZrpsymError):
                fits = ink(form) < 1.6 * ink(value) and node.variable.value not in bind(form).symbols
                same = relation(bind(form), "=", bind(value))
                if fits and self._is_final(form) and holds_throughout(same, self.domain) is not None:
                    yield form

    def _own_steps(self) -> list[Item]:
        """What the solver recorded for the name, and how that came from a few others, if it did."""
        name, outline = self._name, self.unfolder.outline(self._name)
        items = [self._tidied(item) if isinstance(item, Step) else item for item in working.of_name(self.model, name)]
        if outline is not None and (name in working.REASONS or not items):
            sentence = working.REASONS.get(name, f"This is the {self._described(name)}.")
            items += [*self.unfolder.names_in(outline), Step(sentence, relation(head(self.model, name), "=", outline))]
        return items

    def _tidied(self, step: Step) -> Step:
        def tidied(side: Expr) -> Expr:
            side = self.unfolder.with_a(side)
            if has_operators(side):
                return side
            kept, tidy = self._term_by_term(side), self.unfolder.tidy(side)
            return tidy if ink(tidy) < (_TIDIER if isinstance(side, Add) else 1) * ink(kept) else kept

        name, equation = name_of(step.equation.lhs), step.equation
        if self.unfolder.is_derived(name) and equation == (head(self.model, name), "=", self.model.value(name)):
            return step._replace(equation=self.unfolder.equation(name))
        conditions = tuple(fact.map(self.unfolder.tidy) for fact in step.conditions)
        return step._replace(equation=equation.map(tidied), conditions=conditions)

    def _term_by_term(self, side: Expr) -> Expr:
        """A sum of unknowns times their coefficients keeps that shape."""

        def tidied(term: Expr) -> Expr:
            if is_negative(term):
                return -tidied(-term)
            *rest, last = factors(term)
            if not rest or not (isinstance(last, Symbol) or self.unfolder.is_derived(name_of(last))):
                return min(term, self.unfolder.tidy(term), key=ink)
            coefficient = self.unfolder.tidy(mul(rest))
            if isinstance(coefficient, Add) and all(map(is_negative, coefficient.args)):
                return -scaled(add(-part for part in coefficient.args), last)
            return scaled(coefficient, last)

        return add(map(tidied, side.args)) if isinstance(side, Add) else side

    # What goes with a result

    def with_recalls(self, steps: list[Step]) -> list[Step]:
        """The steps, after those of the name itself, and with the formula of each name that they take as known."""
        *steps, result = steps
        used = self.unfolder.names_in(result.equation.rhs) if self._is_number else []
        own = [item for item in self._recalled if item != result]
        found: list[Step] = []
        for item in [*self._met, *own, *used, *steps]:
            if not isinstance(item, Step):
                found += self._told(self.unfolder.needed([item]), found)
            elif all(item.equation != step.equation for step in found):
                found.append(item)
                names = [name for name in sorted(item.equation.symbols) if name in ABBREVIATED and name not in _SOLVED]
                found += self._told(self.unfolder.needed(names), found)
        return [*found, result]

    def _told(self, names: list[str], before: list[Step]) -> list[Step]:
        """The formulas of those of the names that no step has given yet."""
        found, seen = [], set(walk(*(side for step in before for side in (step.equation.lhs, step.equation.rhs))))
        for name, equation in zip(names, map(self.unfolder.equation, names), strict=True):
            if name != self._name and all(step.equation.lhs is not equation.lhs for step in before):
                words = "Here, the {} is" if equation.lhs in seen else RECALL + "the {}."
                found.append(Step(words.format(self._described(name)), equation))
        return found

    def _described(self, name: str) -> str:
        """The meaning of a quantity, with the formulas in it between dollar signs."""

        def as_math(word: re.Match[str]) -> str:
            try:
                return f"${latex(read_expression(word[0], self.model.vocabulary))}$"
            except ZrpsymError:
                return word[0]

        return re.sub(r"[\w(]+[_^][^\s,]+|\b[jknsz]\b", as_math, self.model.quantities[name].meaning)

    def where(self, form: Expr) -> tuple[Relation, ...]:
        names = () if has_operators(form) else self.unfolder.needed(sorted(self.unfolder.names_in(form)))
        return tuple(map(self.unfolder.equation, names))

    def in_parameters(self, form: Expr) -> Expr:
        return self.scope.afresh().bind(self.unfolder.unfolded(form, "nothing")) if self._is_number else form

    def recursions(self) -> tuple[tuple[Relation, ...], ...]:
        """Those that the expression rests on, with the parameters that the setting defines put in."""
        scope = self.scope.afresh()
        if self._is_number:
            scope.bind(self.expression)
        groups = working.recursions(self.model, scope.used)
        given = {name: scope.bind(entry.body) for name, entry in scope.definitions.items() if not entry.arguments}
        return tuple(tuple(row.map(lambda side: substitute(side, given)) for row in group) for group in groups)


def _as_matrix(expression: Expr, scope: Scope) -> Matrix | None:
    if has_operators(expression) or not (term := scope.afresh().resolver.unfold(expression)).has(Matrix):
        return None
    (value,) = Matrices().values(term)
    return value if isinstance(value, Matrix) else None


def _is_legible(side: Expr) -> bool:
    """A limit may be infinite, and two infinite sides do not make an equation."""
    return ink(side) < _LEGIBLE and not isinstance(side, Limit)
