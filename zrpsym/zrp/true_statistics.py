"""Beyond the paper: the true generating function and its Legendre transform, where the product solution gives them."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from zrpsym.terms.domain import Relation, relation
from zrpsym.terms.expr import ONE, Expr, Product, when
from zrpsym.zrp.one_site import z_c, z_init
from zrpsym.zrp.quantities import Quantity, Source
from zrpsym.zrp.rules import L, k

TRUE_STATISTICS = ("scgf", "rate_function")


def _required(model: Source, name: str) -> list[Relation]:
    requires = model.quantities[name].requires
    return requires(model) if requires else []


def _window(model: Source) -> list[Relation]:
    """Each sum over the occupations converges, from a start at fugacity z_init."""

    def everywhere(value: Expr) -> Relation:
        return relation(Product(when(z_c - value, 1, 0), k, ONE, model.value(L.value)), ">")

    sums = (model.value("z_"), model.value("x_"), z_init * model.value("y_"))
    return [*_required(model, "epsilon_0"), relation(z_init, "<", z_c), *map(everywhere, sums)]


def _window_at_current(model: Source) -> list[Relation]:
    (field,), tilt = model.arguments("epsilon_0"), model.value("s_star")
    return [*_required(model, "s_star"), *(fact.substitute({field: tilt}) for fact in _window(model))]


def _in_window(value: Callable[[Source], Expr], model: Source) -> Expr:
    """The window is a part of the meaning, so the value draws on all that the window does."""
    _window(model)
    return value(model)


def scgf(fields: tuple[str, ...]) -> Quantity:
    meaning = "true scaled cumulant generating function, which is -epsilon_0 where the product solution holds"
    derive = partial(_in_window, lambda m: -m.value("epsilon_0"))
    return Quantity("scgf", meaning, derive, fields, opaque=True, requires=_window)


RATE_FUNCTION = Quantity(
    "rate_function",
    "Legendre transform of scgf, which is I(j) where the product solution holds",
    partial(_in_window, lambda m: m.value("I")),
    ("j",),
    opaque=True,
    requires=_window_at_current,
)
