"""Replaces derivatives, limits, integrals and sums by elementary expressions, and says what that rests on."""

from __future__ import annotations

from functools import lru_cache

from zrpsym import limits
from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.field import Field
from zrpsym.algebra.ratio import Ratio, variables
from zrpsym.algebra.signals import NeedSign, Stuck
from zrpsym.prove.running import Running
from zrpsym.prove.series import limit_of
from zrpsym.search import propose
from zrpsym.terms.domain import NEGATIVE, POSITIVE, Domain, Relation, relation
from zrpsym.terms.expr import (
    INFINITY,
    PI,
    POLYNOMIAL,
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
    Mul,
    Neg,
    Number,
    Opaque,
    Pow,
    Product,
    Sum,
    Symbol,
    add,
    integral,
    limit,
    mul,
    number,
    symbol,
)
from zrpsym.terms.functions import call, exp, log
from zrpsym.terms.trees import fresh, substitute, transform, walk

_DUMMY = symbol("#t")


class Calculus:
    """What `resolve` returns equals what it was given, wherever `conditions` and the field's divisors are non-zero."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self.lemmas: list[Relation] = []  # those that have been proved on the way
        self.conditions: list[Expr] = []
        self.bound: set[str] = set()  # the new names given to bound variables
        self._taken = set(field.domain.symbols)
        self._open = 0
        self._context: tuple[Relation, ...] = ()  # what is known of the variables of the enclosing binders
        self._running = Running(field, self._bind)

    def resolve(self, expr: Expr, claimed: Expr | None = None) -> Expr:
        """`claimed` is what the formula says that it equals, and serves only as a guess."""
        self._taken |= expr.symbols | (claimed.symbols if claimed else set())
        try:
            return self._resolve(expr, claimed if claimed and not claimed.has(Binder) else None)
        except NeedSign as request:
            if not self.bound.isdisjoint(request.pivot.symbols):
                raise
            # A guess sees only the points where its range is not empty, and a split has to cover all.
            possible = self.field.signs.of_ratio(self.field.convert(request.pivot))
            raise NeedSign(request.pivot, possible, request.exactly) from None

    def _resolve(self, expr: Expr, claimed: Expr | None = None) -> Expr:
        if not expr.has(Binder) or isinstance(expr, Opaque):
            return expr
        if not isinstance(expr, Binder):
            return expr.with_args(map(self._resolve, expr.args))
        places = [self._resolve(place) for place in expr.args[2:]]
        if not isinstance(expr, (Sum, Product)):
            return self._closed_form(expr, places, None)
        if (indices := self.indices(expr, places)) is not None:
            terms = [self._resolve(substitute(expr.args[0], {expr.args[1].value: n})) for n in indices]
            return add(terms) if isinstance(expr, Sum) else mul(terms)
        if propose.has_arbitrary_function(*expr.args[:2]):
            return self._by_recursion(expr)
        try:
            return self._closed_form(expr, places, claimed)
        except NeedSign:
            raise
        except Stuck as stuck:
            if expr.has(Infinity) or self._open or not all(self._is_whole(end) for end in places):
                raise
            try:
                return self._by_recursion(expr)
            except Stuck:
                raise stuck from None

    def _by_recursion(self, expr: Expr) -> Expr:
        total = self._running.resolve(expr, self._context)
        for order, facts in self._running.orders:
            self._lemma(order, facts, expr)
        return total

    def _closed_form(self, expr: Expr, places: list[Expr], claimed: Expr | None) -> Expr:
        variable = self._bind(expr.args[1])
        outer, self._open = self._context, self._open + 1
        self._context += self._range(expr, variable, places)
        try:
            body = self._resolve(substitute(expr.args[0], {expr.args[1].value: variable}))
        finally:
            self._context, self._open = outer, self._open - 1
        match expr:
            case Derivative():
                return self._derivative(body, variable, places[0])
            case Limit():
                return limit_of(expr.with_args([body, variable, *places]), self.field)
            case Integral():
                return self._integral(self.field.layout.put(body), variable, places[0], places[1], expr)
            case Product():
                return exp(
                    self._sum(log(self.field.layout.put(body)), variable, places, expr, claimed and log(claimed))
                )
        return self._sum(self.field.layout.put(body), variable, places, expr, claimed)

    def _range(self, binder: Expr, variable: Expr, places: list[Expr]) -> tuple[Relation, ...]:
        """Facts that are true wherever the binder looks at its body."""
        if isinstance(binder, Limit) and places[0] in (INFINITY, -INFINITY):
            ends = (end for node in walk(binder.args[0]) if isinstance(node, (Sum, Product)) for end in node.args[2:])
            counts = any(binder.args[1].value in end.symbols for end in ends)  # so the limit is that of a sequence
            far = relation(variable, ">", 1) if places[0] is INFINITY else relation(variable, "<", -1)
            return (far, relation(variable, "integer")) if counts else (far,)
        if isinstance(binder, (Sum, Product)):
            return _indices(variable, *places)
        if isinstance(binder, Derivative) and places[0] is binder.args[1]:  # a strict inequality lasts for a while
            strict = (f for f in self.field.domain.facts if f.op in ("<", ">", "!=") and f.is_polynomial)
            return tuple(f.substitute({places[0].value: variable}) for f in strict if places[0].value in f.symbols)
        if isinstance(binder, Integral) and all(isinstance(place, Number) for place in places):
            low, high = sorted(places, key=lambda place: place.value)
            return Relation(variable, ">=", low), Relation(variable, "<=", high)
        return ()

    @property
    def _domain(self) -> Domain:
        return self.field.domain.given(*self._context)

    def _bind(self, variable: Expr) -> Expr:
        """Under a new name, the variable is free of whatever the domain says of its namesake."""
        variable = fresh(variable.value, self._taken)
        self._taken.add(variable.value)
        self.bound.add(variable.value)
        return variable

    def _lemma(self, statement: Relation, facts: tuple[Relation, ...], source: Expr) -> None:
        """Return only if the statement holds wherever the facts do, with no condition on a bound variable."""
        conditions = _conditions_for(statement, self._domain.given(*facts))
        if conditions is None:
            raise Stuck("the closed form proposed for {} could not be confirmed on its whole range", source)
        if any(not self.bound.isdisjoint(condition.symbols) for condition in conditions):
            raise Stuck("a denominator may vanish within the range of {}", source)
        self.conditions += conditions
        self.lemmas.append(statement)

    def _derivative(self, body: Expr, variable: Expr, point: Expr) -> Expr:
        # The product with 0 keeps the demand that the function itself be defined.
        return substitute(derivative(body, variable.value) + 0 * body, {variable.value: point})

    def indices(self, node: Expr, ends: list[Expr]) -> list[Expr] | None:
        """Those of a sum or product, if its ends are numbers."""
        if any(end.has(Infinity) or not self.bound.isdisjoint(end.symbols) for end in ends):
            return None
        lower, upper = (self.field.convert(end).rational() for end in ends)
        if lower is None or upper is None:
            return None
        if lower.denominator != 1 or upper.denominator != 1 or upper < lower - 1:
            raise Stuck("the ends of {} are not integers in order", node)
        limits.UNROLLED_TERMS.check(int(upper - lower))
        return [number(n) for n in range(int(lower), int(upper) + 1)]

    def _at(self, primitive: Expr, variable: Expr, end: Expr) -> Expr:
        if end.has(Infinity):
            return self._resolve(limit(primitive, variable, end))
        return substitute(primitive, {variable.value: end})

    def _integral(self, body: Expr, x: Expr, lower: Expr, upper: Expr, source: Expr) -> Expr:
        if isinstance(lower, Applied) and lower.value == upper.value and len(lower.args) == len(upper.args) == 1:
            path = lower.with_args([x])  # the substitution rule, for ends f(a) and f(b)
            if propose.has_arbitrary_function(body, x):
                body = substitute(body, {x.value: path}) * derivative(path, x.value)
                lower, upper = lower.args[0], upper.args[0]
        if propose.has_arbitrary_function(body, x):
            self._on_interval(Relation(body, "=", body), x, lower, upper, source)
            return self._by_linearity(body, x, lower, upper, source)
        smooth = body
        for node, kink in propose.kinks(body, x) if not self._open else ():
            if self._is_between(kink, lower, upper):
                return self._integral(body, x, lower, kink, source) + self._integral(body, x, kink, upper, source)
            inside = substitute(node.args[0], {x.value: propose.middle(lower, upper)})
            branch = -node.args[0] if self.field.side(self.field.convert(inside)) & NEGATIVE else node.args[0]
            smooth = _replaced(smooth, node, branch)
        primitive = propose.antiderivative(smooth, x, lower, upper, self._domain)
        if primitive is None:
            raise Stuck("no antiderivative was found for {}", source)
        lemma = Relation(derivative(primitive, x.value) + 0 * primitive, "=", body)
        try:
            self._on_interval(lemma, x, lower, upper, source)
        except Stuck:
            return self._improper(lemma, primitive, x, lower, upper, source)
        return self._at(primitive, x, upper) - self._at(primitive, x, lower)

    def _is_between(self, place: Expr, a: Expr, b: Expr) -> bool:
        gaps = (number(1 if end is INFINITY else -1) if end.has(Infinity) else end - place for end in (a, b))
        return self.field.is_positive(-self.field.convert(mul(gaps)))

    def _improper(self, lemma: Relation, primitive: Expr, x: Expr, lower: Expr, upper: Expr, source: Expr) -> Expr:
        """The integrand may be singular at the ends, if the antiderivative has limits there."""
        self._on_interval(lemma, x, lower, upper, source, "")
        if lower.has(Infinity) or upper.has(Infinity):
            inward = 1 if upper is INFINITY or lower is -INFINITY else -1
        elif (direction := self.field.exact_sign(self.field.convert(upper - lower))) in (POSITIVE, NEGATIVE):
            inward = 1 if direction == POSITIVE else -1
        else:
            return ZERO
        return self._resolve(limit(primitive, x, upper, -inward) - limit(primitive, x, lower, inward))

    def _on_interval(self, statement: Relation, x: Expr, a: Expr, b: Expr, source: Expr, closed: str = "=") -> None:
        for low, high in ((a, b), (b, a)):
            reversed_numbers = isinstance(low, Number) and isinstance(high, Number) and low.value > high.value
            if low is not INFINITY and high is not -INFINITY and not reversed_numbers:
                ends = ((">" + closed, low), ("<" + closed, high))
                self._lemma(statement, tuple(Relation(x, op, e) for op, e in ends if not e.has(Infinity)), source)

    def _by_linearity(self, body: Expr, x: Expr, lower: Expr, upper: Expr, source: Expr) -> Expr:
        """A combination of integrals of monomials in functions that are smooth, or positive and smooth."""
        if self._open or not all(part.is_made_of(*POLYNOMIAL, Div, Pow, Applied) for part in (body, lower, upper)):
            raise Stuck("{} has no closed form that the kernel can check", source)
        ring, value = self.field.ring, self.field.convert(body)
        self.field.divisors = {expr: v for expr, v in self.field.divisors.items() if x.value not in expr.symbols}
        terms = []
        for c, monomial in ring.terms(value.num):
            term = Ratio.cancelled(monomial, value.den).scaled(c)
            varying = ring.one
            for poly, direction in ((term.num, 1), (term.den, -1)):
                for slot in variables(poly):
                    if x.value in ring.generators[slot].meaning.symbols:
                        varying *= ring.variable(slot) ** (direction * int(poly.degrees()[slot]))
            constant, piece = ring.expression(term * varying.inverse()), ring.expression(varying)
            if x.value in constant.symbols:
                raise Stuck("{} has no closed form that the kernel can check", source)
            self._on_interval(Relation(piece, "=", piece), x, lower, upper, source)
            terms.append(constant * self._piece(piece, x, lower, upper, source))
        return add(terms)

    def _piece(self, piece: Expr, x: Expr, lower: Expr, upper: Expr, source: Expr) -> Expr:
        if not propose.has_arbitrary_function(piece, x):
            return self._integral(piece, x, lower, upper, source)
        return Opaque(integral(substitute(piece, {x.value: _DUMMY}), _DUMMY, lower, upper))

    def _sum(self, body: Expr, n: Expr, ends: list[Expr], source: Expr, claimed: Expr | None) -> Expr:
        """A sum telescopes if each term is partial(n) - partial(n - 1)."""
        lower, upper = ends
        if not self._is_whole(lower) or not (upper is INFINITY or self._is_whole(upper)):
            raise Stuck("the ends of {} are not known to be integers; assume so, as in 'n integer'", source)
        if upper is not INFINITY and _conditions_for(relation(upper + 1, ">=", lower), self._domain) != ():
            raise Stuck("the ends of {} are not known to be in order; assume so, as in 'n >= 1'", source)
        facts, failure = _indices(n, lower, upper), Stuck("no closed form was found for {}", source)
        counters = [name for name in upper.symbols if name not in body.symbols | lower.symbols]
        guess = substitute(claimed, {counters[0]: symbol(counters[0]) + n - upper}) if claimed and counters else None
        for partial in propose.partial_sums(body, n, lower, self._domain.given(*facts), guess):
            try:
                self._lemma(Relation(partial - self._at(partial, n, n - 1), "=", body), facts, source)
            except Stuck as stuck:
                failure = stuck
                continue
            last = self._at(self._with_cosines(partial, n) if upper is INFINITY else partial, n, upper)
            return last - self._at(partial, n, lower - 1)
        raise failure

    def _is_whole(self, end: Expr) -> bool:
        if _is_whole(end, self._domain.integers):
            return True
        if end.has(Infinity) or not self.bound.isdisjoint(end.symbols):
            return False
        value = self.field.convert(end)
        return value.den.is_one() and self.field.is_integer(value.num)

    def _with_cosines(self, partial: Expr, n: Expr) -> Expr:
        """The same at integer n, with each power b^m of a negative b written as cos(pi m) |b|^m."""

        def rule(node: Expr) -> Expr:
            if (
                isinstance(node, Pow)
                and n.value in node.args[1].symbols
                and self.bound.isdisjoint(node.args[0].symbols)
            ):
                base, exponent = node.args
                if _is_whole(exponent, n.symbols) and self.field.exact_sign(self.field.convert(base)) == NEGATIVE:
                    return call("cos", PI * exponent) * (-base) ** exponent
            return node

        return transform(partial, rule)


def _replaced(expr: Expr, old: Expr, new: Expr) -> Expr:
    return transform(expr, lambda node: new if node is old else node)


def _indices(n: Expr, lower: Expr, upper: Expr) -> tuple[Relation, ...]:
    return relation(n, "integer"), relation(n, ">=", lower), *([] if upper is INFINITY else [relation(n, "<=", upper)])


def _is_whole(expr: Expr, integers: frozenset[str]) -> bool:
    plain = (isinstance(e, (Symbol, Add, Mul, Neg)) or (isinstance(e, Number) and e.value % 1 == 0) for e in walk(expr))
    return expr.symbols <= integers and all(plain)


@lru_cache(maxsize=256)
def _conditions_for(lemma: Relation, domain: Domain) -> tuple[Expr, ...] | None:
    from zrpsym.prove.cases import Failure, Proof

    try:
        return tuple(Proof(lemma, domain).conditions)
    except Failure:
        return None
