"""Equal formulas that keep their digits in floating point."""

from __future__ import annotations

from contextlib import suppress
from itertools import zip_longest

from zrpsym.algebra.signals import Stuck
from zrpsym.prove.decide import holds_throughout, simplified
from zrpsym.terms.domain import Domain, relation
from zrpsym.terms.expr import ONE, Add, Div, Expr, Mul, Number, Pow, add, number, when
from zrpsym.terms.functions import Exp, Expm1, Sqrt
from zrpsym.terms.trees import transform, walk


def steadied(expr: Expr, domain: Domain) -> Expr:
    roots_moved = transform(expr, lambda node: _by_conjugate(node, domain) if isinstance(node, Add) else node)
    ordered = transform(roots_moved, lambda node: _powers_first(node) if isinstance(node, Mul) else _near_one(node))
    return transform(ordered, lambda node: _balanced(node) if isinstance(node, Div) else node)


def _by_conjugate(total: Expr, domain: Domain) -> Expr:
    """Where b and sqrt(b^2 + c) have opposite signs, their sum is c over their difference."""
    for place, root in enumerate(total.args):
        radical, rest = root if isinstance(root, Sqrt) else -root, _without(total, place)
        if isinstance(radical, Sqrt) and (gap := _less_square(radical.argument, rest, domain)):
            return when(-rest if root is radical else rest, gap / (root - rest), total)
    return total


def _without(total: Expr, place: int) -> Expr:
    return add([*total.args[:place], *total.args[place + 1 :]])


def _less_square(total: Expr, base: Expr, domain: Domain) -> Expr | None:
    """total - base^2, in a form from which the square has cancelled."""
    for place, term in enumerate(total.args if isinstance(total, Add) else ()):
        if term in (base**2, (-base) ** 2):
            return _without(total, place)
    with suppress(Stuck):
        gap = simplified(difference := total - base**2, domain)
        if gap.size <= total.size and holds_throughout(relation(gap, "=", difference), domain) is not None:
            return gap
    return None


def _near_one(node: Expr) -> Expr:
    for first, second in (node.args, node.args[::-1]) if isinstance(node, Add) and len(node.args) == 2 else ():
        if isinstance(first, Exp) and -second is ONE:
            return Expm1(first.argument)
        if isinstance(-first, Exp) and second is ONE:
            return -Expm1(*(-first).args)
    return node


def _powers_first(product: Expr) -> Expr:
    """Amplitudes are as small as a^L is large, so that two of them alone may underflow."""
    return Mul(*sorted(product.args, key=lambda arg: not _grows(arg)))


def _grows(node: Expr) -> bool:
    return isinstance(node, Pow) and not isinstance(node.exponent, Number)


def _balanced(quotient: Div) -> Expr:
    """Two factors as large as a^L overflow together, so each is divided by another before the next comes."""
    tops, bottoms = (sorted(_factors(part), key=lambda factor: not _is_large(factor)) for part in quotient.args)
    if sum(map(_is_large, bottoms)) < 2:
        return quotient
    value = ONE
    for top, bottom in zip_longest(tops, bottoms, fillvalue=ONE):
        value = value * top / bottom
    return value


def _is_large(factor: Expr) -> bool:
    return any(map(_grows, walk(factor)))


def _factors(product: Expr) -> list[Expr]:
    if isinstance(product, Pow) and product.exponent is number(2) and _is_large(product.base):
        return 2 * _factors(product.base)
    return [part for factor in product.args for part in _factors(factor)] if isinstance(product, Mul) else [product]
