"""Compiling with pdflatex, in a folder of its own."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from zrpsym.errors import ZrpsymError

_INSTALL = (
    "install TeX Live (on Debian or Ubuntu: apt-get install texlive-latex-base texlive-latex-recommended "
    "texlive-fonts-recommended lmodern), or leave out --pdf"
)
_MOST_PASSES, _SECONDS = 5, 600


class Compiled(NamedTuple):
    pdf: bytes
    log: str


def find_pdflatex() -> str:
    if program := shutil.which("pdflatex"):
        return program
    raise ZrpsymError(f"--pdf needs pdflatex, which was not found; {_INSTALL}")


def compiled(name: str, sources: Mapping[str, bytes]) -> Compiled:
    """Run pdflatex on one of the sources until its references settle."""
    with tempfile.TemporaryDirectory() as folder:
        for path, content in sources.items():
            Path(folder, path).parent.mkdir(exist_ok=True)
            Path(folder, path).write_bytes(content)
        source = Path(folder, name)
        for number in range(_MOST_PASSES):
            log = _run(source)
            if number and "Rerun" not in log.replace("Rerun checks", ""):
                break
        return Compiled(source.with_suffix(".pdf").read_bytes(), log)


def _run(source: Path) -> str:
    command = [find_pdflatex(), "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", source.name]
    environment = os.environ | {"SOURCE_DATE_EPOCH": "0", "FORCE_SOURCE_DATE": "1", "max_print_line": "1000"}
    try:
        run = subprocess.run(
            command, cwd=source.parent, env=environment, stdin=subprocess.DEVNULL, capture_output=True, timeout=_SECONDS
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise ZrpsymError(f"pdflatex could not compile {source.name}: {error}") from None
    log = run.stdout.decode(errors="replace")
    if run.returncode or not source.with_suffix(".pdf").exists():
        cause = next(iter(re.findall(r"^! ?(.*)", log, re.MULTILINE)), f"exit status {run.returncode}")
        advice = f"; {_INSTALL}" if "not found" in cause or "not loadable" in cause else ""
        raise ZrpsymError(f"pdflatex could not compile {source.name}: {cause.rstrip('.')}{advice}")
    return log
