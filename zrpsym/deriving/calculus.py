"""Derivatives, sums, integrals, limits and series worked out. The kernel proposes each value, and later proves it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.signals import NeedSign, Stuck
from zrpsym.deriving.collecting import collected
from zrpsym.deriving.expanding import error_of, terms_of
from zrpsym.deriving.monomials import factors, ink, is_negative
from zrpsym.deriving.nesting import nested
from zrpsym.deriving.unfolding import Unfolder
from zrpsym.process.working import LIKEWISE, Step
from zrpsym.prove.decide import holds_throughout, normal_form
from zrpsym.syntax.writer import latex
from zrpsym.terms.domain import NEGATIVE, NULL, POSITIVE, Domain, Relation, relation
from zrpsym.terms.expr import (
    INFINITY,
    ONE,
    ZERO,
    Add,
    Applied,
    Binder,
    Derivative,
    Div,
    Expr,
    Infinity,
    Integral,
    Limit,
    Neg,
    Number,
    Pow,
    Series,
    Sum,
    Symbol,
    When,
    add,
    apply,
    diff,
    limit,
    mul,
    number,
    series,
    symbol,
    when,
)
from zrpsym.terms.functions import Log, Sqrt
from zrpsym.terms.trees import substitute, transform, walk

_Facts = tuple[Relation, ...]
_SIGNS = {POSITIVE: ">", NEGATIVE: "<", NULL: "="}
SHORT = 75  # with no more ink than this, a result is given without the amplitudes
_MOST_SPLITS, _HIGHEST_ZERO = 3, 3
_NEXT_TERM = (
    "The leading term comes from a limit.",
    "Take away what is known, divide by the next power, and take the limit again.",
    LIKEWISE,
)
_TERM_BY_TERM: dict[type, str] = {
    Derivative: "Differentiate term by term.",
    Sum: "Sum term by term.",
    Integral: "Integrate term by term.",
}


class Calculator:
    """`steps` fills up as expressions are worked out. Raises Stuck where there is no closed form."""

    def __init__(self, unfolder: Unfolder, domain: Domain) -> None:
        self.unfolder, self.tidy, self.domain = unfolder, unfolder.tidy, domain
        self.steps: list[Step] = []

    def value(self, expr: Expr) -> Expr:
        """The expression with its names written out, and without its binders."""
        if not isinstance(expr, Binder):
            unfolded = self.unfolder.unfolded(expr.with_args(map(self.value, expr.args)) if expr.has(Binder) else expr)
            return self.value(unfolded) if unfolded.has(Binder) else unfolded
        node = self.unfolder.unfolded(expr)
        assert isinstance(node, Binder)
        if isinstance(node, Limit):
            return self._limit(node, expr)
        with suppress(Stuck, NeedSign):
            if isinstance(node, Series) and isinstance(expr, Series):
                return self._series(node, expr)
        with suppress(Stuck):
            if isinstance(expr, Derivative) and (found := self._by_chain_rule(expr)):
                return found
            if type(node) in _TERM_BY_TERM and (found := self._by_terms(node, expr)):
                return found
        return self.closed(node)

    def _by_chain_rule(self, node: Derivative) -> Expr | None:
        """Through the constants, such as C, that move with the variable."""
        unfolder, variable = self.unfolder, node.variable
        if node.point is not variable or node.body.has(Binder) or unfolder.scope.definitions:
            return None
        body = unfolder.unfolded(node.body)
        wholes = {
            name: unfolder.unfolded(diff(symbol(name), variable)) for name in sorted(body.symbols - variable.symbols)
        }
        moving = {name: whole for name, whole in wholes.items() if variable.value in whole.args[0].symbols}
        if not moving or isinstance(body, Symbol):
            return None
        slopes = {name: self.closed(whole) for name, whole in moving.items()}
        slope = derivative(substitute(body, {name: apply(f"#{name}", variable) for name in moving}), variable.value)

        def named(part: Expr) -> Expr:
            if not isinstance(part, Applied) or part.name[0] != "#":
                return part
            return diff(symbol(part.name[1:]), variable) if part.order else symbol(part.name[1:])

        names = ", ".join(f"${latex(symbol(name))}$" for name in moving)
        self._say(
            f"Apply the chain rule, since ${latex(variable)}$ enters through {names}.", node, transform(slope, named)
        )
        for n, (name, value) in enumerate(slopes.items()):
            self._say(LIKEWISE if n else "Differentiate each of these.", diff(symbol(name), variable), value)
        kept = {diff(symbol(name), variable): value for name, value in slopes.items()}
        brief = transform(transform(slope, named), lambda part: kept.get(part, part))
        whole = unfolder.unfolded(brief, "abbreviations")
        whole = self.tidy(combination(self.sorted(whole, variable)))
        return whole if ink(whole) <= SHORT else min(whole, self.tidy(brief), key=ink)

    def sorted(self, expr: Expr, variable: Expr) -> dict[Expr, Expr]:
        """Each function of the variable, with its tidy coefficient."""
        terms = collected(self.unfolder.without_a(expr) if variable.value in ("p", "q") else expr, variable)
        return {part: tidy for part, value in terms.items() if (tidy := self.tidy(value)) is not ZERO}

    def closed(self, expr: Expr, facts: _Facts = ()) -> Expr:
        """In one go, and in cases where the answer hinges on a sign."""
        if isinstance(expr, Derivative) and not expr.body.has(Binder):
            slope = derivative(self.unfolder.without_a(expr.body), expr.variable.value)
            return self.tidy(substitute(slope, {expr.variable.value: expr.point}))
        return self.normal(expr, facts)

    def normal(self, expr: Expr, facts: _Facts = ()) -> Expr:
        """What the kernel makes of it."""
        bind = self.unfolder.scope.bind
        return self._in_cases(bind(expr), self.domain.given(*(fact.map(bind) for fact in facts)), _MOST_SPLITS)

    def _in_cases(self, expr: Expr, domain: Domain, splits: int) -> Expr:
        try:
            if isinstance(expr, Series):
                return add(scaled(self.tidy(value), scale) for value, scale in terms_of(expr, domain))
            return self.tidy(normal_form(expr, domain))
        except NeedSign as request:
            if not splits:
                raise Stuck("the value of {} hinges on too many signs", expr) from None
            test = self._plain_test(request.pivot, domain)
            facts = {op: relation(request.pivot, op) for sign, op in _SIGNS.items() if request.possible & sign}
            values = {}
            for op, fact in facts.items():
                with suppress(Stuck):  # the expression may not exist there, which the proof will tell
                    values[op] = self._in_cases(expr, domain.given(fact), splits - 1)
            choice = _choice(test, values, expr)
            branches = sorted((form for form in dict.fromkeys(values.values()) if form is not choice), key=ink)[:2]
            return next((form for form in branches if self._is_same(form, choice, domain)), choice)
        except Stuck:
            for infinite in (INFINITY, -INFINITY) if isinstance(expr, Limit) else ():
                if holds_throughout(relation(expr, "=", infinite), domain) is not None:
                    return infinite
            raise

    def _is_same(self, first: Expr, second: Expr, domain: Domain) -> bool:
        same = relation(first, "=", second).map(self.unfolder.without_a)
        divisors = holds_throughout(same, domain)
        return divisors is not None and not (divisors and first.has(Log, Sqrt))  # which may exist on one side only

    def _plain_test(self, pivot: Expr, domain: Domain) -> Expr:
        """An expression of the same sign, without the factors that are positive."""
        form = nested(pivot.argument - 1 if isinstance(pivot, Log) else pivot, with_a=False)
        sign, form = (-1, form.operand) if isinstance(form, Neg) else (1, form)
        parts = [part for side in (form.args if isinstance(form, Div) else [form]) for part in factors(side)]
        kept = mul(part for part in parts if holds_throughout(relation(part, ">"), domain) is None)
        return kept if sign > 0 else self.tidy(-kept)

    def _by_terms(self, node: Binder, written: Expr) -> Expr | None:
        variable = node.variable
        body = self.value(node.body) if isinstance(node, Derivative) and node.body.has(Binder) else node.body
        terms = self.sorted(body, variable)
        if isinstance(node, Derivative) and (len(terms) == 1 or any(part.has(Add) for part in terms)):
            return self.closed(node.with_args([body, *node.args[1:]]))
        if list(terms.values()) == [ONE]:
            return None
        wholes = {part: node.with_args([part, *node.args[1:]]) for part in terms}
        values = {part: self.closed(whole) for part, whole in wholes.items()}
        if (sorted_body := combination(terms)) is not written.args[0] and len(terms) > 1:
            sentence = f"Multiply out, and sort the terms by how they depend on ${latex(variable)}$."
            self._say(sentence, written, node.with_args([sorted_body, *node.args[1:]]))
        varying = [part for part in terms if part is not ONE]
        for n, part in enumerate(varying):
            self._say(LIKEWISE if n else _TERM_BY_TERM[type(node)], wholes[part], values[part])
        rest = self.tidy(add(scaled(terms[part], values[part]) for part in varying))
        constant = ZERO if values.get(ONE, ZERO) is ZERO else scaled(values[ONE], terms[ONE])
        return add([constant, *(rest.args if isinstance(rest, Add) else [rest])])

    def _series(self, node: Series, written: Series) -> Expr:
        """Each coefficient is the limit of what the larger terms leave over. So is that of the error."""
        bound = self.unfolder.scope.bind(node)
        assert isinstance(bound, Series)
        terms = [term._replace(coefficient=self.tidy(term.coefficient)) for term in terms_of(bound, self.domain)]
        further = []
        with suppress(Stuck, NeedSign):
            further = terms_of(bound, self.domain, 1)[len(terms) :][:1]
        for n, (coefficient, scale) in enumerate([*terms, *further] if written.at is written.variable else ()):
            known = add(scaled(*term) for term in terms[:n])
            if ink(known) > SHORT and (order := _order_of(scale, written)) is not None:
                known = series(written.body, written.variable, written.point, order)
            sentence = _NEXT_TERM[min(n, 2)] if n < len(terms) else f"So the error is of the order ${latex(scale)}$."
            rest = limit(
                scaled(written.body - known, _inverse(scale)), written.variable, written.point, _side(scale, written)
            )
            self._say(sentence, rest, self.tidy(coefficient))
        return add(scaled(*term) for term in terms)

    def _limit(self, node: Limit, written: Binder) -> Expr:
        value, body = self.closed(node), self.unfolder.with_a(node.body)
        body = body if body.has(Binder) else _as_quotient(body) or self.unfolder.nested(body)
        if isinstance(body, Div) and node.variable.value in self.unfolder.without_a(body.denominator).symbols:
            if body is not _as_quotient(self.unfolder.with_a(node.body)):
                new = tuple(node.variable.symbols - self.unfolder.scope.vocabulary.names)
                self.steps.append(Step("Put it over one denominator.", relation(written.body, "=", body), dummies=new))
            for facts in self._cases(value):
                with suppress(Stuck):
                    self._compare_sizes(node, body, facts)
        return value

    def _cases(self, value: Expr, facts: _Facts = ()) -> Iterator[_Facts]:
        """The facts that lead to each branch of a value."""
        if not isinstance(value, When):
            yield facts
            return
        test = value.test
        two = isinstance(test, Add) and len(test.args) == 2 and is_negative(test.args[1])
        left, right = (test.args[0], -test.args[1]) if two else (test, ZERO)
        strict = holds_throughout(relation(test, "!="), self.domain) is not None
        yield from self._cases(value.positive, (*facts, relation(left, ">", right)))
        yield from self._cases(value.otherwise, (*facts, relation(left, "<" if strict else "<=", right)))

    def _compare_sizes(self, node: Limit, quotient: Div, facts: _Facts) -> None:
        """The steps for 0/0 and for infinity/infinity, in which both parts are measured against the same scale."""

        def limit_of(body: Expr) -> Expr:
            return node.with_args([body, *node.args[1:]])

        for scale in self._scales(node, quotient.denominator):
            below = self.closed(limit_of(quotient.denominator / scale), facts)
            if below is not ZERO and not below.has(Infinity):
                break
        else:
            return
        above = self.closed(limit_of(quotient.numerator / scale), facts)
        sentence = "Take the limit above and below the bar."
        if scale is not ONE:
            fate = "grows" if node.point.has(Infinity) else "vanishes"
            sentence = f"The denominator {fate} like ${latex(scale)}$. Divide by that, above and below the bar."
        self._say(sentence, limit_of(quotient.numerator / scale), above, facts)
        self._say(LIKEWISE, limit_of(quotient.denominator / scale), below, facts)

    def _scales(self, node: Limit, denominator: Expr) -> Iterator[Expr]:
        yield ONE
        variable, point = node.variable, node.point
        if point.has(Infinity):
            yield from (n for n in walk(denominator) if isinstance(n, Pow) and variable.value in n.exponent.symbols)
        distance = variable if point.has(Infinity) or point is ZERO else point - variable
        yield from (distance**power for power in range(1, _HIGHEST_ZERO + 1))

    def _say(self, sentence: str, lhs: Expr, rhs: Expr, facts: _Facts = ()) -> None:
        self.steps.append(Step(sentence, relation(lhs, "=", rhs), facts))


def _order_of(scale: Expr, node: Series) -> int | None:
    """Which power of the distance from the point this is."""
    errors = {n: error_of(Series(*node.args[:3], number(n), node.at)) for n in range(-9, 40)}
    return next((n for n, power in errors.items() if nested(power / scale, False) is ONE), None)


def _side(scale: Expr, node: Series) -> int:
    """From above, where a root or a logarithm of the distance has no value below."""
    return int(not node.point.has(Infinity) and _order_of(scale, node) is None)


def combination(terms: dict[Expr, Expr]) -> Expr:
    return add(scaled(coefficient, part) for part, coefficient in terms.items())


def scaled(coefficient: Expr, part: Expr) -> Expr:
    """With any minus sign in front."""
    if is_negative(coefficient):
        return -scaled(-coefficient, part)
    if is_negative(part):
        return -scaled(coefficient, -part)
    (top, bottom), (above, below) = _fraction(coefficient), _fraction(part)
    if below is ONE and not isinstance(coefficient, Number) and part.size > 3 + coefficient.size:
        return mul([*factors(coefficient), *factors(part)])
    return mul([*factors(top), *factors(above)]) / mul([*factors(bottom), *factors(below)])


def _inverse(expr: Expr) -> Expr:
    above, below = _fraction(expr)
    return below / above


def _fraction(expr: Expr) -> tuple[Expr, Expr]:
    if isinstance(expr, Number):
        return number(expr.value.numerator), number(expr.value.denominator)
    return (expr.numerator, expr.denominator) if isinstance(expr, Div) else (expr, ONE)


def _as_quotient(expr: Expr) -> Expr | None:
    """A product with one fraction in it, as a fraction."""
    parts = factors(expr)
    fractions = [part for part in parts if isinstance(part, Div)]
    if len(fractions) != 1:
        return None
    return mul(part.numerator if isinstance(part, Div) else part for part in parts) / fractions[0].denominator


def _choice(test: Expr, values: dict[str, Expr], source: Expr) -> Expr:
    if not values:
        raise Stuck("no closed form was found for {}", source)
    if len(set(values.values())) == 1:
        return next(iter(values.values()))
    rest = values.get("=") or values.get("<") or values[">"]
    if values.get("<", rest) is not rest:
        rest = when(_opposite(test), values["<"], rest)
    return when(test, values[">"], rest) if values.get(">", rest) is not rest else rest


def _opposite(test: Expr) -> Expr:
    return add(-term for term in reversed(test.args)) if isinstance(test, Add) else -test
