"""Linear recurrences with constant coefficients. SymPy solves; the caller has the kernel confirm the solution."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from zrpsym.algebra.signals import Stuck
from zrpsym.errors import ZrpsymError
from zrpsym.terms.expr import ONE, ZERO, Add, Applied, Expr, Neg, Number, Pow, add, mul, number, symbol, when
from zrpsym.terms.functions import Exp
from zrpsym.terms.trees import substitute, transform, walk


class Mode(NamedTuple):
    """A solution of the homogeneous recurrence: k^degree root^k, or else one that lives on a single end site."""

    root: Expr | None
    degree: int = 0
    site: Expr | None = None


class Solution(NamedTuple):
    formula: Expr
    modes: tuple[Mode, ...]
    amplitudes: tuple[Expr, ...]
    determinant: Expr  # of the boundary system; where it is non-zero the amplitudes are unique
    leading: Expr  # the coefficient of the highest index; where it is zero the recurrence does not fix the next term


class Recurrence(NamedTuple):
    """`bulk` = 0 at every index, and each of `boundaries` = 0, for the sequence `name`.

    Powers are counted down from `origin` if it is given, and otherwise up from 0. With `ends`, the recurrence is
    of second order between those two sites, even where a coefficient vanishes.
    """

    name: str
    index: Expr  # type: ignore[assignment]  # hides tuple.index
    bulk: Expr
    boundaries: Sequence[Expr]
    origin: Expr | None = None
    ends: tuple[Expr, Expr] | None = None

    def solve(self) -> Solution:
        try:
            return _Solver(self).solve()
        except Stuck:
            raise self.error("has no closed form that can be checked") from None

    def error(self, cause: str) -> ZrpsymError:
        return ZrpsymError(f"the recursion for {self.name}{self.index.value} {cause}")

    def places(self) -> list[Expr]:
        """The indices that the boundary conditions speak of."""
        return [node.args[0] for node in walk(*self.boundaries) if isinstance(node, Applied) and node.name == self.name]

    def put(self, equation: Expr, formula: Expr) -> Expr:
        return replace_sequence(equation, self.name, lambda place: substitute(formula, {self.index.value: place}))


def replace_sequence(expr: Expr, name: str, value: Callable[[Expr], Expr]) -> Expr:
    return transform(
        expr, lambda node: value(node.args[0]) if isinstance(node, Applied) and node.name == name else node
    )


class HiddenPowers:
    """Stands symbols in for powers such as a^L, so that algebra sees a rational function and leaves them whole."""

    def __init__(self) -> None:
        self._names: dict[Expr, Expr] = {}

    def hide(self, expr: Expr, exponentials: bool = False) -> Expr:
        def rule(node: Expr) -> Expr:
            if isinstance(node, Pow) and isinstance(node.args[1], Add):
                return mul(map(rule, (_raised(node.args[0], term) for term in node.args[1].args)))
            if isinstance(node, Pow) and isinstance(node.args[1], Neg):
                return 1 / rule(_raised(node.args[0], node.args[1].args[0]))
            if (exponentials and isinstance(node, Exp)) or (
                isinstance(node, Pow) and not isinstance(node.args[1], Number)
            ):
                return self._names.setdefault(node, symbol(f"#power{len(self._names)}"))
            return node

        return transform(expr, rule)

    def reveal(self, expr: Expr) -> Expr:
        for node, name in reversed(self._names.items()):
            expr = substitute(expr, {name.value: node})
        return expr


def _raised(base: Expr, exponent: Expr) -> Expr:
    return Pow(base, exponent)


class _Solver:
    def __init__(self, recurrence: Recurrence) -> None:
        import sympy

        from zrpsym.search import bridge

        self.sympy, self.there, self.back = sympy, bridge.to_sympy, bridge.from_sympy
        self.recurrence, self.k = recurrence, bridge.to_sympy(recurrence.index)
        self.powers = HiddenPowers()

    def solve(self) -> Solution:
        recurrence, sympy = self.recurrence, self.sympy
        weights, source = self._linear_form()
        modes, particular = self._modes(weights), self._particular(weights, source)
        if len(modes) != len(recurrence.boundaries):
            raise recurrence.error(f"needs {len(modes)} boundary conditions, not {len(recurrence.boundaries)}")
        unknowns = [symbol(f"#{n}") for n in range(len(modes))]

        def ansatz(place: Expr) -> Expr:
            terms = (unknown * self._mode_at(mode, place) for unknown, mode in zip(unknowns, modes, strict=True))
            return add(terms) + substitute(particular, {recurrence.index.value: place})

        system = [self._rational(replace_sequence(row, recurrence.name, ansatz)) for row in recurrence.boundaries]
        variables = [self.there(unknown) for unknown in unknowns]
        matrix = sympy.Matrix([[row.diff(variable) for variable in variables] for row in system])
        if matrix.has(*variables):
            raise recurrence.error("has a boundary condition that is not linear")
        determinant = matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0] if len(modes) == 2 else matrix.det()
        solution = self._unique_solution(system, variables) if determinant != 0 else None
        if solution is None:
            raise recurrence.error("has no unique solution with these boundary conditions")
        amplitudes = tuple(map(self._revealed, solution))
        terms = (c * self._mode(mode) for c, mode in zip(amplitudes, modes, strict=True) if c is not ZERO)
        leading = self.back(weights[max(weights)])
        return Solution(add(terms) + particular, tuple(modes), amplitudes, self._revealed(determinant), leading)

    def _unique_solution(self, system: list[Any], variables: list[Any]) -> Any:
        solution = next(iter(self.sympy.linsolve([row.expand() for row in system], variables)), None)
        return None if solution is None or solution.has(*variables) else solution

    def _linear_form(self) -> tuple[dict[int, Any], Any]:
        """The coefficient of each shift of the index, and the term that is free of the sequence."""
        recurrence, shifts = self.recurrence, {}
        for node in walk(recurrence.bulk):
            if isinstance(node, Applied) and node.name == recurrence.name:
                shift = self.there(node.args[0]) - self.k
                if not shift.is_Integer:
                    raise recurrence.error(f"has an index that is not {recurrence.index.value} plus a whole number")
                shifts[int(shift)] = self.there(node)
        bulk = self.there(recurrence.bulk)
        dummies = {term: self.sympy.Dummy() for term in shifts.values()}
        bulk = bulk.xreplace(dummies)
        weights = {shift: bulk.diff(dummies[term]) for shift, term in shifts.items()}
        weights = {shift: weight for shift, weight in weights.items() if weight != 0}
        if not weights or any(weight.has(self.k, *dummies.values()) for weight in weights.values()):
            raise recurrence.error("is not linear with constant coefficients")
        return weights, bulk.xreplace(dict.fromkeys(dummies.values(), self.sympy.S.Zero))

    def _modes(self, weights: dict[int, Any]) -> list[Mode]:
        sympy, low, high = self.sympy, min(weights), max(weights)
        root = sympy.Dummy()
        characteristic = sympy.Poly([weights.get(shift, 0) for shift in range(high, low - 1, -1)], root)
        modes = []
        for factor, power in characteristic.factor_list()[1]:
            linear = factor.degree() == 1
            for value in [-factor.nth(0) / factor.nth(1)] if linear else sympy.roots(factor, multiple=True):
                modes += [Mode(self.back(value), degree) for degree in range(power)]
        if len(modes) != high - low:
            raise self.recurrence.error("has characteristic roots with no closed form")
        modes.sort(key=lambda mode: mode.root is not ONE)
        if ends := self.recurrence.ends:  # a root that has gone to 0 or to infinity leaves its mode on an end site
            modes += [Mode(None, site=site) for site, lost in zip(ends, (low > -1, high < 1), strict=True) if lost]
        return modes

    def _particular(self, weights: dict[int, Any], source: Any) -> Expr:
        """A polynomial solution, by undetermined coefficients."""
        sympy, k = self.sympy, self.k
        if source == 0:
            return ZERO
        if not source.is_polynomial(k):
            raise self.recurrence.error("has a source term that is not a polynomial in the index")
        unknowns = [sympy.Dummy() for _ in range(sympy.degree(source, k) + max(weights) - min(weights) + 1)]
        trial: Any = sum(unknown * k**n for n, unknown in enumerate(unknowns))
        residue = source + sum(weight * trial.subs(k, k + shift) for shift, weight in weights.items())
        (found,) = sympy.linsolve(sympy.Poly(residue, k).coeffs(), unknowns)
        trial = trial.xreplace(dict(zip(unknowns, found, strict=True)))
        return self.back(trial.xreplace(dict.fromkeys(unknowns, sympy.S.Zero)))

    def _base_and_distance(self, root: Expr, place: Expr) -> tuple[Expr, Expr]:
        origin = self.recurrence.origin
        return (root, place) if origin is None else (self.back(1 / self.there(root)), origin - place)

    def _mode(self, mode: Mode) -> Expr:
        k = self.recurrence.index
        if mode.root is None:
            assert mode.site and self.recurrence.ends
            return when(k - mode.site if mode.site is self.recurrence.ends[0] else mode.site - k, 0, 1)
        base, distance = self._base_and_distance(mode.root, k)
        return (k**mode.degree if mode.degree else ONE) * (ONE if base is ONE else base**distance)

    def _mode_at(self, mode: Mode, place: Expr) -> Expr:
        """The mode at one site, with the ends of the lattice taken to be far apart."""
        if mode.root is None:
            return number(int(self.there(place - (mode.site or ZERO)) == 0))
        base, distance = self._base_and_distance(mode.root, place)
        power = ONE if base is ONE else base ** self.back(self.there(distance))
        return (place**mode.degree if mode.degree else ONE) * power

    def _rational(self, expr: Expr) -> Any:
        return self.there(self.powers.hide(expr, exponentials=True))

    def _revealed(self, value: Any) -> Expr:
        return self.powers.reveal(self.back(value))
