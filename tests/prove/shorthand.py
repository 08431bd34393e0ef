"""Python syntax for the kernel's trees, so that its tests do not rest on the formula reader."""

import ast
import operator

from zrpsym.terms import expr as E
from zrpsym.terms.domain import Domain, Relation
from zrpsym.terms.functions import FUNCTIONS, call
from zrpsym.terms.trees import substitute
from zrpsym.verdict.gate import decide

_OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}
_COMPARISONS = {ast.Eq: "=", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_BUILDERS = {
    "diff": E.diff,
    "limit": lambda body, x, point, side=E.ZERO: E.limit(body, x, point, int(side.value)),
    "series": E.series,
    "integral": E.integral,
    "sum": E.summation,
    "product": E.Product,
    "when": E.when,
    "at": lambda body, x, value: substitute(body, {x.value: value}),
}


def _tree(node, names):
    match node:
        case ast.Constant():
            return E.number(node.value)
        case ast.Name():
            return {"pi": E.PI, "oo": E.INFINITY, "I": E.IMAGINARY_UNIT, **names}.get(node.id) or E.symbol(node.id)
        case ast.UnaryOp():
            return -_tree(node.operand, names)
        case ast.BinOp():
            return _OPERATORS[type(node.op)](_tree(node.left, names), _tree(node.right, names))
    name, arguments = node.func.id, [_tree(argument, names) for argument in node.args]
    if name in FUNCTIONS:
        return call(name, *arguments)
    return _BUILDERS[name](*arguments) if name in _BUILDERS else E.apply(name, *arguments)


def _parse(text):
    return ast.parse(text.strip().replace("^", "**").replace(" = ", " == "), mode="eval").body


def tree(text, names=None):
    return _tree(_parse(text), names or {})


def relations(text, names=None):
    """`0 < x < 1; n integer` is three relations."""
    found = []
    for part in filter(str.strip, text.split(";")):
        if part.endswith(" integer"):
            found.append(Relation(tree(part.removesuffix(" integer"), names), "integer"))
            continue
        chain = _parse(part)
        sides = [_tree(side, names or {}) for side in (chain.left, *chain.comparators)]
        found += [Relation(a, _COMPARISONS[type(op)], b) for a, op, b in zip(sides, chain.ops, sides[1:], strict=False)]
    return found


def problem(text, names=None):
    """The statement and the domain of `statement | facts`. The functions `sigma` and `zeta` are positive."""
    statement, _, facts = text.partition("|")
    return relations(statement, names)[0], Domain(tuple(relations(facts, names)), frozenset(["sigma", "zeta"]))


def decided(text, names=None):
    return decide(*problem(text, names))
