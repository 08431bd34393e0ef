"""The steps by which an eigenvector was found, in the names that users write."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from zrpsym.process.algebra import tidied
from zrpsym.process.eigenvectors import Vector
from zrpsym.process.exact import CONSTANT, normal
from zrpsym.process.hops import RESERVOIR, k, shortened
from zrpsym.process.modes import Helper, Lucas, Network, named
from zrpsym.process.proposal import Piece, Proposal, Stretch
from zrpsym.process.working import Step
from zrpsym.syntax.writer import latex
from zrpsym.terms.domain import relation
from zrpsym.terms.expr import ZERO, Expr, Neg, add, apply, summation, symbol
from zrpsym.terms.trees import substitute, walk

_ACTION = {
    "y_": "On the row vector with components $\\prod_k y_k^{n_k}$, a hop from site $k$ to site $l$ multiplies a "
    "component by $y_l/y_k$, at a rate proportional to $u(n_k)$. A reservoir has $y = 1$.",
    "x_": "On the column vector with components $\\prod_k x_k^{n_k}/(u(1) \\cdots u(n_k))$, a hop from site $l$ to "
    "site $k$ multiplies a component by $u(n_k) x_l/x_k$. A reservoir has $x = 1$.",
}


class Names(NamedTuple):
    """What a model calls the parts of a solution. With no `amplitudes`, the steps go straight to the formula."""

    amplitudes: Sequence[str]
    determinant: str
    helpers: Mapping[tuple[str, Lucas | Network], str] = {}
    root: str = "z"


class Narration:
    def __init__(self, vector: Vector, names: Names) -> None:
        self.vector, self.found, self.names = vector, vector.generic, names
        self.side, self.letter = vector.side, vector.side[0]
        #: The amplitudes are those of a long lattice, and describe a short one too unless it has a branch of its own.
        self.usual = vector.apart if len(vector.branches) > 1 else ()

    def steps(self, amplitude: str | None = None) -> Iterator[Step]:
        """Up to one amplitude, or else to the whole vector."""
        yield from self._balances()
        if self.names.amplitudes and self.found.stretches and not self.found.flat:
            yield from self._system()
            yield from self._amplitudes(amplitude)
        if amplitude is None:
            yield from self._results()

    def _shown(self, expr: Expr) -> Expr:
        return named(expr, self.names.helpers)

    def _component(self, place: Expr) -> Expr:
        return apply(self.side, place)

    def _balances(self) -> Iterator[Step]:
        opening = f"{_ACTION[self.side]} As $u(n)$ is arbitrary, the terms with $u(n_k)$ must cancel at each site. "
        amplitudes = iter(map(symbol, self.names.amplitudes))
        for piece in self.found.pieces:
            own = [next(amplitudes) for _ in piece.modes] if self.names.amplitudes else []
            for stretch in self.found.stretches if self.found.flat else filter(None, [piece.stretch]):
                inside = (*self.found.within(stretch.first, stretch.last), *self.vector.apart)
                sentence = f"{opening}Along a stretch of like sites, that is a recursion."
                yield Step(sentence, relation(self._shown(self.found.bulk(stretch, self._component)), "="), inside)
                opening = ""
                yield from () if self.found.flat else self._general(piece, stretch, own)
            if own and not piece.stretch and self.found.stretches:
                sentence = f"No recursion reaches site ${latex(piece.last)}$, so its value is one more unknown."
                yield Step(sentence, relation(self._component(piece.last), "=", own[0]), self.vector.apart)
        for site in self.found.irregular:
            process, place = self.found.lattice.process, self.found.lattice.place(site)
            label = f"${latex(place)}$" + (f" ({_prose(process.label(site))})" if process.names else "")
            sentence = f"Site {label} has an equation of its own." if self.found.stretches else f"At site {label},"
            sentence = opening + sentence
            yield Step(sentence, relation(self._shown(self.found.written_row(site)), "="), self.vector.apart)
            opening = ""

    def _general(self, piece: Piece, stretch: Stretch, amplitudes: Sequence[Expr]) -> Iterator[Step]:
        stencil, root = stretch.stencil, symbol(self.names.root)
        if stencil.varies:
            sentence = "The weights $W_k$ balance every bond, and $R_k$ adds up the resistances. Both modes follow."
        else:
            polynomial, roots = stencil.polynomial(root), dict.fromkeys(m.root for m in piece.modes if m.root)
            listed = " and ".join(f"${latex(value)}$" for value in roots)
            sentence = f"A power ${latex(root)}^k$ solves its homogeneous part where this polynomial vanishes"
            sentence += f", which it does at {listed}." if roots else "."
            if max(stencil.weights) - min(stencil.weights) > 1:
                factored = normal(polynomial, self.found.algebra)
                yield Step(sentence, relation(polynomial, "=", factored), (), (root.value,))
            yield from self._lucas(piece)
            repeated = any(mode.degree for mode in piece.modes)
            sentence = "A repeated root brings a factor $k$ with it." if repeated else "Each root gives a mode."
            if len(piece.modes) < 2:
                sentence = "It is of first order, so its solution is geometric." if piece.modes else "That fixes it."
            sentence += " The source adds a particular solution." if piece.rest is not ZERO else ""
        if amplitudes:
            ends = self.found.within(stretch.first + min(stencil.weights), self.found.lattice.site(piece.last))
            general = relation(self._component(k), "=", self._shown(piece.value(amplitudes)))
            yield Step(sentence, general, (*ends, *self.vector.apart))

    def _lucas(self, piece: Piece) -> Iterator[Step]:
        for node in (mode.form for mode in piece.modes if isinstance(mode.form, Helper)):
            lucas = node.value[2]
            assert isinstance(lucas, Lucas)
            sentence = (
                "Two roots are not rational in the rates. Their powers enter through the solution that starts from 0 "
                "and 1, which is real whether they are or not."
            )
            yield Step(sentence, relation(self._shown(lucas(k)), "=", lucas.form))

    def _entry(self, entry: Expr) -> Expr:
        return self._shown(tidied(entry, self.found.algebra))

    def _system(self) -> Iterator[Step]:
        sign = -1 if len(self.found.system) == 2 else 1  # for positive sources; it keeps the determinant
        rows = [{key: self._entry(sign * entry) for key, entry in row.items()} for row in self.found.system]
        for n, row in enumerate(rows):
            terms = (_times(row.get(m, ZERO), symbol(name)) for m, name in enumerate(self.names.amplitudes))
            place = self.found.lattice.place(self.found.irregular[n]) if n < len(self.found.irregular) else None
            opening = "Do the same at" if n else "To find the amplitudes, put the modes into the equation of"
            sentence = f"{opening} site ${latex(place)}$." if place else ""
            yield Step(sentence or "Two stretches agree where they meet.", relation(add(terms), "=", -row[CONSTANT]))
        determinant = symbol(self.names.determinant)
        if len(rows) == 2:
            (a, b), (c, d) = ([row.get(m, ZERO) for m in range(2)] for row in rows)
            yield Step("These two linear equations have the determinant", relation(determinant, "=", a * d - b * c))
        sentence = "Where that is not zero, they have one solution." if len(rows) == 2 else "This is their determinant."
        yield Step(sentence, relation(determinant, "=", self._shown(self.found.solved.determinant)))

    def _amplitudes(self, only: str | None) -> Iterator[Step]:
        solved = self.found.solved
        for name, value in zip(self.names.amplitudes, solved.values, strict=True):
            if only in (None, name):
                quotient = self._entry(value * solved.determinant) / symbol(self.names.determinant)
                yield Step(f"Cramer's rule gives ${latex(symbol(name))}$.", relation(symbol(name), "=", quotient))

    def _results(self) -> Iterator[Step]:
        found = self.found
        if found.flat:
            sentence = "A vector that is the same at every site satisfies all of these."
            yield Step(sentence, relation(self._component(k), "=", found.formula), self.usual)
        elif not found.stretches:
            for site, form in enumerate(found.forms, 1):
                sentence = f"Elimination gives ${self.letter}_{{{site}}}$."
                yield Step(sentence, relation(self._component(found.lattice.place(site)), "=", self._shown(form)))
        elif self.names.amplitudes:
            general = self._shown(found.in_amplitudes(self.names.amplitudes))
            sentence = "With these amplitudes, the modes balance every site."
            yield Step(sentence, relation(self._component(k), "=", general), self.usual)
        else:
            sentence = "The equations of the sites fix the amplitudes of the modes."
            yield Step(sentence, relation(self._component(k), "=", self._shown(found.formula)), self.usual)

    def eigenvalue(self) -> Iterator[Step]:
        """The left vector, and then what is left of the generator on it."""
        yield from self.steps()
        lattice, terms = self.found.lattice, []
        for hop in lattice.process.hops:
            sites = [jump.target for jump in lattice.jumps if jump.hop == hop and jump.source == RESERVOIR]
            at = {k.value: shortened(2 * k - hop.target)} if hop.target and hop.is_repeated else {}
            body = substitute(hop.rate - hop.weight * self._component(hop.target or ZERO), at)
            for first, last in _runs(sorted(set(sites))):
                ends = lattice.place(first), lattice.place(last)
                terms.append(substitute(body, {k.value: ends[0]}) if first == last else summation(body, k, *ends))
        fields = map(symbol, lattice.process.fields)
        head = apply("epsilon_0", *fields) if lattice.process.fields else symbol("epsilon_0")
        sentence = (
            "Once every $u(n_k)$ has cancelled, only the hops out of the reservoirs are left. They give the eigenvalue."
        )
        yield Step(sentence, relation(head, "=", self._shown(add(terms))), self.vector.apart)
        yield Step(
            "The solution for $y_k$ goes in.", relation(head, "=", self._shown(self.found.eigenvalue)), self.usual
        )


def helpers_of(*proposals: Proposal) -> list[tuple[str, Lucas | Network]]:
    """The sequences that the modes of long lattices are written in."""
    forms = (mode.form for proposal in proposals for piece in proposal.pieces for mode in piece.modes)
    return list(dict.fromkeys((node.name, node.value[2]) for node in walk(*forms) if isinstance(node, Helper)))


def _runs(sites: Sequence[int]) -> Iterator[tuple[int, int]]:
    starts = (site for site in sites if site - 1 not in sites)
    return zip(starts, (site for site in sites if site + 1 not in sites), strict=True)


def _times(coefficient: Expr, name: Expr) -> Expr:
    return (
        ZERO if coefficient is ZERO else -(-coefficient * name) if isinstance(coefficient, Neg) else coefficient * name
    )


def _prose(name: str) -> str:
    return name.replace("$", "")
