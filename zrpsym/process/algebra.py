"""Algebra on terms that hold helpers: it treats them as unknown numbers, tied only by their recursions."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from functools import cache

from zrpsym.algebra import deadline
from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.signals import Contradiction, NeedSign, Stuck
from zrpsym.process.exact import factors, holds, normal
from zrpsym.process.hops import affine, k
from zrpsym.process.modes import Helper, Lucas, closed, reduced
from zrpsym.prove.decide import normal_form
from zrpsym.terms.domain import Domain, relation
from zrpsym.terms.expr import ONE, ZERO, Add, Binder, Expr, Neg, Number, Pow, When, add, mul, symbol
from zrpsym.terms.patterns import argument_of
from zrpsym.terms.trees import substitute, transform


class Atoms:
    """Stands a symbol in for each helper and, with `powers`, for each power such as a^L, so that they stay whole."""

    def __init__(self, powers: bool = True) -> None:
        self._powers, self.names = powers, dict[Expr, Expr]()

    def _atom(self, node: Expr) -> Expr:
        return self.names.setdefault(node, symbol(f"#power{len(self.names)}"))

    def hide(self, expr: Expr) -> Expr:
        def rule(node: Expr) -> Expr:
            if isinstance(node, Helper):
                return self._atom(node)
            form = affine(node.exponent) if self._powers and isinstance(node, Pow) and node.exponent.symbols else None
            if form is None or not isinstance(node, Pow) or any(c.denominator > 1 for c in form.values()):
                return node
            return mul((self._atom(Pow(node.base, symbol(n))) if n else node.base) ** c for n, c in form.items())

        return transform(reduced(expr), rule)

    def reveal(self, expr: Expr) -> Expr:
        for node, name in reversed(self.names.items()):
            expr = substitute(expr, {name.value: node})
        return expr

    def without_squares(self, factored: Expr) -> Expr:
        """Cassini's identity gives U_n^2 in U_n, U_(n+1) and product^n. This lowers each such power once."""
        squares = dict(self._squares())

        def rule(node: Expr) -> Expr:
            is_power = isinstance(node, Pow) and isinstance(node.exponent, Number) and node.exponent.value >= 2
            if is_power and node.args[0] in squares:
                return squares[node.args[0]] * node.args[0] ** (int(node.args[1].value) - 2)
            return node

        return transform(factored, rule)

    def _squares(self) -> Iterator[tuple[Expr, Expr]]:
        for node, name in list(self.names.items()):
            lucas = node.value[2] if isinstance(node, Helper) else None
            if isinstance(lucas, Lucas) and "" not in (affine(n := node.args[0]) or {""}):
                power, following = ONE if lucas.product is ONE else Pow(lucas.product, n), lucas(n + 1)
                yield name, self.hide((power + following * (lucas.total * node - following)) / lucas.product)


def _lowest(expr: Expr, atoms: Atoms, factor: Callable[[Expr], Expr]) -> Expr:
    form = factor(atoms.hide(expr))
    while (lowered := atoms.without_squares(form)) is not form:
        form = factor(lowered)
    return form


def tidied(expr: Expr, domain: Domain) -> Expr:
    """A proposal for the factored form."""
    atoms = Atoms()
    return atoms.reveal(_lowest(expr, atoms, lambda part: normal(part, domain)))


def vanishes(expr: Expr, domain: Domain) -> bool:
    """Whether it is proved to be zero, wherever it exists."""
    if not expr.has(Binder, When):
        with suppress(NeedSign, Stuck, Contradiction, deadline.OutOfTime):
            if _lowest(expr, Atoms(powers=False), lambda part: normal_form(part, domain.about(part))) is ZERO:
                return True
    return holds(relation(Atoms(powers=False).hide(expr), "="), domain)


def shortest(expr: Expr, domain: Domain) -> Expr:
    """The factored form, if that is proved to be the same."""
    short = expr if expr.has(Binder) else _unsigned(tidied(expr, domain))
    return short if short is expr or vanishes(expr - short, domain) else expr


def _unsigned(form: Expr) -> Expr:
    """With a leading minus sign taken into a difference."""
    parts = list(factors(form))
    for n, (part, power) in enumerate(parts if parts[0][0] is -ONE else ()):
        losses = [term.operand for term in part.args if isinstance(term, Neg)]
        if isinstance(part, Add) and losses and power % 2:
            parts[n] = add([*losses, *(-term for term in part.args if not isinstance(term, Neg))]), power
            above, below = (mul(p ** (side * m) for p, m in parts[1:] if side * m > 0) for side in (1, -1))
            return above / below
    return form


def differentiated(expr: Expr, name: str) -> Expr:
    """The derivative in a parameter, by the chain rule through the helpers."""
    atoms = Atoms(powers=False)
    hidden = atoms.hide(expr)
    terms = [derivative(hidden, name)]
    for node, atom in atoms.names.items():
        sequence = node.value[2]
        if name in node.symbols or (not isinstance(sequence, Lucas) and name in closed(node).symbols):
            raise Stuck("{} cannot be differentiated", closed(node))
        if isinstance(sequence, Lucas) and name in (sequence.total + sequence.product).symbols:
            terms.append(derivative(hidden, atom.value) * sequence.slope(node.args[0], name))
    return atoms.reveal(add(terms))


def recognised(expr: Expr, sequences: Iterable[Lucas], whole: Collection[str]) -> Expr:
    """With a helper wherever its closed form stands at an index that is made of `whole` numbers."""
    sequences = list(sequences)

    @cache
    def visit(node: Expr) -> Expr:
        for lucas in sequences:
            form = affine(n) if (n := argument_of(node, lucas.form, k)) else None
            if n and form is not None and all(c.denominator == 1 and name in (*whole, "") for name, c in form.items()):
                return lucas(n)
        if isinstance(node, Binder):
            return node
        return node.with_args(map(visit, node.args))

    return visit(expr) if sequences else expr
