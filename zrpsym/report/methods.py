"""The steps of proofs: a short name for each, and what it stands for."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable

from zrpsym.verdict.record import Result

_SHORTER = {
    "collecting like operators, for arbitrary u(n), then polynomial identities": "operator algebra",
    "a polynomial identity in the generators": "a polynomial identity",
}
INTRODUCTION = (
    "A proof takes one or more of the steps below, in exact arithmetic. A rule for a root or a logarithm is used only "
    "once the sign that it needs is proved; where that sign can be either, the proof is made in cases. Every divisor "
    "is proved non-zero or listed as a condition. Nothing is proved by sampling."
)
MEANINGS = {
    "a polynomial identity": "Both sides become rational functions of the parameters and of their roots, exponentials "
    "and logarithms. The numerator of the difference is the zero polynomial.",
    "operator algebra": "Each operator becomes a sum of shifts of the occupations, with coefficients in an arbitrary "
    "$u(n)$. Like terms are collected at both ends and at a generic site, and each coefficient vanishes.",
    "the signs of coefficients": "The difference of the sides is written in quantities that are known to be positive, "
    "and its coefficients have one sign.",
    "exact series": "A limit is the leading term of a series with exact coefficients.",
    "differentiation": "Derivatives are taken symbolically.",
    "a checked antiderivative": "An antiderivative is proposed, and is proved by differentiating it and by its "
    "continuity on the interval.",
    "summation": "Sums and products of any length are reduced exactly.",
}


def proofs(results: Iterable[Result]) -> list[str]:
    """The different ways in which these claims were proved."""
    found = [proof for result in results for proof in result.method.split("; ") if proof]
    for long, short in _SHORTER.items():
        found = [proof.replace(long, short) for proof in found]
    return list(dict.fromkeys(found))


def second_opinions(results: Iterable[Result]) -> str:
    """How far the second opinion bears the verdicts out, in words."""
    found = Counter((result.verdict, result.second_opinion) for result in results)
    shares = (
        f"{found[verdict, 'agrees']} of the {count} that are {verdict}"
        for verdict in ("proved", "refuted")
        if (count := found[verdict, "agrees"] + found[verdict, "none"])
    )
    return (
        "Each claim also gets a second opinion, from a separate program that evaluates it as written, at a few points. "
        f"It agrees on {' and on '.join(shares)}, and disagrees on {found['undecided', 'disagrees'] or 'none'}. "
        "Where it does neither, it could not evaluate the claim."
    )


def step_counts(results: Iterable[Result]) -> Counter[str]:
    """How many claims took each step."""
    counts = Counter[str]()
    for result in results:
        steps = (step for proof in proofs([result]) for step in re.sub(r", in \d+ cases", "", proof).split(", then "))
        counts.update(dict.fromkeys(steps, 1))
    return counts
