"""What the rules of calculus share: one field, a prover of lemmas, and the conditions met so far."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from zrpsym.algebra.field import Field
from zrpsym.algebra.signals import NeedSign, Stuck
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import INFINITY, PI, Add, Diverges, Expr, ImaginaryUnit, Infinity, Mul, Neg, Number, Symbol, When
from zrpsym.terms.functions import Ceiling, Cos, Floor, ReciprocalGamma, Sin
from zrpsym.terms.trees import fresh, substitute

#: Proves a lemma on a domain. It returns the divisors that the proof takes to be non-zero, or else None.
Prover = Callable[[Relation, Domain], tuple[Expr, ...] | None]
Facts = tuple[Relation, ...]
T = TypeVar("T")


class Context(ABC):
    def __init__(self, field: Field, prove: Prover) -> None:
        self.field, self.prove, self.domain = field, prove, field.domain
        self.conditions: list[Expr] = []
        self.bound: set[str] = set()  # the new names given to bound variables
        self.taken = set(field.domain.symbols)

    @abstractmethod
    def resolve(self, expr: Expr, claimed: Expr | None = None) -> Expr:
        """A term without binders. Where it has a value and no condition or divisor is zero, `expr` has the same."""

    @abstractmethod
    def inside(self, body: Expr, variable: Expr, facts: Facts) -> Expr:
        """The same for the body of a binder, at those values of its variable at which the facts hold."""

    def bind(self, variable: Expr) -> Expr:
        """Under a new name, the variable is free of whatever the domain says of its namesake."""
        variable = fresh(variable.value, self.taken)
        self.taken.add(variable.value)
        self.bound.add(variable.value)
        return variable

    def require(self, lemma: Relation, facts: Facts, source: Expr) -> None:
        """Return only if the lemma holds wherever the facts do, with no condition on a bound variable."""
        conditions = self.prove(lemma, self.domain.given(*facts))
        if conditions is None:
            raise Stuck("the closed form proposed for {} could not be confirmed on its whole range", source)
        varying = [condition for condition in conditions if not self.bound.isdisjoint(condition.symbols)]
        if not all(self._misses_integers(condition, facts) for condition in varying):
            raise Stuck("a denominator may vanish within the range of {}", source)
        self.conditions += [condition for condition in conditions if condition not in varying]

    def _misses_integers(self, divisor: Expr, facts: Facts) -> bool:
        """Neither k + a nor 1/Gamma(k + a) is zero at an integer k if sin(pi a) is not."""
        value = divisor.argument if isinstance(divisor, ReciprocalGamma) else divisor
        angles = [PI * value, *[value] * (value is divisor)]
        is_assumed = any(fact.has(Sin, Cos) for fact in self.domain.facts)
        return is_assumed and any(self.holds(Relation(Sin(angle), "!="), *facts) for angle in angles)

    def require_between(self, lemma: Relation, x: Expr, a: Expr, b: Expr, source: Expr) -> None:
        """On the closed interval between two finite ends, whichever is the larger."""
        for low, high in ((a, b), (b, a)):
            if not (isinstance(low, Number) and isinstance(high, Number) and low.value > high.value):
                self.require(lemma, (Relation(x, ">=", low), Relation(x, "<=", high)), source)

    def require_constants(self, constants: list[Expr], facts: Facts, variable: Expr, source: Expr) -> None:
        """Those with which an entry of a table is used. Its facts are about real numbers."""
        weight, *parameters = constants
        if any(variable.value in c.symbols for c in constants) or any(p.has(ImaginaryUnit) for p in parameters):
            raise Stuck("no closed form was found for {}", source)
        for fact in facts:
            if isinstance(fact.lhs, When) and self.prove(fact, self.domain) is None:
                self.sign(fact.lhs.test)  # it fails at an end of convergence, which another guess may serve
            self.require(fact, (), source)

    def require_telescoping(
        self, term: Expr, before: Expr, after: Expr, k: Expr, lower: Expr, upper: Expr, facts: Facts, source: Expr
    ) -> None:
        """Then the sum over a range that is not empty is `after` at its end, less `before` at its start."""
        self.require(Relation(after - before, "=", term), facts + index_range(k, lower, upper), source)
        if before is not (earlier := at(after, k, k - 1)):
            self.require(Relation(before, "=", earlier), facts + index_range(k, lower + 1, upper), source)

    def total(self, a: Expr, b: Expr) -> Expr:
        """The sum of two values, of which one may be infinite."""
        if isinstance(a, Diverges) == isinstance(b, Diverges):
            return a + b
        infinite, finite = (a, b) if isinstance(a, Diverges) else (b, a)
        self.field.convert(finite)
        return infinite

    def is_zero(self, expr: Expr) -> bool:
        return self.field.is_zero(self.field.convert(expr))

    def holds(self, lemma: Relation, *facts: Relation) -> bool:
        """Whether it is proved without any condition."""
        return self.prove(lemma, self.domain.given(*facts)) == ()

    def sign(self, expr: Expr) -> int:
        """Its one sign on the whole domain; or a request to split the domain."""
        return self.field.exact_sign(self.field.convert(expr))

    def is_whole(self, expr: Expr, integers: frozenset[str] = frozenset()) -> bool:
        """Whether it is an integer, given that the named symbols are."""
        if _is_plainly_whole(expr, self.domain.integers | integers):
            return True
        if expr.has(Infinity) or not self.bound.isdisjoint(expr.symbols):
            return False
        value = self.field.convert(expr)
        return value.den.is_one() and self.field.is_integer(value.num)

    def first(self, attempts: Iterable[Callable[[], T]], failure: Stuck) -> T:
        """The result of the first attempt that is not stuck. One that is leaves no condition behind."""
        for attempt in attempts:
            try:
                with self.tentatively():
                    return attempt()
            except NeedSign:
                raise
            except Stuck as stuck:
                failure = stuck
        raise failure

    @contextmanager
    def tentatively(self, keep: bool = True) -> Iterator[None]:
        """The conditions met within are dropped if it is stuck, or if they are not to be kept."""
        before = len(self.conditions)
        try:
            yield
        except Stuck:
            keep = False
            raise
        finally:
            if not keep:
                del self.conditions[before:]


def at(expr: Expr, variable: Expr, value: Expr) -> Expr:
    return substitute(expr, {variable.value: value})


def index_range(k: Expr, lower: Expr, upper: Expr) -> Facts:
    return relation(k, "integer"), relation(k, ">=", lower), *([] if upper is INFINITY else [relation(k, "<=", upper)])


def interval(x: Expr, lower: Expr, upper: Expr) -> Facts:
    """The open one."""
    return tuple(Relation(x, op, end) for op, end in ((">", lower), ("<", upper)) if not end.has(Infinity))


def _is_plainly_whole(expr: Expr, integers: frozenset[str]) -> bool:
    if isinstance(expr, (Add, Mul, Neg)):
        return all(_is_plainly_whole(arg, integers) for arg in expr.args)
    if isinstance(expr, Number):
        return expr.value.denominator == 1
    return expr.value in integers if isinstance(expr, Symbol) else isinstance(expr, (Floor, Ceiling))
