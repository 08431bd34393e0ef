"""The eigenvectors by a tridiagonal solve at high precision, which shares nothing with the closed forms."""

from fractions import Fraction

import mpmath

mp = mpmath.mp.clone()
mp.dps = 900
GENERAL = {"L": 7, "p": "1", "q": "1/2", "alpha": "1/3", "beta": "0.7", "gamma": "0.2", "delta": "0.1", "s": "1/2"}


def real(value):
    fraction = Fraction(value)
    return mp.mpf(fraction.numerator) / fraction.denominator


def agrees(found, expected, digits=30):
    found, expected = mp.mpf(found), mp.mpf(expected)
    return abs(found - expected) <= abs(expected) * mp.mpf(10) ** (1 - digits) + mp.mpf(10) ** -850


def _solve(below, diagonal, above, source):
    """diagonal[i] v[i] - below v[i-1] - above v[i+1] = source[i]."""
    diagonal, source = list(diagonal), list(source)
    for i in range(1, len(diagonal)):
        diagonal[i] -= below * above / diagonal[i - 1]
        source[i] += below * source[i - 1] / diagonal[i - 1]
    solution = [0]
    for pivot, value in zip(diagonal[::-1], source[::-1], strict=True):
        solution.append((value + above * solution[-1]) / pivot)
    return solution[:0:-1]


def lattice(values):
    """Lists x, y and z, counted from 0, and the numbers epsilon_0 and j_star."""
    p, q, alpha, beta, gamma, delta = (real(values[n]) for n in ("p", "q", "alpha", "beta", "gamma", "delta"))
    length, s = int(values["L"]), values["s"]
    w = mp.exp(real(s) if isinstance(s, str | int) else s)
    out = [(beta if i == length - 1 else p) + (q if i else gamma) for i in range(length)]

    def fed(left, right):
        return [left * (i == 0) + right * (i == length - 1) for i in range(length)]

    x, y = _solve(p, out, q, fed(alpha * w, delta)), _solve(q, out, p, fed(gamma / w, beta))
    return {
        "x": x,
        "y": y,
        "z": [a * b for a, b in zip(x, y, strict=True)],
        "epsilon_0": alpha * (1 - w * y[0]) + delta * (1 - y[-1]),
        "j_star": beta * x[-1] - delta * y[-1],
    }
