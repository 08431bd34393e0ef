"""A product vector on one kind of lattice: modes along each long stretch, and their amplitudes from the other sites."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

from zrpsym import limits
from zrpsym.algebra.derivative import derivative
from zrpsym.process.algebra import Atoms, shortest, tidied, vanishes
from zrpsym.process.arrangements import Arrangement, Side, Term
from zrpsym.process.exact import CONSTANT, Solved, normal, solve_linear
from zrpsym.process.hops import RESERVOIR, Hop, NoClosedForm, k, shortened
from zrpsym.process.modes import Helper, Lucas, Mode, Stencil, constant_modes, network, particular, varying_modes
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import ONE, ZERO, Add, Expr, Neg, Number, add, apply, summation, symbol, when
from zrpsym.terms.trees import substitute, walk

Values = Callable[[Expr], Expr]


class Stretch(NamedTuple):
    """The sites `first` to `last` of a numbered lattice, which all have the same equation."""

    first: int
    last: int
    stencil: Stencil
    shape: tuple[Term, ...]


class Piece(NamedTuple):
    """The vector from the end of the piece before to the site `last`: on a stretch, or at one site."""

    last: Expr
    modes: tuple[Mode, ...]
    rest: Expr = ZERO
    stretch: Stretch | None = None

    def value(self, amplitudes: Sequence[Expr]) -> Expr:
        terms = (c * mode.form for c, mode in zip(amplitudes, self.modes, strict=True) if c is not ZERO)
        return add(terms) + self.rest


class Run(NamedTuple):
    """A hop from a reservoir, into the sites `first` to `last` of one piece. Its k is the site less `shift`."""

    hop: Hop
    piece: int
    first: int
    last: int
    shift: int


def shape(row: Sequence[Term], site: int) -> tuple[Term, ...]:
    """A row as seen from its own site, in which the reservoir is infinitely far."""
    return tuple(Term(hop, at - site, there - site if there else _FAR, gain) for hop, at, there, gain in row)


_FAR = 10**9


def stretches(lattice: Arrangement, side: Side) -> list[Stretch]:
    rows, found = lattice.rows(side), []
    for left, right in lattice.long_gaps():
        first = last = (left + right) // 2
        usual = shape(rows[first], first)
        while first > max(left, 1) and shape(rows[first - 1], first - 1) == usual:
            first -= 1
        while last < min(right, lattice.size) - (right < lattice.size) and shape(rows[last + 1], last + 1) == usual:
            last += 1
        found.append(Stretch(first, last, _stencil(usual, lattice), usual))
    return found


def _stencil(row: Sequence[Term], lattice: Arrangement) -> Stencil:
    parts: dict[int, list[Expr]] = {}
    for term in row:
        entry = substitute(term.coefficient, {**lattice.ties, k.value: shortened(k + term.at)})
        parts.setdefault(term.site, []).append(entry)
    source = add(parts.pop(_FAR, []))
    return Stencil({shift: add(entries) for shift, entries in parts.items()}, source)


class Proposal:
    """With `flat`, the vector is tried with no modes at all, as on a ring whose sites are alike."""

    def __init__(self, lattice: Arrangement, side: Side, flat: bool = False) -> None:
        self.lattice, self.side, self.domain, self.flat = lattice, side, lattice.domain, flat
        self.algebra = Domain(
            tuple(f for f in lattice.process.plain_domain.facts if f.op == ">"), self.domain.positive_functions
        )
        self.stretches = stretches(lattice, side)
        self.irregular = [
            n for n in range(1, lattice.size + 1) if not any(s.first <= n <= s.last for s in self.stretches)
        ]
        if len(self.irregular) > limits.SYMBOLIC_SITES.most:
            raise NoClosedForm(f"more than {limits.SYMBOLIC_SITES.most} sites have equations of their own")
        self.pieces = (
            [Piece(lattice.place(lattice.size), (), self._rest(self.stretches[0]))] if flat else self._pieces()
        )
        self.unknowns = [[symbol(f"#{n}.{m}") for m in range(len(p.modes))] for n, p in enumerate(self.pieces)]

    @staticmethod
    def proved(lattice: Arrangement, side: Side) -> Proposal:
        sourced = (stretch.stencil for stretch in stretches(lattice, side)[:1] if stretch.stencil.source is not ZERO)
        may_be_flat = any(k.value not in particular(stencil, lattice.domain).symbols for stencil in sourced)
        for flat in (True, False) if may_be_flat else (False,):
            proposal = Proposal(lattice, side, flat)
            if proposal.is_proved():
                return proposal
        raise NoClosedForm(f"the solution that was proposed for {side}k could not be proved")

    # The ansatz

    def _rest(self, stretch: Stretch) -> Expr:
        return particular(stretch.stencil, self.algebra)

    def _pieces(self) -> list[Piece]:
        lattice, pieces, site = self.lattice, [], 1
        for stretch, ends in zip(self.stretches, lattice.long_gaps(), strict=True):
            shifts = stretch.stencil.weights
            pieces += [Piece(lattice.place(n), (Mode(ONE),)) for n in range(site, stretch.first + min(shifts))]
            site = stretch.last + max(shifts) + 1
            modes = self._modes(stretch, *map(lattice.place, ends))
            pieces.append(Piece(lattice.place(site - 1), tuple(modes), self._rest(stretch), stretch))
        return pieces + [Piece(lattice.place(n), (Mode(ONE),)) for n in range(site, lattice.size + 1)]

    def _modes(self, stretch: Stretch, left: Expr, right: Expr) -> list[Mode]:
        if not stretch.stencil.varies:
            return constant_modes(stretch.stencil, left, right + 1, self.algebra, downward=self.side == "y_")
        if len(self.lattice.anchors) > 2:
            raise NoClosedForm("rates vary from site to site, and there is a defect at a symbolic place")
        (own,) = stretches(self.lattice, "y_")
        return varying_modes(network(own.stencil, self.domain.positive_functions, self.algebra), self.side == "y_")

    def piece(self, site: int, lattice: Arrangement) -> int:
        """The one that `formula` takes at a site."""
        ends = self._ends.get(lattice) or self._ends.setdefault(lattice, [lattice.site(p.last) for p in self.pieces])
        return next((n for n, last in enumerate(ends) if site <= last), len(ends) - 1)

    @cached_property
    def _ends(self) -> dict[Arrangement, list[int]]:
        return {}

    def _value(self, forms: Sequence[Expr], site: int, lattice: Arrangement) -> Expr:
        return lattice.written(forms[self.piece(site, lattice)], site)

    # The equations

    def row(self, site: int, lattice: Arrangement, value: Callable[[int], Expr]) -> Expr:
        """The balance of one site, with the coefficient of each component gathered."""
        parts: dict[int, list[Expr]] = {}
        for term in lattice.rows(self.side)[site]:
            parts.setdefault(term.site, []).append(lattice.written(term.coefficient, term.at))
        source = add(parts.pop(RESERVOIR, []))
        return gathered({there: add(entries) for there, entries in parts.items()}, value) + source

    def written_row(self, site: int) -> Expr:
        return self.row(site, self.lattice, lambda there: apply(self.side, self.lattice.place(there)))

    def bulk(self, stretch: Stretch, value: Values) -> Expr:
        return gathered(stretch.stencil.weights, lambda shift: value(shortened(k + shift))) + stretch.stencil.source

    def within(self, first: int, last: int) -> tuple[Relation, Relation]:
        return relation(k, ">=", self.lattice.place(first)), relation(k, "<=", self.lattice.place(last))

    def covered(self, stretch: Stretch) -> tuple[int, int]:
        """The sites that the equations of a stretch speak of."""
        return stretch.first + min(stretch.stencil.weights), stretch.last + max(stretch.stencil.weights)

    @cached_property
    def equations(self) -> list[Expr]:
        """For the unknown amplitudes: each other site balances, and two stretches agree where they overlap."""
        lattice, forms = self.lattice, [p.value(names) for p, names in zip(self.pieces, self.unknowns, strict=True)]
        found = [self.row(n, lattice, lambda there: self._value(forms, there, lattice)) for n in self.irregular]
        for (form, piece), (other, following) in pairwise(zip(forms, self.pieces, strict=True)):
            if piece.stretch and following.stretch:
                shared = range(self.covered(following.stretch)[0], self.covered(piece.stretch)[1] + 1)
                found += [lattice.written(form - other, site) for site in shared]
        return found

    @cached_property
    def system(self) -> list[dict[int, Expr]]:
        """The same, as the coefficients of the unknowns."""
        names = [unknown.value for unknowns in self.unknowns for unknown in unknowns]
        atoms, rows = Atoms(), []
        for equation in map(atoms.hide, self.equations):
            row = {n: derivative(equation, name) for n, name in enumerate(names) if name in equation.symbols}
            row[CONSTANT] = substitute(equation, dict.fromkeys(names, ZERO))
            rows.append({key: atoms.reveal(entry) for key, entry in row.items()})
        return rows

    @cached_property
    def solved(self) -> Solved:
        if self.flat:
            return Solved((), ONE, ())
        atoms = Atoms()
        found = solve_linear([{key: atoms.hide(e) for key, e in row.items()} for row in self.system], self.algebra)
        values, pivots = (tuple(map(atoms.reveal, part)) for part in (found.values, found.pivots))
        determinant = atoms.reveal(found.determinant)
        if determinant.has(Helper):
            values, determinant = tuple(tidied(v, self.algebra) for v in values), tidied(determinant, self.algebra)
        return Solved(values, determinant, pivots)

    @cached_property
    def amplitudes(self) -> list[list[Expr]]:
        values = iter(self.solved.values)
        return [[next(values) for _ in piece.modes] for piece in self.pieces]

    @cached_property
    def forms(self) -> list[Expr]:
        """That of each piece. A site of its own takes the form of a stretch that runs on to the right value there."""
        forms = [piece.value(amplitudes) for piece, amplitudes in zip(self.pieces, self.amplitudes, strict=True)]
        long = [n for n, piece in enumerate(self.pieces) if piece.stretch]
        for n, piece in enumerate(self.pieces):
            if long and not piece.stretch:
                near = forms[min(long, key=lambda other: abs(other - n))]  # noqa: B023
                forms[n] = (
                    near if vanishes(substitute(near, {k.value: piece.last}) - forms[n], self.domain) else forms[n]
                )
        return forms

    @cached_property
    def formula(self) -> Expr:
        return self._joined(self.forms)

    def in_amplitudes(self, names: Sequence[str]) -> Expr:
        """The formula, with a symbol for each amplitude."""
        unknowns, general = iter(map(symbol, names)), dict[Expr, Expr]()
        for piece, form in zip(self.pieces, self.forms, strict=True):
            own = piece.value([next(unknowns) for _ in piece.modes])
            general[form] = own if piece.stretch else general.get(form, own)
        return self._joined([general[form] for form in self.forms])

    def _joined(self, forms: Sequence[Expr]) -> Expr:
        total = forms[-1]
        for piece, (following, form) in zip(self.pieces[-2::-1], pairwise(forms[::-1]), strict=True):
            total = total if form is following else when(shortened(k - piece.last), total, form)
        return total

    def at(self, site: int, lattice: Arrangement) -> Expr:
        return self._value(self.forms, site, lattice)

    # The eigenvalue

    def runs(self, lattice: Arrangement) -> list[Run]:
        def kind(numbered: tuple[int, tuple[int, int, Hop, int]]) -> tuple[Hop, int, int, int]:
            position, (_, site, hop, at) = numbered
            return hop, self.piece(site, lattice), site - at, site - position

        found, injections = [], enumerate(jump for jump in lattice.jumps if jump.source == RESERVOIR)
        for (hop, piece, shift, _), jumps in groupby(injections, kind):
            sites = [jump.target for _, jump in jumps]
            found.append(Run(hop, piece, sites[0], sites[-1], shift))
        return found

    def injected(self, lattice: Arrangement) -> Expr:
        """What is left of the generator on the left vector: each hop from a reservoir gives rate - weight * y."""
        terms = []
        for hop, piece, first, last, shift in self.runs(lattice):
            rate, weight = (substitute(part, {k.value: shortened(k - shift)}) for part in (hop.rate, hop.weight))
            if not any(first < (left + right) // 2 < last for left, right in lattice.long_gaps()):
                terms += [lattice.written(rate - weight * self.forms[piece], n) for n in range(first, last + 1)]
                continue
            ends = lattice.place(first), lattice.place(last)
            parts = [(ONE, rate), (ONE, -weight * self.pieces[piece].rest)]
            parts += [
                (-c, weight * m.form) for c, m in zip(self.amplitudes[piece], self.pieces[piece].modes, strict=True)
            ]
            far = self.domain.given(relation(ends[1], ">=", ends[0]))
            terms += [substitute(c * _summed(body, *ends, far), lattice.ties) for c, body in parts]
        return add(terms)

    @cached_property
    def eigenvalue(self) -> Expr:
        return shortest(self.injected(self.lattice), self.algebra)

    # Proofs

    def is_proved(self) -> bool:
        """The recursion at every k of each stretch, and the equation of each other site."""
        for stretch in self.stretches:
            form = self.forms[self.piece((stretch.first + stretch.last) // 2, self.lattice)]
            residue = self.bulk(stretch, lambda place: substitute(form, {k.value: place}))  # noqa: B023
            if not vanishes(residue, self.domain.given(*self.within(stretch.first, stretch.last))):
                return False
        return all(self._balances(site, self.lattice) for site in self.special(self.lattice))

    def _balances(self, site: int, lattice: Arrangement) -> bool:
        return vanishes(self.row(site, lattice, lambda there: self.at(there, lattice)), lattice.domain)

    def special(self, lattice: Arrangement) -> Iterator[int]:
        """The sites whose balance is not an instance of the recursion of a stretch."""
        usual = set()
        for stretch in self.stretches:
            own = self.piece((stretch.first + stretch.last) // 2, self.lattice)
            for site in range(*(self._moved(n, lattice) for n in (stretch.first, stretch.last + 1))):
                row = lattice.rows(self.side).get(site, [])
                if shape(row, site) == stretch.shape and all(self.piece(t.site, lattice) == own for t in row if t.site):
                    usual.add(site)
        return (site for site in range(1, lattice.size + 1) if site not in usual)

    def _moved(self, site: int, lattice: Arrangement) -> int:
        return self.lattice.moved(site, lattice)

    def _is_instance(self, site: int, lattice: Arrangement) -> bool:
        """Whether the balance is one that is proved already, with the anchors at these places."""

        def moved(term: Term) -> tuple[Term, int]:
            at = self._moved(term.at, lattice) if term.hop.is_repeated else term.at
            there = term.site and self._moved(term.site, lattice)
            return term._replace(at=at, site=there), term.site and self.piece(term.site, self.lattice)

        own = [(term, term.site and self.piece(term.site, lattice)) for term in lattice.rows(self.side)[site]]
        alike = (known for known in self._proved_rows if self._moved(known, lattice) == site)
        return any(list(map(moved, self.lattice.rows(self.side)[known])) == own for known in alike)

    @cached_property
    def _proved_rows(self) -> list[int]:
        return list(self.special(self.lattice))

    def has_stretches_of(self, lattice: Arrangement) -> bool:
        """Whether each site is one of the `irregular`, or else has the equation of the stretch that it lies in."""
        return set(self.special(lattice)) <= {self._moved(site, lattice) for site in self._proved_rows} and all(
            shape(lattice.rows(self.side)[site], site) == stretch.shape
            for stretch in self.stretches
            for site in range(
                max(self._moved(stretch.first, lattice), 1), min(self._moved(stretch.last, lattice), lattice.size) + 1
            )
        )

    def has_rows_of(self, lattice: Arrangement) -> bool:
        return all(self._is_instance(site, lattice) for site in self.special(lattice))

    def holds_on(self, lattice: Arrangement) -> bool:
        """Whether the formulas are right on a lattice with more short gaps too."""
        if not all(self._is_instance(n, lattice) or self._balances(n, lattice) for n in self.special(lattice)):
            return False
        if self.side == "x_":
            return True
        moved = []
        for hop, piece, first, last, shift in self.runs(self.lattice):
            first, last = self._moved(first, lattice), self._moved(last, lattice)
            moved += [] if first == last + 1 else [Run(hop, piece, first, last, shift if hop.is_repeated else first)]
        if moved == self.runs(lattice):
            return True
        return vanishes(substitute(self.eigenvalue, lattice.ties) - self.injected(lattice), lattice.domain)


def gathered(weights: Mapping[int, Expr], value: Callable[[int], Expr]) -> Expr:
    """The gains, and then the losses."""
    gains, losses = [], []
    for key, weight in sorted(weights.items()):
        parts = weight.args if isinstance(weight, Add) else (weight,)
        if all(isinstance(part, Neg) or (isinstance(part, Number) and part.value < 0) for part in parts):
            losses.append(-(add(-part for part in parts) * value(key)))
        else:
            gains.append(weight * value(key))
    return add([*gains, *losses])


def _summed(body: Expr, first: Expr, last: Expr, domain: Domain) -> Expr:
    """Over k. The recursion of a Lucas sequence sums it; any other sum is the kernel's."""
    helper = next((node for node in walk(body) if isinstance(node, Helper)), None)
    if helper is None:
        total = summation(body, k, first, last)
        form = normal(total, domain)
        return form if vanishes(total - form, domain) else total
    lucas = helper.value[2]
    if not isinstance(lucas, Lucas):
        raise NoClosedForm("particles enter a chain whose rates vary from site to site")
    partial = (lucas.product * substitute(body, {k.value: k - 1}) - body) / (1 - lucas.total + lucas.product)
    if not vanishes(substitute(partial, {k.value: k + 1}) - partial - body, domain):
        raise NoClosedForm("the rate at which particles enter varies from site to site")
    return substitute(partial, {k.value: last + 1}) - substitute(partial, {k.value: first})
