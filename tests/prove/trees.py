"""Seeded random expressions and domains, and rules to rewrite them by."""

from prove.shorthand import relations, tree

from zrpsym.terms.domain import Domain
from zrpsym.terms.trees import transform, walk

LEAVES = ["x", "x", "x", "y", "y", "n", "1", "2", "-1", "1/2", "3"]
SHAPES = [
    "u+v",
    "u+v",
    "u-v",
    "u-v",
    "u*v",
    "u*v",
    "u/v",
    "u^2",
    "u^3",
    "1/u",
    "abs(u)",
    "exp(u)",
    "sinh(u)",
    "cosh(u)",
]
SHAPES += ["tanh(u)", "asinh(u)", "sqrt(1+u^2)", "log(1+u^2)", "atan(u)", "sin(u)", "cos(u)", "2^u"]
#: These have no real value on part of most domains.
PARTIAL = ["sqrt(u)", "log(u)", "acosh(u)", "atanh(u)", "u^v", "u^n", "u^(1/3)", "u^(3/2)", "asin(u)", "u^0"]
FACTS = ["", "", "x > 0", "x >= 0", "x < 0", "x > 0; y > 0", "x > y", "0 < x < 1; y > 1", "x <= -1; y != 0", "x*y > 0"]
FACTS += ["abs(x) < 1", "x^2 + y^2 <= 4", "y = x + 1", "exp(x) > y; y > 0", "x >= 1; n >= 1", "x*y = 1", "n < 0; x > 0"]

#: Each equals u for all real u and v, and for every integer n.
SAME = [
    "(u + v) - v",
    "log(exp(u))",
    "sinh(asinh(u))",
    "asinh(sinh(u))",
    "atanh(tanh(u))",
    "u*(cosh(v)^2 - sinh(v)^2)",
    "u*(sin(v)^2 + cos(v)^2)",
    "((u + 1)^2 - (u - 1)^2)/4",
    "u*(1 + v^2)/(v^2 + 1)",
    "u + sqrt(v^2) - abs(v)",
    "u + acosh(cosh(v)) - abs(-v)",
    "u*exp(v/2)^2*exp(-v)",
    "u*(-1)^(2*n)",
    "u + sinh(2*v) - 2*sinh(v)*cosh(v)",
    "u*(sqrt(1 + v^2) - v)*(sqrt(1 + v^2) + v)",
    "u + log(2*exp(v)) - log(2) - v",
]
#: Each differs from u wherever u and v have values.
OTHER = ["u + 10^(-60)", "u + exp(-v^2)", "u - 1/(1 + v^2)", "u + log(1 + 10^(-30))", "u + sqrt(1 + v^2) - v"]
#: Each equals u for some values only, as the rules that a careless simplifier applies do.
TEMPTING = [
    "sqrt(u^2)",
    "abs(u)",
    "-abs(u)",
    "(u^2)^(1/2)",
    "(u^4)^(1/4)",
    "sqrt(u)^2",
    "exp(log(u))",
    "exp(log(u^2)/2)",
    "acosh(cosh(u))",
    "atan(tan(u))",
    "u*v/v",
    "u*v^0",
    "u*(-1)^n",
    "u + 0^(v^2)",
    "u*sqrt(v^2)/v",
    "u + sqrt(x^2*y^2) - x*y",
    "u + log(x*y) - log(x) - log(y)",
    "u + (x^2)^y - abs(x)^(2*y)",
    "u + atan(v) + atan(1/v) - pi/2",
    "u*(abs(v) + v)/(2*v)",
    "u + abs(v - 9000) + v - 9000",
]


def random_tree(random, depth, shapes=SHAPES):
    if not depth or random.random() < 0.15:
        return tree(random.choice(LEAVES))
    return tree(random.choice(shapes), {name: random_tree(random, depth - 1, shapes) for name in "uv"})


def random_domain(random):
    return Domain(tuple(relations(f"n integer; {random.choice(FACTS)}")))


def rewritten(expr, rules, random, whole=False):
    """The expression with one of its parts, or all of it, put through one of the rules."""
    part = expr if whole else random.choice(list(walk(expr)))
    new = tree(random.choice(rules), {"u": part, "v": random_tree(random, 1, SHAPES[:6])})
    return transform(expr, lambda node: new if node is part else node)
