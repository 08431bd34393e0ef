"""Processes in a short notation, written out as files, and solved by mpmath with none of zrpsym's code."""

import mpmath

ENDS = "R 1 alpha s; 1 R gamma -s; L R beta; R L delta"
PLAIN_ENDS = "R 1 alpha; 1 R gamma; L R beta; R L delta"
BULK = "k k+1 p; k+1 k q"
RING = "k k+1 p s; k+1 k q -s; L 1 p s; 1 L q -s; R k c; k R kappa"


def hops(text):
    """Each is `from to rate [tilt] [| where]`, with R for the reservoir."""
    for hop in text.split(";"):
        words, _, where = hop.partition("|")
        yield (*[*words.split(), "0"][:4], where.strip())


def write(folder, text, assume="", sites='"1..L"'):
    lines = []
    for source, target, rate, tilt, where in hops(text):
        source, target = ("reservoir" if end == "R" else end for end in (source, target))
        lines.append(f'{{ from = "{source}", to = "{target}", rate = "{rate}", tilt = "{tilt}", where = "{where}" }},')
    path = folder / "model.toml"
    path.write_text("\n".join(["version = 1", f"sites = {sites}", f'assume = "{assume}"', "hops = [", *lines, "]"]))
    return path


def jumps(text, values):
    """(source, target, rate, tilt), with 0 for the reservoir."""
    for source, target, rate, tilt, where in hops(text):
        for k in range(-2, values["L"] + 3) if "k" in source + target else [0]:
            names = {**values, "k": k, "R": None}
            ends = eval(source, names), eval(target, names)
            if all(end is None or 1 <= end <= values["L"] for end in ends) and eval(where or "True", names):
                yield (
                    ends[0] or 0,
                    ends[1] or 0,
                    mpmath.mpmathify(eval(rate, names)),
                    mpmath.mpmathify(eval(tilt, names)),
                )


def solve(text, values):
    """epsilon_0, and the lists y and x."""
    size, found = values["L"], list(jumps(text, values))
    weights, leaving = mpmath.zeros(size + 1), mpmath.zeros(size + 1)
    for source, target, rate, tilt in found:
        weights[source, target] += rate * mpmath.exp(tilt)
        leaving[source, source] += rate
    matrix = (leaving - weights)[1:, 1:]
    y, x = mpmath.lu_solve(matrix, weights[1:, 0]), mpmath.lu_solve(matrix.T, weights[0, 1:].T)
    return leaving[0, 0] - (weights[0, 1:] * y)[0], list(y), list(x)
