"""Manuscripts with no comments, as authors write them. «...» is a numbered equation."""

import re

import pytest

from zrpsym import Budget, audit

DECAY = r"The density obeys «\frac{dn}{dt} = -k n(t), \qquad n(0) = N,» whose solution is "
DISC = r"The free area is «A = (L + d)^2 - L^2,» "
COIN = r"«Z = 1 + e^{b}» «m = \frac{e^b}{Z}» "


def written(body):
    return re.sub("«(.*?)»", lambda found: rf"\begin{{equation}} {found[1]} \end{{equation}}", body)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (COIN + r"«1 - m = \frac{1}{Z}»", "definition definition proved"),
        (COIN + r"«\frac{dm}{db} = m(1 - m)» «\frac{dm}{db} = m(1 + m)»", "definition definition proved refuted"),
        (r"«\bar\nu(s; a) = a e^{s}» «\bar\nu(2s; a^2) = \bar\nu(s; a)^2»", "definition proved"),
        (r"«(c + 1)^2 = 4 g^2, \qquad c = 2g - 1»", "proved definition"),
        (r"«\langle n \rangle = 2 r» «\langle n \rangle^2 = 4 r^2»", "definition proved"),
        (r"«\langle (x - \langle x \rangle)^2 \rangle = \langle x^2 \rangle - \langle x \rangle^2»", "proved"),
        (
            r"«\operatorname{Half}(x; a) = \frac{x}{2a} = \operatorname{Up}(x; 2a)» «\operatorname{Up}(x; b) = x/b»",
            "definition proved definition",
        ),
        (r"«\rho(L) = 1» «\rho(x) = \rho(y)»", "unchecked unchecked"),
        (r"«c(x) = x» «c \equiv 2» «c (y + 1) = 2y + 2»", "definition definition proved"),
    ],
)
def test_the_first_formula_for_a_name_is_its_definition(verdicts, body, expected):
    assert verdicts(written(body)) == expected


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (DISC + "which simplifies to «A = d (2L + d)»", "definition proved"),
        (DISC + "which simplifies to «A = d (2L - d)»", "definition refuted"),
        (DISC + "which simplifies to «A = d (2L - d)» Hence «A + d^2 = 2 d L»", "definition refuted unchecked"),
        ("It grows while $d < 2 h$, up to $2 h = d$. «(L + d)^2 - L^2 = d (2L - d)»", "refuted"),
        (DISC + "but in three dimensions «A = (L + d)^3 - L^3»", "definition unchecked"),
        (DISC + r"\section{Discs} Here «A = \pi R^2» «2 A = 2 \pi R^2»", "definition definition proved"),
    ],
)
def test_a_second_formula_is_a_claim_unless_the_text_has_moved_on(verdicts, body, expected):
    assert verdicts(written(body)) == expected


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (DECAY + "«n(t) = N e^{-k t}»", "assumed assumed proved"),
        (DECAY + "«n(t) = N e^{k t}»", "assumed assumed refuted"),
        (DECAY + "«n(t) = 2 N e^{-k t}»", "assumed assumed refuted"),
        ("«w_{n+1} = 3 w_n + 2, \\quad w_0 = 0» is solved by «w_n = 3^n - 1»", "unchecked definition proved"),
        (r"«a (1 - p) = b p» Solving, «p = \frac{a}{a + b}»", "unchecked proved"),
        (r"«a (1 - p) = b p» Solving, «p = \frac{b}{a + b}»", "unchecked refuted"),
        (r"«u + v = 1» so that «u^2 - v^2 = u - v»", "unchecked proved"),
        (r"It obeys «\frac{\partial f}{\partial t} = D \frac{\partial^2 f}{\partial x^2}»", "assumed"),
    ],
)
def test_what_solves_or_follows_from_an_earlier_equation(verdicts, body, expected):
    assert verdicts(written(body)) == expected


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (r"For $h \ll 1$, «\cosh h \simeq 1 + \frac{h^2}{2}»", "proved"),
        (r"For $h \ll 1$, «\cosh h \simeq 1 + h^2»", "refuted"),
        (r"For large $N$, «\sqrt{N^2 + 1} - N \approx \frac{1}{2N}»", "proved"),
        (r"For large $N$, «\sqrt{N^2 + 1} - N \sim \frac{1}{N}»", "unchecked"),
        (r"«\cosh h \simeq 1 + h^2»", "unchecked"),
        (r"As $h \to 0$, «\ln(1 + h) = h + \frac{h^2}{2} + O(h^3)»", "refuted"),
    ],
)
def test_an_approximation_is_judged_where_the_text_says_what_is_small(verdicts, body, expected):
    assert verdicts(written(body)) == expected


@pytest.mark.parametrize(
    "body",
    [
        r"«x^2 + y^2 = 1» «\frac{d}{dx}(x y) = y»",
        r"«x = y/2» «\frac{d}{dx}(x y) = y»",
        r"«y = 1/x» «\lim_{x \to 0} x y = 0»",
        r"«S = x + \dots + x^n» «\frac{d}{dx}(x S) = S»",
        r"Let $v(t)$ be the speed. «\int_0^T v \, dt = v T»",
        r"«\frac{dE}{dt} = 0»",
        r"«b = h - 2r» Discs fit up to $r = h/2$. Expanding, «b (b + 1) = b^2»",
        r"«G(x, t) = x + \dots + t» «\partial_t G = \partial_x^2 G»",
        r"«G(x, t) = x t» «\frac{d}{dt}(t G) = G»",
        r"«G(x) = a x» «\frac{d}{da} G(x) = 0»",
        r"Let $H(x)$ be a step. «\lim_{x \to 0} H(x) = H(0)»",
        r"At $x = 0$ it is flat. Expanding, «(x + 1)^2 = x^2 + 1»",
        r"«A = \begin{pmatrix} 0 & 1 \\ 0 & 0 \end{pmatrix}»"
        r"«B = \begin{pmatrix} 0 & 0 \\ 1 & 0 \end{pmatrix}» «A B = B A»",
        r"«\vec a \cdot \vec b \, \vec c = \vec a \, \vec b \cdot \vec c»",
        r"«\sum_{m=0}^\infty p(m + 1) = \sum_{m=0}^\infty p(m)»",
    ],
)
def test_nothing_is_proved_by_holding_fixed_what_may_move(verdicts, body):
    assert verdicts(written(body)).split()[-1] in ("unchecked", "undecided", "refuted")


@pytest.mark.parametrize(
    ("before", "formula"),
    [
        ("«x^2 + y^2 = 1»", r"\frac{d}{dx}(x y) = y"),
        ("", r"\sqrt{x^2} = x"),
        ("", r"\lim_{x \to 0} f(x) = f(0)"),
        (r"«S = x + \dots + x^n»", r"\frac{d}{dx}(x S) = S"),
    ],
)
def test_following_the_hint_settles_it(tex, before, formula):
    doubted = audit(tex(written(f"{before}«{formula}»"))).claims[-1]
    hint = re.search("`(% zrpsym: .*?)`", doubted.reason)[1]
    assert audit(tex(written(f"{before}\n{hint}\n«{formula}»"))).claims[-1].verdict == "proved"


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (r"«E = p^2/2m» «2 m E = p^2» «\frac{dE}{dp} = p/2m»", "definition proved refuted"),
        (r"«x(t) = A \cos\omega t» «\ddot x = -\omega^2 x»", "definition proved"),
        (r"«V = \pi/2 r^2» «2 V (1 + r) = \pi r^2 (1 + r)»", "definition unchecked"),
    ],
)
def test_what_physicists_write_without_brackets(verdicts, body, expected):
    assert verdicts(written(body)) == expected


@pytest.mark.parametrize(
    "body",
    [
        r"With $g \equiv g(r) \equiv 1 - r$, «g^2 h + g h^2 = h g (g + h)»",
        r"With $g(r) \equiv 1 - r$, «g^2 (g + h) = g^3 + g^2 h»",
        r"«P = \frac{(2 - q) (1 + a)}{a^2} = \frac{1 + a}{a} \left|\frac{2 - q}{a}\right|»",
        r"«u = v^2» «du = 2 v \, dv»",
        r"Let «f(u) = u e^{-a u}.» Likewise we define «f'(u) = u^2 e^{-a u}»",
        r"«R(t) \equiv r^2(t)» «R(t) + r(t) = r(t) (1 + r(t))»",
        r"«g(E) = a E» In space, «g(E) = b E^2» \section{Light} «E g(E) = 2 b E^3»",
        r"«{\mathbb E}[(X - {\mathbb E}[X])^2] = {\mathbb E}[X^2] - {\mathbb E}[X]^2»",
    ],
)
def test_what_is_right_in_its_authors_notation_is_not_refuted(verdicts, body):
    assert "refuted" not in verdicts(written(body))


def test_a_verdict_names_what_it_rests_on(tex):
    last = audit(tex(written(COIN + r"«c = 3» «1 - m = \frac{1}{Z}»"))).claims[-1]
    assert (last.rests_on, last.note) == (("eq-1", "eq-2"), "It rests on Eq. (1) and Eq. (2).")


def test_series_of_an_arbitrary_function_are_compared_term_by_term(tex):
    (result,) = audit(tex(written(r"«\sum_{m=0}^\infty (m+1) p(m+1) = \sum_{k=0}^\infty k p(k)»"))).claims
    assert (result.verdict, "converge" in str(result.conditions[-1])) == ("proved", True)


def test_integrals_that_keep_failing_are_given_up(tex):
    vain = "".join(rf"«\int_0^{n} f(x) dx = {n} a^{n}»" for n in range(2, 10))
    results = audit(tex(written(vain + r"«\int_0^1 t \, dt = 1/2» «2 c = c + c»")), budget=Budget(12)).claims
    assert ("in vain" in results[-2].reason, results[-1].verdict) == (True, "proved")


def test_a_long_chain_of_definitions(tex):
    names = [rf"u_{{\mathrm{{{a}{b}}}}}" for a in "abcdefghkl" for b in "abcdefghklmnpqrstuvw"]
    steps = [f"«{after} = {before} + x»" for before, after in zip(["x", *names], names, strict=False)]
    results = audit(tex(written("".join(steps) + f"«2 {names[-1]} = {2 * len(names) + 2} x»")))
    assert (results.counts()["definition"], results.claims[-1].verdict) == (200, "proved")
    assert len(results.claims[-1].rests_on) == 200


def test_a_manuscript_may_name_a_process_beside_it(tex, tmp_path):
    (tmp_path / "pair.toml").write_text(
        'version = 1\nsites = ["a"]\n'
        'hops = [{ from = "reservoir", to = "a", rate = "r", tilt = "s" },'
        '{ from = "a", to = "reservoir", rate = "g" }]'
    )
    body = written(r"«\epsilon_0 = r (1 - e^s)»")
    by_comment = audit(tex("% zrpsym: process pair.toml\n" + body)).claims
    by_argument = audit(tex(body), process=tmp_path / "pair.toml").claims
    assert [claim.verdict for claim in (*by_comment, *by_argument)] == ["proved", "proved"]
