"""Putting a function's body in place of its call, with no variable captured."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from zrpsym.syntax.declarations import Definition
from zrpsym.terms.expr import Applied, Binder, Expr, apply, diff, symbol
from zrpsym.terms.guards import Guarded
from zrpsym.terms.trees import fresh, substitute


def called(
    variables: Sequence[str], body: Expr, node: Expr, arguments: Sequence[Expr], others: Mapping[str, Expr] = {}
) -> Expr:
    """The body, differentiated as often as the call has primes, at the arguments. `others` are replaced alongside."""
    for _ in range(node.order if isinstance(node, Applied) else 0):
        body = _slope(body, symbol(variables[0]))
    return substitute(body, {**others, **dict(zip(variables, arguments, strict=True))})


def _slope(body: Expr, variable: Expr) -> Expr:
    if isinstance(body, Guarded) and body.fact.op not in ("=", "integer"):
        return body.with_args([_slope(body.body, variable), *body.args[1:]])
    if isinstance(body, Applied) and body.args == (variable,):
        return apply(body.name, variable, order=body.order + 1)
    return diff(body, variable)


def inlined(expr: Expr, functions: Mapping[str, Definition]) -> Expr:
    taken = frozenset[str]().union(*(body.symbols - set(variables) for variables, body, _ in functions.values()))
    done: dict[Expr, Expr] = {}

    def visit(node: Expr) -> Expr:
        if node not in done:
            done[node] = rebuilt(node) if functions and node.has(Applied) else node
        return done[node]

    def rebuilt(node: Expr) -> Expr:
        if isinstance(node, Binder) and node.variable.value in taken:
            variable = fresh(node.variable.value, taken | node.body.symbols)
            node = node.with_args([substitute(node.body, {node.variable.value: variable}), variable, *node.places])
        arguments = list(map(visit, node.args))
        if isinstance(node, Applied) and node.name in functions:
            variables, body, _ = functions[node.name]
            return called(variables, body, node, arguments)
        return node.with_args(arguments)

    return visit(expr)
