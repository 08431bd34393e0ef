"""What the paper's report works out afresh, and where it stands among the formulas of the paper."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TypeVar

from zrpsym.claims.claim import Claim
from zrpsym.claims.derivation import Derivation
from zrpsym.claims.run import DEFAULT_BUDGET
from zrpsym.claims.verify import judge_sections
from zrpsym.verdict.budget import Budget
from zrpsym.verdict.record import Result, Results, Section

_DENOMINATOR = "N := beta*(p - q + gamma)*a^(L-1) + gamma*(p - q - beta)"
_Run = TypeVar("_Run", Derivation, Section)


def added(paper: Results, sections: Sequence[Derivation], jobs: int = 1, budget: Budget = DEFAULT_BUDGET) -> Results:
    """The results for the paper's sections, with the working. That counts as claims only where it has failed."""
    own = [run for _, run in _runs()]
    ids = [claim.id for run in own for claim in run.claims]
    worked = judge_sections(list(_among(sections, own)), ids, jobs, budget, readable=True)
    failed = (result for result in worked.claims if result.verdict not in ("proved", "definition"))
    return Results((*paper.claims, *failed), tuple(_among(paper.sections, worked.sections)))


def _runs() -> list[tuple[str, Derivation]]:
    """Each with the id of a claim in the run that it comes before."""
    return [
        ("summation-vector", _results()),
        ("summation-vector", _macroscopic_results()),
        ("left-bulk", _left_eigenvector()),
        ("right-bulk", _right_eigenvector()),
        ("transformed-bulk-bond", _doob_transform()),
        ("driving-field", _profile_and_current()),
        ("amplitudes-diverge", _symmetric_limit()),
        ("bulk-left-eigenvector", _long_lattice()),
        ("time-reversal", _detailed_balance()),
        ("profile-equation", _optimal_profile()),
        ("generating-function", _cost()),
    ]


def _among(paper: Sequence[_Run], own: Sequence[_Run]) -> Iterator[_Run]:
    """The runs of the paper, with those of our own in their places."""
    before = [id for id, _ in _runs()]
    for run in paper:
        ids = {item.id.partition(".")[0] for item in run.items if isinstance(item, Claim | Result)}
        yield from (ours for id, ours in zip(before, own, strict=True) if id in ids)
        yield run


def _results() -> Derivation:
    run = Derivation("1", "The results")
    run.say(
        r"""Particles hop on $L$ sites. One of the $n$ on a site jumps right at the rate $p\,u(n)$ and left at
        $q\,u(n)$, for any $u$. They enter site $1$ at the rate $\alpha$ and leave it at $\gamma\,u(n)$; at site $L$
        the rates are $\delta$ and $\beta\,u(n)$. A history is weighted by $e^{sJ}$, where $J$ is its net current. The
        weighted generator has product eigenvectors, with the factors $y_k$ on the left and $x_k$ on the right
        (sections 3.1 and 3.2). With $a = p/q$,"""
    )
    run.identity("result-vectors", r"y_k = A + B a^{L+1-k} \qquad x_k = C + D a^k")
    run.say("The four amplitudes share a denominator.")
    run.definition("result-denominator", _DENOMINATOR.replace(":=", "="))
    run.identity(
        "result-left",
        r"A = 1 + \frac{\gamma (p-q-\beta) (e^{-s} - 1)}{N} \qquad B = \frac{\beta \gamma (e^{-s} - 1)}{a N}",
        define=_DENOMINATOR,
    )
    run.identity(
        "result-right",
        r"""C = \frac{\alpha \beta e^s a^{L-1} - \gamma \delta}{N} \qquad
        D = \frac{\alpha e^s (p-q-\beta) + \delta (p-q+\gamma)}{a N}""",
        define=_DENOMINATOR,
    )
    run.say("The lowest eigenvalue is minus the generating function of the cumulants of the current.")
    run.identity(
        "result-eigenvalue",
        r"\epsilon_0(s) = (p-q) (e^{-s} - 1) \frac{\alpha \beta e^s a^{L-1} - \gamma \delta}{N}",
        define=_DENOMINATOR,
    )
    run.say(
        r"""The conditioned process is again a zero-range process (section 3.3). Its sites are independent, with the
        fugacities $z_k$, and it carries the current $j^*$. This describes long times only while the eigenvectors can
        be normalised, which fails once a site condenses (sections 3.5 and B.5). Section 3.4.3 has $p = q$."""
    )
    run.identity(
        "result-current",
        r"""z_k = x_k y_k \qquad
        j^*(s) = (p-q) \frac{\alpha \beta e^s a^{L-1} - \gamma \delta e^{-s}}{N}""",
        define=_DENOMINATOR,
    )
    return run


def _macroscopic_results() -> Derivation:
    run = Derivation("1", "The results", case="mft")
    run.say(
        r"""For $q = 1/2$, $p - q = \nu/L$ and large $L$, macroscopic fluctuation theory gives the profile at $x = k/L$
        that carries the current $j$, and its cost $F(j)$ (sections 4.3 and 4.4). The reservoirs have the fugacities
        $z_{l,r} = z_0 e^{\pm \Delta\mu/2}$. That theory is assumed; section B.2 gets the same $F$ from the lattice."""
    )
    run.identity(
        "result-profile",
        r"""z^*(x) = \frac{z_l \sinh^2[\nu (1-x)] + z_r \sinh^2[\nu x]
        + 2 Q z_0 \sinh[\nu x] \sinh[\nu (1-x)]}{\sinh^2 \nu}""",
    )
    run.identity("result-weight", r"Q = \sqrt{1 + \left( \frac{j \sinh \nu}{z_0 \nu} \right)^2}")
    run.identity(
        "result-cost",
        r"""F(j) = j \left[ \operatorname{arsinh} \left( \frac{j \sinh \nu}{z_0 \nu} \right) - \nu - \frac{\Delta\mu}{2}
        \right] + \frac{z_0 \nu}{\sinh \nu} \left[ \cosh \left( \nu + \frac{\Delta\mu}{2} \right) - Q \right]""",
    )
    return run


def _left_eigenvector() -> Derivation:
    run = Derivation("3.1", "Solving for the left eigenvector")
    run.derive("working-A", "A")
    run.derive("working-B", "B")
    run.derive("working-eigenvalue", "epsilon_0")
    return run


def _right_eigenvector() -> Derivation:
    run = Derivation("3.2", "Solving for the right eigenvector")
    run.derive("working-C", "C")
    run.derive("working-D", "D")
    return run


def _doob_transform() -> Derivation:
    run = Derivation("3.3", "Doob's transform of the generator")
    run.say("With the left eigenvector in hand, the recipe of section 2.2 can be carried out.")
    run.derive("working-doob", r"\hat{G}")
    return run


def _profile_and_current() -> Derivation:
    run = Derivation("3.3", "Profile and current of the effective process")
    run.derive("working-fugacity", "z_k")
    run.derive("working-current", "j_star")
    return run


def _symmetric_limit() -> Derivation:
    run = Derivation("3.4.3", "Taking the limit", limit="q -> p")
    run.say(r"As $q \to p$, each closed form becomes $0/0$. Take the current first.")
    run.derive("working-symmetric-current", "j_star")
    run.say("The two eigenvectors go the same way. Their amplitudes diverge, but cancel against each other.")
    run.derive("working-symmetric-left", "y_k")
    run.derive("working-symmetric-right", "x_k")
    return run


def _long_lattice() -> Derivation:
    run = Derivation("3.6", "The current of a long lattice", assume="p > q", limit="L -> infinity")
    run.say(r"With a bias to the right, $a^L$ outgrows everything else, and the right reservoir drops out.")
    run.derive("working-long-current", "j_star")
    return run


def _detailed_balance() -> Derivation:
    run = Derivation("3.7", "Detailed balance holds only without a current")
    run.derive("working-balance", r"\hat{G}^\ast - \hat{G}")
    return run


def _optimal_profile() -> Derivation:
    run = Derivation("4.3", "Solving for the profile", case="mft")
    run.say(r"For the zero-range process $\sigma = z$, so the integrand is $f = (j + z'/2 - \nu z)^2/(2z)$.")
    run.derive("working-profile", "z_star(x)")
    return run


def _cost() -> Derivation:
    run = Derivation("4.4", "The cost of a current", case="mft")
    run.derive("working-cost", "F(j)")
    return run
