import csv
import json
import signal
from fractions import Fraction

import numpy as np
import pytest
from lattice_reference import GENERAL, agrees, lattice

from zrpsym import ZrpsymError, evaluate, sweep, vectorize
from zrpsym.numerics import tables

WORDS = [f"{name}={value}" for name, value in GENERAL.items()]


def test_a_grid_runs_with_the_last_name_fastest():
    table = sweep("r_k + s", k="1..L", L=[1, 2], s="-1/2..1:4")
    points = [tuple(Fraction(row.inputs[name]) for name in "Lks") for row in table]
    assert points == [(L, k, Fraction(m, 2)) for L in (1, 2) for k in range(1, L + 1) for m in range(-1, 3)]
    assert len(table) == 12
    assert all(agrees(row.text, float(k / (L + 1) + s), 15) for row, (L, k, s) in zip(table, points, strict=True))


def test_a_sweep_passes_through_degenerate_points():
    for row in sweep("z_3", {**GENERAL, "q": "0..2:5"}, digits=40):
        assert agrees(row.text, lattice(row.inputs)["z"][2], 40)


def test_a_point_without_a_value_does_not_end_a_sweep():
    assert [row.text for row in sweep("1/s", s="-1..1", digits=1)] == ["-1", "undefined", "1"]


def test_rows_are_made_as_they_are_read():
    assert next(iter(sweep("exp(s)", s="0..1:10^7", digits=2))).text == "1.0"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"k": "1..8"}, "k = 8 is off the lattice"),
        ({"k": "1..7:5"}, "off the lattice"),
        ({"k": 1, "p": "1..-1:3"}, "rate p"),
        ({"k": "3..1"}, "does not rise"),
        ({"k": "1..3:0"}, "count"),
        ({"k": "1.."}, "cannot read the range"),
        ({"k": []}, "empty"),
        ({"k": "1..7", "s": "0..1:2000000"}, "limit on sweep size"),
    ],
)
def test_a_bad_sweep_is_refused_before_its_first_row(changes, message):
    with pytest.raises(ZrpsymError, match=message):
        sweep("z_k", {**GENERAL, **changes})


def test_csv_cells_are_not_formulas():
    table = sweep("s + p", s="-log(2)", p="+1", q="2", L="1..1")
    assert list(csv.reader(tables.as_csv(table, table)))[1][:2] == ["(-log(2))", "+1"]


def test_vectorised_values_survive_cancellation_and_overflow():
    fixed = {name: value for name, value in GENERAL.items() if name not in "qs"}
    q, s = np.array([[0.0], [0.5], [1 - 1e-13], [1.0], [1e60]]), np.array([-500, -1, 0, 1e-50, 2])
    for name in ("epsilon_0", "z_3"):
        found = vectorize(name, fixed)(q=q, s=s)
        for (i, m), value in np.ndenumerate(found):
            solved = lattice({**fixed, "q": str(q[i, 0]), "s": str(s[m])})
            expected = solved["z"][2] if name == "z_3" else solved[name]
            assert value == pytest.approx(float(expected), rel=1e-11, abs=1e-300)


def test_vectorised_functions_flag_what_is_not_a_number():
    assert vectorize("rho", rates="1")(z=[0.5, 2]) == pytest.approx([1, np.nan], nan_ok=True)
    assert vectorize("rho", rates="1 + 3/n")(z=0.5) == float(evaluate("rho(1/2)", rates="1 + 3/n"))
    with pytest.raises(ZrpsymError, match="k = 8 is off the lattice"):
        vectorize("z_k", GENERAL)(k=np.arange(1, 9))


def test_json_and_plot(run, tmp_path):
    done = run("eval", "rho_k", *WORDS[:-1], "s=0.8", "k=1..L", "--rates", "1", "--json", "--plot", "rho.png")
    record, profile = json.loads(done.stdout), lattice({**GENERAL, "s": "0.8"})["z"]
    assert (done.returncode, record["schema"]) == (0, 1)
    assert [row["inputs"]["k"] for row in record["rows"]] == list("1234567")
    for row, z in zip(record["rows"], profile, strict=True):
        assert row["value"] == "supercritical" if z > 1 else agrees(row["value"], z / (1 - z), 20)
    assert "not normalisable" in done.stderr
    assert (tmp_path / "rho.png").read_bytes().startswith(b"\x89PNG")


def test_condensation_command(run, tmp_path):
    done = run("condensation", *WORDS[:-1], "s=0.8", "--rates", "1+3/n", "--json", "--plot", "phases.svg")
    record = json.loads(done.stdout)
    ((first, last),) = record["segments"]
    assert [z > 1 for z in lattice({**GENERAL, "s": "0.8"})["z"]] == [first <= k <= last for k in range(1, 8)]
    assert agrees(max(lattice({**GENERAL, "s": record["s_plus"]})["z"]), 1, 18)
    assert "<svg" in (tmp_path / "phases.svg").read_text()


def test_an_error_leaves_the_output_empty(run):
    done = run("eval", "-1/s", "s=0", "--json")
    assert (done.returncode, done.stdout, done.stderr) == (2, "", "zrpsym: division by zero: s is 0\n")


def test_a_plot_that_cannot_be_saved_is_refused_before_the_work(run, tmp_path):
    (tmp_path / "taken").write_text("")
    done = run("eval", "exp(s)", "s=0..1:10^7", "--plot", "taken/exp.png")
    assert (done.returncode, done.stdout) == (2, "")
    assert "cannot write taken/exp.png" in done.stderr


def test_ctrl_c_is_quiet(start):
    with start("eval", "exp(s)", "s=0..1:10^7", "--csv") as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert (process.communicate()[1].strip(), process.returncode) == ("", 130)


def test_a_closed_pipe_is_quiet(start):
    with start("eval", "exp(s)", "s=0..1:10^7", "--csv") as process:
        assert process.stdout.readline() == "s,value,status\n"
        process.stdout.close()
        assert process.stderr.read() == ""
