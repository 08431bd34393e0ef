"""From an expression with operators, bras and kets to its normal form."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal, NamedTuple, TypeAlias

from zrpsym.algebra.signals import Stuck
from zrpsym.errors import ZrpsymError
from zrpsym.syntax.operators import ONE_SITE, Operator, OperatorTerm, Transpose, has_operators
from zrpsym.terms.expr import ONE, ZERO, Add, Div, Expr, Mul, Neg, Pow, Product, Sum, When, add, apply, mul, when
from zrpsym.terms.functions import Exp, exp
from zrpsym.terms.trees import substitute
from zrpsym.zrp.operators import sites
from zrpsym.zrp.operators.collect import Collector
from zrpsym.zrp.operators.generators import LEFT_BOND, Generators, normalisation
from zrpsym.zrp.operators.sites import ALWAYS, FIRST, Guards, Site, ordered
from zrpsym.zrp.operators.terms import EACH, Factor, Gauge, Term, Terms, at, column_sums, kept, negated, scaled
from zrpsym.zrp.operators.words import ANNIHILATE, CREATE, DEPARTURE_RATE, NUMBER, Word

#: A "mean" is an inner product. Its words stand for their expectation values.
Shape: TypeAlias = Literal["number", "operator", "bra", "ket", "mean"]
_TRANSPOSED: dict[Shape, Shape] = {"bra": "ket", "ket": "bra"}
_MAX_POWER = 12
GENERATORS = frozenset(["h", "H", "H*", "G", "G*"])


class Value(NamedTuple):
    """A bra is <S| times its terms, and a ket is its terms times |S>. The terms of both are diagonal."""

    shape: Shape
    terms: Terms


def site(index: Expr) -> Site:
    found = sites.site_of(index)
    if found is None:
        raise Stuck("the index {} is not an integer, or a symbol plus an integer", index)
    return found


def reach(operator: Operator, last: Site) -> Guards:
    """The condition that the site or bond of an operator is on the lattice."""
    index = operator.upper if operator.name in ("H", "G", "H*", "G*") else operator.site
    first = FIRST if operator.name in ONE_SITE else LEFT_BOND
    return ALWAYS if index is None else ordered(first, site(index), last)


def common_shape(values: list[Value]) -> Shape:
    """The shape of a sum. A number counts as that multiple of the identity, and 0 as anything."""
    shapes = {value.shape for value in values if value.terms} or {value.shape for value in values[:1]}
    if shapes in ({"number", "operator"}, {"number", "mean"}):
        shapes.remove("number")
    if len(shapes) > 1:
        raise ZrpsymError("the formula adds or compares things of different kinds: " + " and ".join(sorted(shapes)))
    return shapes.pop()


class Evaluator:
    """Expressions arrive bound. `stationary_tilt` is the s of a P* that is written without one."""

    def __init__(self, generators: Generators, collector: Collector, stationary_tilt: Expr) -> None:
        self.generators, self.collector, self.algebra = generators, collector, generators.algebra
        self.tilt, self.stationary_tilt = generators.fugacities.tilt, stationary_tilt
        self._within = self.algebra.known  # with the ranges of the sums that are open
        self.has_summed = False  # over all configurations

    def value(self, expr: Expr) -> Value:
        if not has_operators(expr):
            return Value("number", [] if expr is ZERO else [Term(expr)])
        args = expr.args
        match expr:
            case OperatorTerm():
                return self._named(Operator.of(expr))
            case Add():
                values = list(map(self.value, args))
                return Value(common_shape(values), [term for value in values for term in value.terms])
            case Neg():
                shape, terms = self.value(args[0])
                return Value(shape, negated(terms))
            case Mul():
                return self._product(list(map(self.value, args)))
            case Div() if not has_operators(args[1]):
                shape, terms = self.value(args[0])
                return Value(shape, scaled(terms, 1 / args[1]))
            case Div():
                return self._quotient(*map(self.value, args))
            case Transpose():
                shape, terms = self.value(args[0])
                return Value(_TRANSPOSED.get(shape, shape), self.algebra.transposed(terms))
            case Pow() if not has_operators(args[1]):
                return self._power(self.value(args[0]), args[1])
            case Pow() if not has_operators(args[0]):
                return self._exponential(args[0], args[1])
            case Exp():
                return self._exponential(None, args[0])
            case Sum() | Product() if not any(map(has_operators, args[1:])):
                return self._over_sites(expr)
            case When() if _is_rate_of_number(expr):
                return self._named(Operator.of(args[0])._replace(name="d"))
        raise Stuck("the algebra of operators has no rule for {}", expr)

    def with_given_rates(self, term: Term) -> Terms:
        """The term with u written out, if the setting makes it a polynomial; as it is, otherwise."""
        bare = term._replace(words=kept((i, word._replace(rates=())) for i, word in term.words))
        rates = [apply("u", Operator("n", i.expr).node() + m) ** e for i, word in term.words for m, e in word.rates]
        outside, self._within = self._within, self._within | term.guards
        try:
            written = self.value(self.generators.scope.bind(mul(rates))).terms
            is_polynomial = all(part.gauge == Gauge() for part in written)  # a gauge cannot follow a summed site
            return self.algebra.product([bare], written) if is_polynomial or not term.summed else [term]
        except Stuck:
            return [term]
        finally:
            self._within = outside

    # Named operators

    def _named(self, operator: Operator) -> Value:
        if not sites.implies(self._within, reach(operator, self.algebra.last)):
            raise Stuck(f"a sum takes {operator.label} off the lattice")
        name = operator.name
        if name in ONE_SITE:
            return Value("operator", [Term(words=((site(operator.site or ONE), _word(operator)),))])
        if name == "N" or name in GENERATORS:
            return Value("operator", self._additive(operator))
        shape: Shape = "bra" if name.endswith("|") else "ket" if name.startswith("|") else "operator"
        return Value(shape, [Term(gauge=self._gauge(operator))])

    def _additive(self, operator: Operator) -> Terms:
        name, index, upper, tilt = operator
        if name == "N":
            i = self.algebra.variable()
            return self.algebra.total(
                [Term(words=((i, NUMBER),))], i, FIRST, site(index) if index else self.algebra.last
            )
        if name == "h":
            return self.generators.bond(site(index or ZERO), tilt or ZERO)
        tilt = tilt or (ZERO if name.startswith("H") and upper is None else self.tilt)
        build = self.generators.weighted if name.startswith("H") else self.generators.effective
        terms = build(site(upper or ZERO), tilt)
        if name == "H*" and tilt is not ZERO:
            raise Stuck("{} is not defined, since a weighted generator has no stationary state", operator.node())
        return self.generators.reversed_in_time(terms, tilt) if name.endswith("*") else terms

    def _gauge(self, operator: Operator) -> Gauge:
        tilt = operator.tilt or self.tilt
        match operator.name:
            case "D" | "<Y|" | "<0|":
                return self.generators.left(site(operator.site or ZERO), tilt)
            case "|X>":
                return self.generators.right(tilt)
            case "Gamma":
                return self.generators.right(tilt).times(normalisation(tilt))
            case "P*" | "|P*>":
                return self.generators.stationary(operator.tilt or self.stationary_tilt)
            case "<S|" | "(s|" | "|S>":
                return Gauge()
        raise Stuck("{} is not determined by the model", operator.node())

    # Products

    def _product(self, factors: list[Value]) -> Value:
        """From the right, so that operators act on a ket before an inner product is taken."""
        result = factors[-1]
        for factor in reversed(factors[:-1]):
            result = self._times(factor, result)
        return result

    def _times(self, left: Value, right: Value) -> Value:
        terms = self.algebra.product(left.terms, right.terms)
        match left.shape, right.shape:
            case ("number", shape) | (shape, "number") | ("operator", "operator" as shape):
                return Value(shape, terms)
            case "bra", "operator":
                return Value("bra", column_sums(terms))
            case "operator", "ket":
                return Value("ket", self.algebra.row_sums(terms))
            case "bra", "ket":
                if any(term.summed for term in terms) and self.collector.vanishes(terms):
                    return Value("number", [])  # which is easier to see before the sums lose their words
                means = [mean for term in terms for mean in self._mean(term)]
                return Value("mean" if any(term.words for term in means) else "number", means)
        raise Stuck(f"the algebra of operators has no product of this kind: {left.shape} times {right.shape}")

    def _mean(self, term: Term) -> Iterator[Term]:
        """The sum over all configurations. The mean of u(n) u(n - 1) ... u(n - m + 1) is the fugacity to the m."""
        self.has_summed = True
        for tilt in dict.fromkeys([*(tilt for tilt, _ in term.gauge.norms), self.tilt]):
            measure = self.generators.stationary(tilt)
            if self.collector.same_gauge(term.gauge._replace(norms=measure.norms), measure):
                fugacity = measure.factors[0].base
                known = [at(fugacity, {EACH.name: i}) ** word.floor for i, word in term.words if word.is_falling()]
                rest = tuple((i, word) for i, word in term.words if not word.is_falling())
                if rest and (tilt is not self.stationary_tilt):
                    break  # words that are left must all be means in one measure
                gauge = Gauge(norms=term.gauge.times(measure.inverse()).norms)
                yield term._replace(coefficient=mul([term.coefficient, *known]), words=rest, gauge=gauge)
                return
        raise Stuck("an inner product is not a mean in the stationary state")

    def _quotient(self, top: Value, bottom: Value) -> Value:
        if "number" not in (top.shape, bottom.shape):
            raise Stuck("a fraction of two operators does not say which acts first")
        return self._times(top, self._inverse(bottom))

    def _inverse(self, value: Value) -> Value:
        """Only numbers and gauges have inverses here."""
        shape, terms = value
        simple = not any(term.words or term.summed or not sites.implies(self._within, term.guards) for term in terms)
        if shape not in ("number", "operator") or not simple or len({term.gauge for term in terms}) != 1:
            raise Stuck("the formula inverts an operator that is not a product of powers")
        return Value(shape, [Term(ONE / add(term.coefficient for term in terms), gauge=terms[0].gauge.inverse())])

    def _power(self, base: Value, exponent: Expr) -> Value:
        times = sites.integer(exponent)
        if times is None or abs(times) > _MAX_POWER:
            raise Stuck(f"the exponent {{}} of an operator is not an integer of size up to {_MAX_POWER}", exponent)
        if not times:
            return self._times(base, self._inverse(base))
        return self._product([base if times > 0 else self._inverse(base)] * abs(times))

    def _exponential(self, base: Expr | None, exponent: Expr) -> Value:
        """A power whose exponent is linear in the number operators. A base of None is e."""
        shape, terms = self.value(exponent)
        constants, factors = [], []
        for term in terms:
            plain = shape in ("operator", "number") and term.gauge == Gauge()
            if plain and term.words and term.words[0][0].name in term.summed:
                name, offset = term.words[0][0]
                term = term.moved({name: EACH.plus(-offset)})
            power = exp(term.coefficient) if base is None else base**term.coefficient
            if plain and not term.summed and [word for _, word in term.words] == [NUMBER]:
                factors.append(Factor(power, term.guards | sites.same(EACH, term.words[0][0])))
            elif plain and not term.summed and not term.words and sites.implies(self._within, term.guards):
                constants.append(power)
            else:
                raise Stuck("the exponent {} is not linear in the number operators", exponent)
        return Value("operator", [Term(mul(constants), gauge=Gauge(tuple(factors)))])

    def _over_sites(self, node: Expr) -> Value:
        body, variable, lower, upper = node.args
        i, outside = self.algebra.variable(), self._within
        inside = ordered(site(lower), i, site(upper))
        self._within = outside | inside
        shape, terms = self.value(substitute(body, {variable.value: i.expr}))
        self._within = outside
        if isinstance(node, Sum):
            return Value(shape, self.algebra.total(terms, i, site(lower), site(upper)))
        if shape != "operator" or len(terms) != 1 or not self._is_local_gauge(terms[0], i):
            raise Stuck("{} is not a product of powers with one number operator each", node)
        place = {i.name: EACH}
        factors = (
            factor._replace(base=at(factor.base, place), guards=sites.moved(factor.guards | inside, place))
            for factor in terms[0].gauge.factors
        )
        return Value(shape, [Term(gauge=Gauge(tuple(factors)))])

    def _is_local_gauge(self, term: Term, i: Site) -> bool:
        bare = term._replace(guards=ALWAYS) == Term(gauge=Gauge(term.gauge.factors))
        local = all(sites.implies(factor.guards, sites.same(EACH, i)) for factor in term.gauge.factors)
        return bare and local and sites.implies(self.algebra.known, term.guards)


def _is_rate_of_number(node: Expr) -> bool:
    """Whether this is the bound form of u(n), with a number operator for n."""
    n = node.args[0]
    return isinstance(n, OperatorTerm) and Operator.of(n).name == "n" and node is when(n, apply("u", n), 0)


def _word(operator: Operator) -> Word:
    if operator.name != "a":
        return NUMBER if operator.name == "n" else DEPARTURE_RATE
    sign = operator.upper and sites.integer(operator.upper)
    if sign not in (1, -1):
        raise Stuck("the sign of {} is not settled", operator.node())
    return CREATE if sign == 1 else ANNIHILATE
