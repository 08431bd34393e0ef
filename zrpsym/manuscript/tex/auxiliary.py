"""The numbers that LaTeX recorded on its last run, as a check on those that are worked out here."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import suppress

from zrpsym.errors import ZrpsymError
from zrpsym.files import read_text
from zrpsym.manuscript.tex.document import Manuscript

_LABEL = re.compile(r"\\newlabel\{([^{}]*)\}\{\{((?:[^{}]|\{[^{}]*\})*)\}")


def disagreements(manuscript: Manuscript) -> Iterator[str]:
    """An .aux file that is older than one of the sources says nothing."""
    recorded: dict[str, tuple[str, str]] = {}
    with suppress(OSError, ZrpsymError):
        changed = max(map(os.path.getmtime, manuscript.files))
        for path in (file.with_suffix(".aux") for file in manuscript.files if file.suffix == ".tex"):
            if path.is_file() and not path.is_symlink() and os.path.getmtime(path) >= changed:
                recorded |= {label: (number, path.name) for label, number in _LABEL.findall(read_text(path))}
    for row in manuscript.rows:
        for number, file in (recorded[label] for label in row.labels[:1] if label in recorded):
            printed = re.sub(r"[{}\s]", "", number)
            if re.fullmatch(r"[\w.-]+", printed) and printed != (row.number or "").replace(" ", ""):
                yield f"{row.place}: this equation is numbered ({row.number}) here, but ({printed}) in {file}"
