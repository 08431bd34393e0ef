"""From the inputs to the parameters of a case: other ways to give the reservoirs, and the range of each parameter."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import NamedTuple

from flint import fmpq

from zrpsym.errors import ZrpsymError
from zrpsym.numerics.place import Place
from zrpsym.numerics.rates import brief
from zrpsym.syntax.writer import plain
from zrpsym.terms.domain import ALLOWED, NEGATIVE, NULL, POSITIVE, Relation, relation
from zrpsym.terms.expr import ONE, Expr, symbol
from zrpsym.terms.functions import exp
from zrpsym.terms.trees import substitute
from zrpsym.zrp.model import RATES, Model

_L, _p, _q, _a, _nu_tilde = map(symbol, ("L", "p", "q", "a", "nu_tilde"))
_z_l, _z_r, _z_0, _gap = map(symbol, ("z_l", "z_r", "z_0", "Delta_mu"))
#: The definitions of section 3.4.1, each solved for the names that a user may leave out.
_INVERSES = [
    ("a", exp(2 * _nu_tilde / (_L + 1))),
    ("p", _a * _q),
    ("q", _p / _a),
    *((fugacity, exp(symbol(mu))) for fugacity, mu in (("z_l", "mu_l"), ("z_r", "mu_r"), ("z_0", "mu_bar"))),
    *(("z_l", value) for value in (_z_0 * exp(_gap / 2), _z_r * exp(_gap), _z_0**2 / _z_r)),
    *(("z_r", value) for value in (_z_0 * exp(-_gap / 2), _z_l * exp(-_gap), _z_0**2 / _z_l)),
]
_ALTERNATIVES = ("a", "nu_tilde", "z_l", "z_r", "z_0", "Delta_mu", "mu_l", "mu_r", "mu_bar")


class Need(NamedTuple):
    """A condition on the inputs. "{}" in the complaint stands for the value of each of `shown`."""

    fact: Relation
    complaint: str
    shown: tuple[Expr, ...]

    def map(self, change: Callable[[Expr], Expr]) -> Need:
        return Need(self.fact.map(change), self.complaint, tuple(map(change, self.shown)))

    def substitute(self, values: Mapping[str, Expr]) -> Need:
        return self.map(lambda expr: substitute(expr, values))

    def check(self, place: Place) -> None:
        lhs, op, rhs = self.fact
        if op == "integer":
            value = place.sharp(lhs)
            holds = isinstance(value, fmpq) and value.q == 1
            if not isinstance(value, fmpq) and value.contains_integer() and value > 2**1000:
                raise ZrpsymError(f"{brief(place, lhs)} is too large to be held as an exact integer")
        else:
            holds = bool(ALLOWED[op] & (NULL, POSITIVE, NEGATIVE)[place.sign(lhs - rhs)])
        if not holds:
            raise ZrpsymError(self.complaint.format(*(brief(place, expr) for expr in self.shown)))


def accepted(model: Model) -> set[str]:
    """The names that may be given values."""
    derived = {name for name in model.quantities if name not in _ALTERNATIVES or model.case.process}
    return set(model.vocabulary.symbols) - derived


def completed(model: Model, given: Collection[str]) -> tuple[dict[str, Expr], list[str]]:
    """The parameters that follow from other inputs, in terms of those; and the inputs that are left over."""
    known = {name: symbol(name) for name in given}
    spare = [name for name in given if name in (*model.case.tied, *model.quantities)]
    for name, value in [] if model.case.process else [*_INVERSES, *_proportions(model)] * 2:
        if name not in known and value.symbols <= known.keys():
            known[name] = substitute(value, known)
    found = {name: value for name, value in known.items() if name in model.parameters and name not in given}
    used = frozenset[str]().union(*(value.symbols for value in found.values()))
    return found, spare if len(used.intersection(spare)) > len(found) else [n for n in spare if n not in used]


def _proportions(model: Model) -> Iterator[tuple[str, Expr]]:
    """Each reservoir's fugacity is proportional to a rate, so either gives the other."""
    for fugacity, rates in (("z_l", ["alpha"]), ("z_r", ["delta", "beta"])) if model.case.microscopic else ():
        source, unknown = (rates[0], fugacity) if fugacity in model.parameters else (fugacity, rates[0])
        if unknown not in model.parameters:
            unknown = rates[-1]
        yield unknown, symbol(source) / substitute(model.value(source), {unknown: ONE})


def agreement(model: Model, name: str) -> Need:
    """An input that the others already fix has to agree with them."""
    where = model.case.label.replace("{", "{{").replace("}", "}}")
    complaint = f"{name} = {{}} contradicts the other inputs, which give {name} = {{}} in {where}"
    return Need(relation(symbol(name), "=", model.value(name)), complaint, (symbol(name), model.value(name)))


def ranges(model: Model, names: Collection[str]) -> Iterator[Need]:
    own = model.case.process
    for name in names if model.quantities else ():
        value = symbol(name)
        if name == "L":
            complaint = "L must be a whole number, at least 1, but L = {}"
            yield from (
                Need(fact, complaint, (value,)) for fact in (relation(value, "integer"), relation(value, ">=", 1))
            )
        elif own and name in own.inputs:
            if name in own.integers:
                yield Need(relation(value, "integer"), f"{name} must be a whole number, but {name} = {{}}", (value,))
            elif name in own.parameters:
                yield Need(relation(value, ">="), f"{name} must not be negative, but {name} = {{}}", (value,))
        elif name in ("z_0", "z_init") or (name in ("z_l", "z_r") and model.case.macroscopic):
            yield Need(relation(value, ">"), f"the fugacity {name} must be positive, but {name} = {{}}", (value,))
        elif name in (*RATES, "a", "z_l", "z_r"):
            kind = "rate" if name in RATES else "ratio" if name == "a" else "fugacity"
            yield Need(relation(value, ">="), f"the {kind} {name} must not be negative, but {name} = {{}}", (value,))
    for fact in own.assumed if own else ():
        shown = tuple(map(symbol, sorted(fact.symbols)))
        wanted, values = plain(fact).replace("{", "(").replace("}", ")"), ", ".join(f"{n.value} = {{}}" for n in shown)
        yield Need(fact, f"the process needs {wanted}, but {values}", shown)
