"""The generators written out from the hops, with the steps of Doob's transform and of its reversal in time."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from zrpsym.process.working import LIKEWISE, Step
from zrpsym.syntax.operators import Operator, OperatorTerm, transpose
from zrpsym.terms.domain import relation
from zrpsym.terms.expr import ONE, ZERO, Add, Expr, add, apply, mul, summation, symbol
from zrpsym.terms.trees import substitute, transform, walk
from zrpsym.zrp.model import Model
from zrpsym.zrp.rules import Bond, Hop, L, k, s

_D, _G, _P, _REVERSED = (Operator(name).node() for name in ("D", "G", "P*", "G*"))
_H, _SUM = Operator("H", tilt=s).node(), Operator("<S|").node()
_EIGENVALUE, _CURRENT = apply("epsilon_0", s), apply("j_star", s)
_BONDS: dict[Bond, Expr] = {"left": ZERO, "bulk": k, "right": L}
#: What one hop adds to minus a generator, given the sites that it leaves and reaches. None is a reservoir.
_Term = Callable[[Hop, Expr | None, Expr | None], Expr]


def proposals(model: Model, expr: Expr) -> Iterator[tuple[list[Step], Expr]]:
    """Forms that an expression in operators may have, each with the steps that lead to it."""
    chain, usual = _Chain(model), transform(expr, _as_usual)
    if usual in (_G, _D * _H * _D**-1 - _EIGENVALUE):
        yield chain.doob(), chain.effective
    elif usual is _REVERSED:
        yield chain.reversal(), chain.reversed
    elif usual in (_REVERSED - _G, _G - _REVERSED):
        yield chain.balance(), chain.imbalance if usual is _REVERSED - _G else -chain.imbalance
    else:
        vectors = [node for node in walk(expr) if isinstance(node, OperatorTerm) and "|" in Operator.of(node).name]
        sites = [site for node in walk(expr) if isinstance(node, OperatorTerm) and (site := Operator.of(node).site)]
        numbers = [ZERO, ONE, _EIGENVALUE, *(apply(name, site) for site in sites[:1] for name in ("z_", "x_", "y_"))]
        yield from (
            ([], number * vectors[0] if len(vectors) == 1 and number is not ZERO else number) for number in numbers
        )
        yield [], transform(usual, chain.written_out)


def _as_usual(node: Expr) -> Expr:
    """Without the marks that change nothing: bond 0 is the weighted one, and everything but H is taken at s."""
    if not isinstance(node, OperatorTerm):
        return node
    operator = Operator.of(node)
    if operator.name in ("H", "G", "G*") and operator.upper is ZERO:
        operator = operator._replace(upper=None, tilt=operator.tilt or s)
    return (
        operator._replace(tilt=None) if operator.name in ("D", "G", "G*") and operator.tilt is s else operator
    ).node()


def _at(name: str, site: Expr | None) -> Expr:
    return ONE if site is None else apply(name, site)


def _ladder(site: Expr | None, sign: int) -> Expr:
    return ONE if site is None else Operator("a", site, ONE if sign > 0 else -ONE).node()


def _jump(source: Expr | None, target: Expr | None) -> Expr:
    return _ladder(source, -1) * _ladder(target, 1)


def _departure(source: Expr | None) -> Expr:
    return ONE if source is None else Operator("d", source).node()


def _weight(hop: Hop) -> Expr:
    return hop.tilt() if hop.bond == "left" else ONE


def _markov(rate: Expr, source: Expr | None, target: Expr | None) -> Expr:
    return rate * (_jump(source, target) - _departure(source))


def _forward_rate(hop: Hop, source: Expr | None, target: Expr | None) -> Expr:
    return _factor(hop, "y_", target, source, hop.rate)


def _backward_rate(hop: Hop, source: Expr | None, target: Expr | None) -> Expr:
    """The rate, in the reversed process, of the jump that undoes this hop."""
    return _factor(hop, "x_", source, target, hop.rate)


def _factor(hop: Hop, name: str, above: Expr | None, below: Expr | None, rate: Expr = ONE) -> Expr:
    if hop.bond == "bulk":
        return rate * (_at(name, above) / _at(name, below))
    return mul([rate, _weight(hop), _at(name, above)]) / _at(name, below)


class _Chain:
    def __init__(self, model: Model) -> None:
        self.rules = model.rules

    def _bond(self, bond: Bond, term: _Term) -> Expr:
        return add(term(hop, *hop.ends(_BONDS[bond])) for hop in self.rules.on(bond) if hop.rate is not ZERO)

    def _total(self, term: _Term) -> Expr:
        left, bulk, right = (self._bond(bond, term) for bond in _BONDS)
        return add([*_terms(left), summation(bulk, k, 1, L - 1), *_terms(right)])

    def _weighted(self, factor: _Term) -> Expr:
        return self._total(lambda hop, i, j: hop.rate * (factor(hop, i, j) * _jump(i, j) - _departure(i)))

    @property
    def effective(self) -> Expr:
        return -self._total(lambda hop, i, j: _markov(_forward_rate(hop, i, j), i, j))

    @property
    def reversed(self) -> Expr:
        return -self._total(lambda hop, i, j: _markov(_backward_rate(hop, i, j), j, i))

    @property
    def imbalance(self) -> Expr:
        """Both directions of each bond, even one that has no hop: the reversed process uses it."""

        def term(bond: Bond, direction: int) -> Expr:
            source, target = Hop(bond, direction, ONE).ends(_BONDS[bond])
            part = (_jump(source, target) - _departure(source)) / _at("z_", source)
            return part if direction > 0 else -part

        left, bulk, right = (term(bond, 1) + term(bond, -1) for bond in _BONDS)
        return _CURRENT * add([*_terms(left), summation(bulk, k, 1, L - 1), *_terms(right)])

    def written_out(self, node: Expr) -> Expr:
        if not isinstance(node, OperatorTerm) or (operator := Operator.of(node)).upper is not None:
            return node
        if operator.name == "H":
            if operator.tilt is None:
                return -self._total(lambda hop, i, j: _markov(hop.rate, i, j))
            return substitute(-self._weighted(lambda hop, i, j: _weight(hop)), {s.value: operator.tilt})
        if operator.name == "h" and operator.site is not None:
            bond: Bond = "left" if operator.site is ZERO else "right" if operator.site is L else "bulk"

            def term(hop: Hop, i: Expr | None, j: Expr | None) -> Expr:
                weight = substitute(hop.tilt(), {s.value: operator.tilt}) if operator.tilt else ONE
                return hop.rate * (weight * _jump(i, j) - _departure(i))

            return substitute(-self._bond(bond, term), {k.value: operator.site})
        return self.effective if node is _G else self.reversed if node is _REVERSED else node

    def doob(self) -> list[Step]:
        conjugated = _D * _H * _D**-1
        return [
            Step(
                r"Each hop gives the weighted generator a jump, with the factor $\mathrm{e}^{\pm s}$ on bond 0, and a "
                "rate of departure on the diagonal.",
                relation(-_H, "=", self._weighted(lambda hop, i, j: _weight(hop))),
            ),
            Step(
                r"The diagonal matrix $\hat{D}$ holds the left eigenvector, so it weighs each particle on site $k$ "
                "with $y_k$. Conjugating with it multiplies an arrival by $y_k$, and divides a departure.",
                relation(mul([_D, _ladder(k, 1), _D**-1]), "=", _at("y_", k) * _ladder(k, 1)),
            ),
            Step(LIKEWISE, relation(mul([_D, _ladder(k, -1), _D**-1]), "=", _ladder(k, -1) / _at("y_", k))),
            Step(
                "So the jumps take new rates, and the diagonal stays as it was.",
                relation(-conjugated, "=", self._weighted(lambda hop, i, j: _factor(hop, "y_", j, i))),
            ),
            Step(
                r"By the eigenvector equation, every column of this matrix adds up to $\epsilon_0$.",
                relation(_SUM * conjugated, "=", _EIGENVALUE * _SUM),
            ),
            Step(
                r"Take $\epsilon_0$ away, and probability is conserved. That is the generator of the conditioned "
                "process, and its diagonal must then hold the new rates of departure.",
                relation(_G, "=", conjugated - _EIGENVALUE),
            ),
        ]

    def reversal(self) -> list[Step]:
        def undone(sign: int) -> Expr:
            return mul([_P, transpose(_ladder(k, sign)), _P**-1])

        return [
            Step(
                "Backwards in time, each jump is seen as often as its opposite was. So the reversed generator is the "
                "transposed one, conjugated with the stationary probabilities.",
                relation(_REVERSED, "=", mul([_P, transpose(_G), _P**-1])),
            ),
            Step(
                "One more particle on site $k$, the $n$th, changes a probability by $z_k/u(n)$. So arrivals and "
                "departures change places, with a factor $z_k = x_k y_k$ that turns each $y$ in a rate into $1/x$.",
                relation(undone(1), "=", _ladder(k, -1) / _at("z_", k)),
            ),
            Step(LIKEWISE, relation(undone(-1), "=", _at("z_", k) * _ladder(k, 1))),
        ]

    def balance(self) -> list[Step]:
        steps = [
            Step(
                "Detailed balance says that this generator equals its reversal in time.",
                relation(_G, "=", self.effective),
            ),
            *self.reversal(),
            Step("That gives the reversed generator.", relation(_REVERSED, "=", self.reversed)),
        ]
        sentence = (
            "Compare the two rates of each jump. They differ by the current, over the fugacity of the site that the "
            "particle leaves; a reservoir has $z = 1$."
        )
        for bond, place in _BONDS.items():
            for hop in self.rules.on(bond):
                opposite, (i, j) = self.rules.hop(bond, -hop.direction), hop.ends(place)
                rates = [_forward_rate(hop, i, j)] * (hop.rate is not ZERO)
                rates += [-_backward_rate(opposite, j, i)] * (opposite.rate is not ZERO)
                excess = _CURRENT / _at("z_", i)
                steps.append(Step(sentence, relation(add(rates), "=", excess if hop.direction > 0 else -excess)))
                sentence = LIKEWISE
        conclusion = (
            "So there is detailed balance if the current is 0, and on two sites or more only then. The difference of "
            "the generators is the current times a fixed operator."
        )
        flows = (relation(_CURRENT, "!="), relation(symbol("L"), ">=", 2))
        return [*steps, Step(conclusion, relation(_REVERSED, "!=", _G), flows)]


def _terms(expr: Expr) -> tuple[Expr, ...]:
    return expr.args if isinstance(expr, Add) else (expr,)
