"""Kinds of statement that invite a wrong verdict. Each trap stands beside a neighbour that has to be decided.

A line is a formula and, after each `;`, an assumption, a definition, a limit, or a case other than `algebra`.
A verdict that only the second opinion stopped fails the test too.
"""

import pytest

from zrpsym.claims.claim import Claim
from zrpsym.claims.judge import judge
from zrpsym.errors import NotationError, ZrpsymError
from zrpsym.syntax.setting import Setting
from zrpsym.theories import case_of

TRAPS = {
    "operators meet given rates": """
        never proved   <S|P_star> = 1; u(n) := 1; z_1 > 1; case general
        never proved   <S|P_star> = 1; z_1 > z_c; case general
        proved         <S|P_star> = 1; u(n) := n; case general
        never refuted  d_hat = u(n_hat); u(n) := 1; case general
    """,
    "a name without a closed form moves with the parameters": """
        never proved   limit(k_c/L^(1/2), L, infinity) = 0; case general
        never proved   diff(k_c, z_c) = 0; case general
        never proved   k_c/(L + 1) = 0; L -> infinity; case barrier-free
        proved         k_c/L <= 1; case general
    """,
    "Z ends at its radius of convergence": """
        never proved   limit((z_c - z)^2 Z(z), z, z_c-) = 0; case general
        never proved   Z(3) >= 1; u(n) := 2; case general
        never proved   limit(rho(z) (z_c - z), z, z_c-) = 0; case general
        proved         z_c = 2; u(n) := 2; case general
    """,
    "Z is that of the rates as given, if they are positive": """
        never proved   Z(z) > 0; u(n) := n - 1; case general
        never proved   Z(z) > 0; u(n) := 3 - n; case general
        never proved   Z(1) = exp(1); u(m) := n; case general
        proved         Z(z) > 0; u(n) := 1 + c/n; c real; case general
    """,
    "an extremum does not ignore what is assumed of its variable": """
        never proved   sup(m - m^2, m) = 1/4; m integer
        never refuted  inf(x^2, x) = 4; x >= 2
        proved         inf(x^2, x, 2, infinity) = 4; x >= 2
    """,
    "an extremum runs wherever its function is real": """
        never proved   sup(n x - x^n, x) = n - 1; n integer; n >= 2
        never proved   sup(3 x - x^(1 + 2), x) = 2
        never proved   sup(-(x - 1)^2, x, 0, -infinity) = 0
        proved         sup(a x - x^a, x, 0, infinity) = a - 1; a > 1
        proved         sup(3 x/2 - x^(3/2), x) = 1/2
    """,
    "a series may have coefficients with divisors": """
        refuted        series(x/(a + x), x, 0, 1) = 0
        proved         series(1/(a + x), x, 0, 2) = 1/a - x/a^2
    """,
    "a little o stays little beside a big one": """
        refuted        x = o(x) + O(x^2) as x -> 0
        refuted        x = O(1) + o(x); x -> infinity
        proved         x^(3/2) = o(x) + O(x^2) as x -> 0+
        proved         x = o(x^2) + O(x) as x -> 0
    """,
    "the place of an order term is not guessed against the assumptions": """
        never proved   1/(1 - x) = 1 + x + O(x^2); x > 2
        never proved   1/(1 - x) = 1 + x + O(x^2); x > a; a > 2
        never proved   1/(1 - x) = 1 + x + O(x^2); x = 5
        never proved   1/(1 - x) = 1 + x + O(x^2); log(x) > 1
        never proved   1/(1 - x) = 1 + x + O(x^2); 1/x < 1/2; x > 0
        never proved   1/(1 + n) = 1 - n + O(n^2); n integer
        proved         1/(1 - x) = 1 + x + O(x^2); x > 0
        proved         log(n) = O(n); n >= 1
        never proved   1/(1 - x) = 1 + x + O(x^2); x = a; a > 2
        never proved   x^(3/2) + sqrt(x^2) = x + o(x); x < 0
        never proved   abs(x) = x + O(x^2)
        never proved   1/(1 - x) = 1 + x + O(x^2); x/2 integer
    """,
    "an order term may be 0": """
        never proved   x = O(a x) as x -> 0
        never proved   x = O(a b x); x -> 0
        never proved   x = O(w x) as x -> 0; w := a - 1
        never proved   x = O(a x) + O(b x) as x -> 0
        proved         x = O(a x) as x -> 0; a != 0
        proved         exp(a x) = 1 + O(a x) as x -> 0
    """,
    "what is averaged needs a value": """
        never proved   avg(x/(x - x)) = avg(x/(x - x))
        never proved   avg(sqrt(-1 - x^2))^2 >= 0
        never proved   avg(log(-x^2))^2 >= 0
        never proved   avg(log(x) + log(-x))^2 >= 0
        proved         avg(log(x) + 1/x + sqrt(x)) = avg(log(x)) + avg(1/x) + avg(sqrt(x))
    """,
    "a subscript does not silently make a complex name real": """
        never proved   conj(z_1) = z_1; z complex
        never proved   abs(z_k)^2 = z_k^2; z complex
        proved         (z - z_0) (z + z_0) = z^2 - z_0^2; z complex
    """,
    "an antiderivative needs an interval": """
        never proved   integrate(2, x) = x^2; x = 1
        never proved   integrate(sin(pi n), n) = 0 n; n integer
        never proved   integrate(2, x) = x^2; x^2 <= 2 x - 1
        proved         integrate(sqrt(x), x) = 2 x^(3/2)/3; x >= 0
        proved         integrate(1/x, x) = log(x); x > 0
    """,
    "an integral without ends does not count points": """
        never proved   sin(pi integrate(1, x)) = 0
        never proved   abs(integrate(1, x) - 1) = integrate(1, x) - 1
        proved         integrate(x + c, x) = integrate(x, x) + c integrate(1, x)
    """,
    "a sum of complex terms is no real unknown of an induction": r"""
        never proved   abs(sum(\mathrm{i}/sqrt(k), k, 1, n))^2 <= n + 10^8; n integer; n >= 1
    """,
    "a limit does not pass through what is unknown": r"""
        never proved   limit(t avg(1/(t + t x^2)), t, 0) = 0
        never proved   limit(sum(x_k, k)/N, N, infinity) = 0
        never proved   diff(sum(p_n, n), t) = 0
        never proved   avg(exp(L x))/L = 0; L -> infinity
        never proved   var(x + \mathrm{i} y) = avg((x + \mathrm{i} y)^2) - avg(x + \mathrm{i} y)^2
        never proved   floor(sum(a_k^0/2^k, k, 1, infinity)) = 0
        never proved   sum(a_k + 1, k, 1, infinity) = sum(a_(k + 1) + 1, k, 0, infinity) - 1
        proved         avg((1 + t x)^2) = 1 + 2 t avg(x) + O(t^2); t -> 0
    """,
    "the user's bound takes the place of the model's": """
        never proved   u(n) != 0; n integer; n > -1; case general
        never proved   n^4 > 0; n >= 0; case general
        never proved   z^2 > 0; z >= 0; case general
        proved         u(n) > 0; n integer; n >= 2; case general
    """,
    "an operator without a site acts on any site": """
        never proved   a_minus |P_star> = z_1 |P_star>; case general
        never proved   [a_plus, n_hat_2] = 0; L >= 2; case general
        proved         [n_hat, a_minus] = -a_minus; case general
    """,
    "a derived name is no constant, and no free variable": """
        never proved   integrate(s(j), j, 1, 3) = 2 s; case mft-s
        never refuted  integrate(x^2, w, 0, 2) = 2; w := x^2
        never proved   g(1) = g(2); g(a) := epsilon_0; case general
        never proved   diff(epsilon_0, delta) = 0; case disordered
        never proved   diff(y_1, w) = 0; w := y_1
        refuted        diff(w, x) = 0; w := x^2
    """,
    "a tilt that is written out leaves the rates alone": """
        never refuted  H_hat |P_star> = 0; delta := 1 + s^2; case general
        never refuted  <S| d_hat_1 |P_star(0)> = z_bar_1; beta := exp(2 s); case general
        proved         H_hat(1) |X(1)> = epsilon_0(1) |X(1)>; case general
    """,
    "rates that grow exponentially do not cancel along the lattice": """
        never proved   sum((k-1)(4-k) a_minus_k a_plus_{k+1}^T - (k-2)(5-k) a_plus_{k-1}^T a_minus_k, k, 2, 4) = 0; L = 5; u(n) := 3^n; case general
        proved         a_minus_k a_plus_k = 3^(n_hat_k + 1); u(n) := 3^n; case general
    """,  # noqa: E501
    "a counterexample gives Z no value that it cannot have": """
        never refuted  <S| n_hat_k |P_star> = z_k; u(n) := n; case general
        never refuted  rho(<S| d_hat_1 |P_star>) = rho_1; case general
        refuted        rho_k = z_k; case general
    """,
    "a definition of the bonds' rates is honoured": """
        proved         W_k = 3^k; p_k := 6; q_k := 2; case disordered
        refuted        W_k = 2^k; p_k := 6; q_k := 2; case disordered
        never refuted  z_bar_1 = 1; p_k := 1; q_k := 1; case disordered
    """,
    "a term of a sequence is not a symbol of its own": """
        never refuted  sum(w_k, k, 1, 2) = 5 + w_2; w_1 := 5
        never refuted  W_1 q_1 = 3; p_0 := 3; case disordered
        never proved   integrate(sum(w_k, k, 1, 2), w_1, 0, 1) = sum(w_k, k, 1, 2)
        never proved   limit(epsilon_0, q_1, 0) = epsilon_0; case disordered
        never proved   diff(w_k sum(w_m, m, 1, 3), w_k) = w_1 + w_2 + w_3
        never proved   diff(z_k rho_k, z_k) = rho_k; case general
        never refuted  z_2 = 3 x_2; y_2 := 3; case general
        never refuted  w_1 w_2 > 0; w_k > 0
        refuted        w_k > 1; w_k > 0
        proved         diff(w_1 w_2, w_1) = w_2
        proved         w_1 + w_2 = 5 + w_2; w_1 := 5
    """,
    "a complex value refutes only if it is right": """
        never refuted  acosh(x) - log(x + sqrt(x + 1) sqrt(x - 1)) = 0
        never refuted  2 atanh(x) + log(1 - x) = log(1 + x)
        never refuted  2 integrate(t, t, 0, sqrt(x)) = x
        refuted        log(x^4) = 4 log(x)
    """,
    "a condition does not hide a failure": """
        never proved   limit(z/((s - 1)^2 + z), z, 0) a_plus = 0; case general
        never proved   diff(x^3 abs(x), x) + 0^(x^4) = 4 x^2 abs(x)
        never proved   limit(1 + t/(x^4 + t), t, 0) = ±sqrt(1)
        proved         limit(t/(x^4 + t), t, 0) = 0; x != 0
    """,
    "a side without a value proves nothing": """
        never proved   limit(g(x), x, 0) = 0; g(x) := x^2 for x > 1
        never proved   diff((-(x - 1)^4)^(5/2), x = 1) = 0
        never proved   integrate(0, t, log(0), 1) = 0
        never proved   0 sum(1, m, 1, 1/0) = 0
        never proved   limit(z_max, s, -log(2)) < 1; z_l := 3; z_r := 1; case symmetric-barrier-free
        proved         limit(g(x), x, 2) = 4; g(x) := x^2 for x > 1
    """,
    "a call is not read as a product": """
        never proved   g(2 x) = 2 g(x)
        never proved   Gamma(2 x) = 2 Gamma(x); x > 0
        never refuted  zeta(4) = pi^4/90
        proved         c(x - y) = c x - c y
        proved         epsilon_0 [alpha - q] = alpha epsilon_0 - q epsilon_0; case general
    """,
    "an inequality may fail only among numbers too large for a float": """
        refuted        factorial(n) < 50^n; n integer; n > 0
    """,
    "a free i is the imaginary unit": """
        proved         exp(2 pi i) = 1
        refuted        abs(1 + i)^2 = (1 + i)^2
        proved         product(i, i, 1, 4) = 24
    """,
}
ROWS = [
    pytest.param(line.strip()[:15].strip(), line.strip()[15:], id=f"{kind}-{n}")
    for kind, lines in TRAPS.items()
    for n, line in enumerate(lines.strip().splitlines())
]


def verdict_on(line):
    formula, *parts = line.split("; ")
    setting = Setting("algebra")
    for part in parts:
        field = (
            "case" if part.startswith("case ") else "define" if ":=" in part else "limit" if "->" in part else "assume"
        )
        setting = setting.extended(**{field: part.removeprefix("case ")})
    try:
        (result,) = judge(Claim("trap", formula, setting, repair=False))
    except NotationError:
        raise
    except ZrpsymError:
        return "refused"
    return result.verdict


@pytest.mark.parametrize(("wanted", "line"), ROWS)
def test_trap(wanted, line):
    if wanted.startswith("never "):
        assert verdict_on(line) != wanted.removeprefix("never ")
    else:
        assert verdict_on(line) == wanted


def test_an_extremum_over_a_counter_says_that_it_runs_over_the_reals():
    (result,) = judge(Claim("trap", r"\max_n (n - n^2) = 1/4", Setting("algebra"), repair=False))
    assert (result.verdict, [*map(str, result.conditions)]) == ("proved", ["n runs over the reals"])


@pytest.mark.parametrize("line", ["sup(-z^2, z) = 0; z complex", r"\sup_{1 < x > 0} (-x) = 0"])
def test_an_extremum_needs_one_real_interval(line):
    with pytest.raises(NotationError, match="real line"):
        verdict_on(line)


def test_a_process_whose_hops_are_all_switched_off_is_refused():
    with pytest.raises(ZrpsymError, match=r"no particle can leave|closed"):
        judge(Claim("trap", "y_k > 0", Setting(case_of(None, "slow-site"), ("p = 0",))))
