import pytest


@pytest.fixture
def tex(tmp_path):
    """Writes a manuscript with this body, and gives its path. Line 1 holds the preamble and line 2 starts the body."""

    def write(body, preamble="", name="main.tex"):
        path = tmp_path / name
        path.write_text(rf"\documentclass{{article}}{preamble}\begin{{document}}" + f"\n{body}\n" + r"\end{document}")
        return path

    return write
