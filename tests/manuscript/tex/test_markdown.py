"""Markdown, Quarto and notebooks are read for their displays."""

import json

import pytest

from zrpsym import ZrpsymError, audit
from zrpsym.manuscript.tex.document import Maths, Unread, read_manuscript

NOTES = r"""---
title: "Half of 50%"
---
# Costs & gains {#sec-costs}

It costs $5 or $6, which is 20% more: $$a = 1$$ and `$$b = 2$$` is code.

```python
print("$$c = 3$$")
```

```math
d = 4
```
<!-- $$e = 5$$ -->
$\newcommand{\six}{6}$

$$
f = \six % a remark
$$ {#eq-f}

$$\begin{align} g &= 7 \\
h &= 8 \end{align}$$

> $$
> k = 9
> $$
"""


def links(path):
    displays = (item for item in read_manuscript(path).items if isinstance(item, Maths) and not item.inline)
    return [(str(x), x.place.line, x.row.number) for item in displays for chain in item.chains for x in chain.links]


@pytest.mark.parametrize("suffix", [".md", ".qmd"])
def test_displays_keep_their_lines(tmp_path, suffix):
    (path := tmp_path / f"notes{suffix}").write_text(NOTES)
    expected = [("a = 1", 6, None), ("d = 4", 13, None), ("f = 6", 19, "1"), ("g = 7", 22, "2"), ("h = 8", 23, "3")]
    assert links(path) == [*expected, ("k = 9", 26, None)]
    assert read_manuscript(path).title == "Half of 50"


def test_a_notebook_is_read_with_the_lines_of_its_file(tmp_path):
    cells = [
        {"cell_type": "code", "source": ['"$$a = 1$$"']},
        {"cell_type": "markdown", "source": ["Größe, 5%\n", "\n", "$$\\alpha = 2$$"]},
        {"cell_type": "markdown", "source": "$$b = 3$$"},
    ]
    (path := tmp_path / "n.ipynb").write_text(text := json.dumps({"cells": cells}, indent=1))
    found = [(formula, text.splitlines()[line - 1].count("$$")) for formula, line, _ in links(path)]
    assert found == [(r"\alpha = 2", 2), ("b = 3", 2)]


@pytest.mark.parametrize("text", ["", "[]", '{"cells": [1]}', '{"cells": [{"cell_type": "markdown", "source": [1]}]}'])
def test_a_broken_notebook_is_named(tmp_path, text):
    (path := tmp_path / "n.ipynb").write_text(text)
    with pytest.raises(ZrpsymError, match="n.ipynb is not a Jupyter notebook"):
        read_manuscript(path)


def test_comments_and_includes(tmp_path):
    (tmp_path / "_part.qmd").write_text("<!-- zrpsym: check -->\n$$x^2 = x$$")
    (path := tmp_path / "main.qmd").write_text("{{< include _part.qmd >}}\n")
    assert [(claim.verdict, claim.line) for claim in audit(path).claims] == [("refuted", 2)]


def test_a_display_that_is_never_ended_is_reported(tmp_path):
    (path := tmp_path / "notes.md").write_text("Text\n\n$$ a = b\n")
    assert [item.place.line for item in read_manuscript(path).items if isinstance(item, Unread)] == [3]
