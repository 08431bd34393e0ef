"""The report on a process."""

import pytest

from zrpsym import ZrpsymError, verify, write_report

PAIR = r"""version = 1
title = '<script> 100% \input{x}'
sites = ["in & out", "store"]
hops = [
  { from = "reservoir", to = "in & out", rate = "alpha", tilt = "s" },
  { from = "in & out", to = "store", rate = "p" },
  { from = "store", to = "reservoir", rate = "beta" },
]
"""


def test_a_process_is_drawn_solved_and_checked(tmp_path):
    (process := tmp_path / "pair.toml").write_text(PAIR)
    report = write_report(out := tmp_path / "out", process=process, at={"alpha": 2, "s": "log(2)"})
    assert {claim.verdict for claim in report.results.claims} == {"proved"}
    assert {"model.png", "profile.png"} <= {file.name for file in report.files}
    page, source = ((out / name).read_text() for name in ("report.html", "report.tex"))
    assert "<script>" not in page and r"\input{x}" not in source
    assert "Detailed balance of the conditioned process does not hold" in page
    (eigenvalues,) = (line for line in source.splitlines() if line.startswith(r"$\epsilon_0$ &"))
    assert eigenvalues.count("$-2$") == 2  # alpha (1 - e^s), in closed form and from the matrix
    again = verify(out / "derivation.py")
    assert [claim.id for claim in again.claims] == [claim.id for claim in report.results.claims] and not again.status()


@pytest.mark.parametrize(
    ("options", "message"),
    [({"at": {"beta": 1}}, "no parameter beta"), ({"at": {"s": 50}}, "past a pole"), ({"paths": "x.py"}, "not both")],
)
def test_bad_input_writes_nothing(options, message, tmp_path):
    with pytest.raises(ZrpsymError, match=message):
        write_report(tmp_path / "out", process="conveyor", **options)
    assert not (tmp_path / "out").exists()
