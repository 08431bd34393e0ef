import pytest

from zrpsym import audit


@pytest.fixture
def tex(tmp_path):
    """Writes a manuscript with this body, and gives its path. Line 1 holds the preamble and line 2 starts the body."""

    def write(body, preamble="", name="main.tex"):
        path = tmp_path / name
        path.write_text(rf"\documentclass{{article}}{preamble}\begin{{document}}" + f"\n{body}\n" + r"\end{document}")
        return path

    return write


@pytest.fixture
def verdicts(tex, tmp_path):
    """The verdicts on a manuscript with this body, in one text; with a notation file, if its lines are given."""

    def judge(body, *notation):
        (path := tmp_path / "notation.toml").write_text("\n".join(["version = 1", *notation]))
        return " ".join(claim.verdict for claim in audit(tex(body), path if notation else None).claims)

    return judge
