"""Replaces derivatives, limits, integrals and sums by elementary expressions, and says what that rests on."""

from __future__ import annotations

from zrpsym import limits
from zrpsym.kernel import propose
from zrpsym.kernel.derivative import derivative
from zrpsym.kernel.domain import NEGATIVE, Relation, relation
from zrpsym.kernel.expr import BINDERS, INFINITY, Expr, add, fresh, integral, limit, mul, number, substitute, symbol
from zrpsym.kernel.field import Field
from zrpsym.kernel.ratio import Ratio, variables
from zrpsym.kernel.running import Running
from zrpsym.kernel.series import limit_of
from zrpsym.kernel.signals import Stuck

_DUMMY = symbol("#")


class Calculus:
    """What `resolve` returns equals what it was given, wherever `conditions` and the field's divisors are non-zero."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self.lemmas: list[Relation] = []  # those that have been proved on the way
        self.conditions: list[Expr] = []
        self.bound: set[str] = set()  # the new names given to bound variables
        self._taken = set(field.domain.symbols)
        self._open = 0
        self._running = Running(field, self._bind)

    def resolve(self, expr: Expr) -> Expr:
        self._taken |= expr.symbols
        return self._resolve(expr)

    def _resolve(self, expr: Expr) -> Expr:
        if expr.ops.isdisjoint(BINDERS) or expr.op == "opaque":
            return expr
        if expr.op not in BINDERS:
            return expr.with_args(map(self._resolve, expr.args))
        places = [self._resolve(place) for place in expr.args[2:]]
        if expr.op in ("sum", "product") and (terms := self._written_out(expr, places)) is not None:
            return add(terms) if expr.op == "sum" else mul(terms)
        if expr.op in ("sum", "product") and propose.has_arbitrary_function(*expr.args[:2]):
            running = self._running
            total = running.resolve(expr)
            for order, facts in running.orders:
                self._lemma(order, facts, expr)
            return total
        variable = self._bind(expr.args[1])
        self._open += 1
        body = self._resolve(substitute(expr.args[0], {expr.args[1].value: variable}))
        self._open -= 1
        match expr.op:
            case "diff":
                return self._derivative(body, variable, places[0])
            case "limit" if self.bound.isdisjoint((body.symbols | places[0].symbols) - variable.symbols):
                return limit_of(expr.with_args([body, variable, *places]), self.field)
            case "integral":
                return self._integral(body, variable, places[0], places[1], expr)
            case "sum":
                return self._sum(body, variable, places[0], places[1], expr)
        raise Stuck("{} has no closed form that the kernel can check", expr)

    def _bind(self, variable: Expr) -> Expr:
        """Under a new name, the variable is free of whatever the domain says of its namesake."""
        variable = fresh(variable.value, self._taken)
        self._taken.add(variable.value)
        self.bound.add(variable.value)
        return variable

    def _lemma(self, statement: Relation, facts: tuple[Relation, ...], source: Expr) -> None:
        """Return only if the statement holds wherever the facts do, with no condition on a bound variable."""
        from zrpsym.kernel.decide import holds_throughout  # a lemma is a proof within a proof

        conditions = holds_throughout(statement, self.field.domain.given(*facts))
        if conditions is None:
            raise Stuck("the closed form proposed for {} could not be confirmed on its whole range", source)
        if any(not self.bound.isdisjoint(condition.symbols) for condition in conditions):
            raise Stuck("a denominator may vanish within the range of {}", source)
        self.conditions += conditions
        self.lemmas.append(statement)

    def _derivative(self, body: Expr, variable: Expr, point: Expr) -> Expr:
        # The product with 0 keeps the demand that the function itself be defined.
        return substitute(derivative(body, variable.value) + 0 * body, {variable.value: point})

    def _written_out(self, node: Expr, ends: list[Expr]) -> list[Expr] | None:
        if any("infinity" in end.ops or not self.bound.isdisjoint(end.symbols) for end in ends):
            return None
        lower, upper = (self.field.convert(end).rational() for end in ends)
        if lower is None or upper is None:
            return None
        if lower.denominator != 1 or upper.denominator != 1 or upper < lower - 1:
            raise Stuck("the ends of {} are not integers in order", node)
        limits.UNROLLED_TERMS.check(upper - lower)
        body, variable = node.args[:2]
        places = range(int(lower), int(upper) + 1)
        return [self._resolve(substitute(body, {variable.value: number(n)})) for n in places]

    def _at(self, primitive: Expr, variable: Expr, end: Expr) -> Expr:
        if "infinity" in end.ops:
            return self._resolve(limit(primitive, variable, end))
        return substitute(primitive, {variable.value: end})

    def _integral(self, body: Expr, x: Expr, lower: Expr, upper: Expr, source: Expr) -> Expr:
        if lower.op == upper.op == "apply" and lower.value == upper.value and len(lower.args) == len(upper.args) == 1:
            path = lower.with_args([x])  # the substitution rule, for ends f(a) and f(b)
            if propose.has_arbitrary_function(body, x):
                body = substitute(body, {x.value: path}) * derivative(path, x.value)
                lower, upper = lower.args[0], upper.args[0]
        if propose.has_arbitrary_function(body, x):
            self._on_interval(Relation(body, "=", body), x, lower, upper, source)
            return self._by_linearity(body, x, lower, upper, source)
        primitive = propose.antiderivative(body, x, lower, upper, self.field)
        if primitive is None:
            raise Stuck("no antiderivative was found for {}", source)
        self._on_interval(Relation(derivative(primitive, x.value) + 0 * primitive, "=", body), x, lower, upper, source)
        return self._at(primitive, x, upper) - self._at(primitive, x, lower)

    def _on_interval(self, statement: Relation, x: Expr, a: Expr, b: Expr, source: Expr) -> None:
        for low, high in ((a, b), (b, a)):
            if low is not INFINITY and high is not -INFINITY:
                ends = (Relation(x, op, end) for op, end in ((">=", low), ("<=", high)) if "infinity" not in end.ops)
                self._lemma(statement, tuple(ends), source)

    def _by_linearity(self, body: Expr, x: Expr, lower: Expr, upper: Expr, source: Expr) -> Expr:
        """A combination of integrals of monomials in functions that are smooth, or positive and smooth."""
        smooth = {"num", "sym", "add", "mul", "neg", "div", "pow", "apply"}
        if self._open or not (body.ops | lower.ops | upper.ops) <= smooth:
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
        return Expr("opaque", (integral(substitute(piece, {x.value: _DUMMY}), _DUMMY, lower, upper),))

    def _sum(self, body: Expr, n: Expr, lower: Expr, upper: Expr, source: Expr) -> Expr:
        """A sum telescopes if each term is partial(n) - partial(n - 1)."""
        finite = [end for end in (lower, upper) if end is not INFINITY]
        if any("infinity" in end.ops or not self.bound.isdisjoint(end.symbols) for end in finite):
            raise Stuck("the ends of {} are not integers in order", source)
        ends = [self.field.convert(end) for end in finite]
        whole = lower is not INFINITY and all(end.den.is_one() and self.field.is_integer(end.num) for end in ends)
        if not whole or (upper is not INFINITY and self.field.sign(upper - lower + 1) & NEGATIVE):
            raise Stuck("the ends of {} are not known to be integers in order", source)
        partial = propose.partial_sum(body, n, lower)
        if partial is None:
            raise Stuck("no closed form was found for {}", source)
        facts = (relation(n, "integer"), relation(n, ">=", lower), *([relation(n, "<=", upper)] * (len(finite) - 1)))
        self._lemma(Relation(partial - self._at(partial, n, n - 1), "=", body), facts, source)
        return self._at(partial, n, upper) - self._at(partial, n, lower - 1)
