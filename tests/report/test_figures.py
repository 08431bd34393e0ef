"""What the figures plot, against the captions of the paper's and against formulas typed in here."""

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

from zrpsym.report.gallery import PLATES
from zrpsym.report.graph import skeleton
from zrpsym.report.layers import layout
from zrpsym.report.pictures import picture


def drawn(name):
    plate, figure = next(plate for plate in PLATES if plate.name == name), Figure(layout="constrained")
    plate.draw(figure, **plate.arguments)
    return [[line.get_ydata() for line in axes.lines] for axes in figure.axes]


def solved(L, p, q, left, right):
    """The solution of p f(k+1) + q f(k-1) = (p + q) f(k) with these values at 0 and L + 1."""
    matrix = np.diag([1.0, *[-p - q] * L, 1]) + np.diag([0, *[p] * L], 1) + np.diag([*[q] * L, 0], -1)
    return np.linalg.solve(matrix, [left, *[0] * L, right])


@pytest.mark.parametrize(
    ("name", "p", "z_r", "tilts"),
    [
        ("strong-asymmetry", 1, 0.4, [-1, -0.5, 0, 0.5, 1]),
        ("weak-asymmetry", 1 / 2 + 2 / 40, 0.4, [-3, -1, 0, 0.5, 1]),
        ("symmetric", 1 / 2, 0.2, [-np.log(5), -np.log(5) / 2, 0, 1, 2]),
    ],
)
def test_profiles_are_at_the_parameters_of_the_captions(name, p, z_r, tilts):
    fugacities, fields = drawn(name)
    step = 1 if name == "strong-asymmetry" else 2  # the others have the MFT's curves too
    for s, z, field in zip(tilts, fugacities[::step], fields[::step], strict=True):
        y, x = solved(40, p, 0.5, np.exp(-s), 1), solved(40, 0.5, p, np.exp(s), z_r)
        assert z == pytest.approx(x * y, abs=1e-9)
        assert field == pytest.approx(np.log(p / 0.5 * (y[1:] / y[:-1]) ** 2), abs=1e-9)
    if step == 2:
        places = np.arange(42) / 41
        for curves, sites in ((fugacities, places), (fields, places[1:] - 0.5 / 41)):
            for exact, macroscopic in zip(curves[::2], curves[1::2], strict=True):
                assert np.interp(sites, np.linspace(0, 1, len(macroscopic)), macroscopic) == pytest.approx(
                    exact, abs=0.03
                )


def test_the_rate_functions_approach_the_macroscopic_one():
    (*exact, macroscopic), (*scaled, correction) = drawn("rate-function")
    s, j = np.linspace(-12, 6, 20001)[:, None], np.linspace(-2, 6, len(macroscopic))
    generating = (np.exp(2) * np.expm1(s) + 0.4 * np.exp(-2) * np.expm1(-s)) / np.sinh(2)
    assert macroscopic == pytest.approx((s * j - generating).max(axis=0), abs=1e-5)
    for curves, limit in ((exact, macroscopic), (scaled, correction)):
        distances = [np.abs(curve - limit).max() for curve in curves]
        assert distances == sorted(distances, reverse=True) and distances[-1] < distances[0] / 5


def sketch(noise=0.0, label="z", **style):
    def draw(figure):
        axes = figure.subplots()
        axes.plot(np.arange(1000) / 40000 + noise, **style)  # many of these values lie halfway between round ones
        axes.set_ylabel(label)

    return picture("sketch", 1, draw)


def test_a_fingerprint_follows_the_data_and_not_the_drawing():
    first = sketch()
    restyled = sketch(linewidth=3)
    assert restyled.saved["png"] != first.saved["png"]
    assert {other.fingerprint for other in (restyled, sketch(1e-11), sketch(-1e-11))} == {first.fingerprint}
    assert len({other.fingerprint for other in (first, sketch(1e-3), sketch(label="E"))}) == 3


def test_the_settings_of_matplotlib_neither_matter_nor_change():
    with matplotlib.rc_context({"font.size": 30, "lines.linestyle": ":"}):
        styled = sketch()
        assert matplotlib.rcParams["font.size"] == 30
    assert styled == sketch()


def test_the_skeleton_drops_implied_edges_and_survives_a_cycle():
    assert skeleton({"a": [], "b": ["a"], "c": ["a", "b"], "alone": []}) == {"a": [], "b": ["a"], "c": ["b"]}
    assert sorted(map(len, skeleton({"a": ["b"], "b": ["a"]}).values())) == [0, 1]


def test_arrows_run_downwards_between_boxes_that_do_not_overlap():
    graph = {"root": [], **{f"leaf {n}": ["root"] for n in range(9)}, "last": ["leaf 0", "leaf 8"]}
    places, routes, width = layout(graph, across=3)
    assert {(route[0], route[-1]) for route in routes} == {(places[b], places[n]) for n in graph for b in graph[n]}
    assert all(np.diff([row for _, row in route]).tolist() == [1] * (len(route) - 1) for route in routes)
    for x, row in places.values():
        assert all(abs(x - other) > 0.99 * width for other, level in places.values() if level == row and other != x)
        assert all(abs(x - other) > width / 2 for route in routes for other, level in route[1:-1] if level == row)
    assert len(set(places.values())) == len(graph)


def test_noise_in_the_layout_does_not_reach_the_bytes():
    def padded(pad):
        def draw(figure):
            figure.get_layout_engine().set(w_pad=pad)
            for axes in figure.subplots(1, 2):
                axes.plot([0, 1])

        return picture("sketch", 1, draw).saved

    assert padded(0.04) == padded(0.04 + 1e-14) != padded(0.05)


def test_the_symmetry_of_one_site_holds_at_small_currents_only():
    product, empty, geometric = drawn("one-site")[1]
    assert product == pytest.approx(np.log(0.1 * 0.2 / (0.1 * 0.1)) * np.linspace(0, 0.4, len(product)))
    assert empty[:5] == pytest.approx(product[:5]) and geometric[:5] == pytest.approx(product[:5])
    assert geometric[-1] + 0.05 < product[-1] < empty[-1] - 0.05
