"""Reading process files."""

import pytest

from zrpsym import ZrpsymError, catalogue, check, evaluate, verify
from zrpsym.process.file import examples

HEAD = 'version = 1\nsites = "1..L"\n'
HOPS = """hops = [
  { from = "reservoir", to = "1", rate = "alpha" },
  { from = "k", to = "k+1", rate = "p" },
  { from = "L", to = "reservoir", rate = "beta", tilt = "s" },
  EXTRA
]
"""
GOOD = HEAD + HOPS.replace("EXTRA", "")


def written(folder, text):
    (folder / "model.toml").write_text(text)
    return folder / "model.toml"


@pytest.mark.parametrize(
    ("hop", "message"),
    [
        ('from = "k", to = "k-1", rat = "q"', r"rat: unknown key \(did you mean rate"),
        ('from = "k", to = "k-1"', "the key rate is missing"),
        ('from = "k", to = "resevoir", rate = "q"', "to: unknown site .*did you mean reservoir"),
        ('from = "k", to = "k-1", rate = "-q"', "rate: -q is negative"),
        ('from = "k", to = "k-1", rate = "1/0"', "rate: 1/0 has no real value"),
        ('from = "k", to = "k-1", rate = "q u(n)"', r"rate: every rate .* u\(n\) already"),
        ('from = "k", to = "k-1", rate = "q", tilt = "s +"', "tilt: something is missing"),
        ('from = "k", to = "k-1", rate = "q", tilt = "__import__(\'os\')"', "tilt: unexpected"),
        ('from = "k", to = "k-1", rate = "q", where = "k^2 < L"', "where: it takes conditions that are linear"),
        ('from = "L+1", to = "L", rate = "q"', "it never happens"),
        ('from = "reservoir", to = "reservoir", rate = "q"', "a hop needs two different ends"),
    ],
)
def test_a_mistake_in_a_hop_is_reported_with_its_place(tmp_path, hop, message):
    with pytest.raises(ZrpsymError, match=f"model.toml:7: hop 4: {message}"):
        catalogue(written(tmp_path, HEAD + HOPS.replace("EXTRA", f"{{ {hop} }}")))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GOOD.replace("version = 1", "version = 2"), ":1: version: .* needs a newer zrpsym"),
        (GOOD.replace("1..L", "1..100001"), ":2: sites: past the limit"),
        (GOOD.replace("hops =", 'assume = "p > 1; p < 1"\nhops ='), ":3: assume: p < 1 contradicts"),
        (GOOD.replace('from = "L"', 'from = "1"'), "no particle can leave site 2"),
        (HEAD + 'hops = [{ from = "k", to = "k+1", rate = "p" }]', "closed.* no product eigenvector"),
        (GOOD[:-3], "not valid TOML"),
    ],
)
def test_a_mistake_in_the_whole(tmp_path, text, message):
    with pytest.raises(ZrpsymError, match=message):
        catalogue(written(tmp_path, text))


def test_every_example_is_sound():
    assert {"paper", "disordered", "diamond"} <= set(examples())
    assert all(catalogue(name)["hops"] for name in examples())


def test_a_process_and_a_case_exclude_each_other():
    with pytest.raises(ZrpsymError, match="not both"):
        check("y_k = 1", "symmetric", process="paper")


def test_an_edited_file_is_read_again(tmp_path):
    texts = GOOD, GOOD.replace('"alpha"', '"3*alpha"')
    values = [evaluate("mean", L=2, alpha=1, p=1, beta=1, process=written(tmp_path, text)) for text in texts]
    assert values == [1, 3]  # all that enters leaves at the far end


def test_a_derivation_finds_its_process_beside_it(tmp_path):
    written(tmp_path, GOOD)
    source = 'from zrpsym import Derivation\nDerivation("1", "", process="model.toml").identity("flux", "mean = alpha")'
    (tmp_path / "own.py").write_text(source)
    assert [claim.verdict for claim in verify(tmp_path / "own.py").claims] == ["proved"]
