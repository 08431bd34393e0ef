"""Equal formulas that keep their digits in floating point."""

from __future__ import annotations

from contextlib import suppress

from zrpsym.algebra.signals import Stuck
from zrpsym.prove.decide import holds_throughout, simplified
from zrpsym.terms.domain import Domain, relation
from zrpsym.terms.expr import ONE, Add, Expr, Mul, Number, Pow, add, when
from zrpsym.terms.functions import Exp, Expm1, Sqrt
from zrpsym.terms.trees import transform


def steadied(expr: Expr, domain: Domain) -> Expr:
    roots_moved = transform(expr, lambda node: _by_conjugate(node, domain) if isinstance(node, Add) else node)
    return transform(roots_moved, lambda node: _powers_first(node) if isinstance(node, Mul) else _near_one(node))


def _by_conjugate(total: Expr, domain: Domain) -> Expr:
    """Where b and sqrt(b^2 + c) have opposite signs, their sum is c over their difference."""
    for place, root in enumerate(total.args):
        radical = root if isinstance(root, Sqrt) else -root
        if not isinstance(radical, Sqrt):
            continue
        rest = add([*total.args[:place], *total.args[place + 1 :]])
        with suppress(Stuck):
            gap = simplified(difference := radical.argument - rest**2, domain)
            if gap.size < radical.size and holds_throughout(relation(gap, "=", difference), domain) is not None:
                return when(-rest if root is radical else rest, gap / (root - rest), total)
    return total


def _near_one(node: Expr) -> Expr:
    for first, second in (node.args, node.args[::-1]) if isinstance(node, Add) and len(node.args) == 2 else ():
        if isinstance(first, Exp) and -second is ONE:
            return Expm1(first.argument)
        if isinstance(-first, Exp) and second is ONE:
            return -Expm1(*(-first).args)
    return node


def _powers_first(product: Expr) -> Expr:
    """Amplitudes are as small as a^L is large, so that two of them alone may underflow."""
    return Mul(*sorted(product.args, key=lambda arg: not isinstance(arg, Pow) or isinstance(arg.exponent, Number)))
