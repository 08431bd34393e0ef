"""Compiling with pdflatex, in a folder of its own."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from zrpsym.errors import ZrpsymError
from zrpsym.report.endings import signals_held

_INSTALL = (
    "install TeX Live (on Debian or Ubuntu: apt-get install texlive-latex-base texlive-latex-recommended "
    "texlive-fonts-recommended lmodern), or leave out --pdf"
)
_MOST_PASSES, _SECONDS, _GLANCES = 5, 600, 10  # the last in a second


class Compiled(NamedTuple):
    pdf: bytes
    log: str


def find_pdflatex() -> str:
    if program := shutil.which("pdflatex"):
        return program
    raise ZrpsymError(f"--pdf needs pdflatex, which was not found; {_INSTALL}")


def compiled(name: str, sources: Mapping[str, bytes]) -> Compiled:
    """Run pdflatex on one of the sources until its references settle."""
    with signals_held() as arrived, tempfile.TemporaryDirectory(prefix="zrpsym-") as folder:
        for path, content in sources.items():
            Path(folder, path).parent.mkdir(exist_ok=True)
            Path(folder, path).write_bytes(content)
        source = Path(folder, name)
        for number in range(_MOST_PASSES):
            log = _run(source, arrived)
            if number and "Rerun" not in log.replace("Rerun checks", ""):
                break
        return Compiled(source.with_suffix(".pdf").read_bytes(), log)


def _run(source: Path, signals: list[int]) -> str:
    command = [find_pdflatex(), "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", source.name]
    environment = os.environ | {"SOURCE_DATE_EPOCH": "0", "FORCE_SOURCE_DATE": "1", "max_print_line": "1000"}
    quiet = subprocess.DEVNULL
    try:
        with subprocess.Popen(
            command, cwd=source.parent, env=environment, stdin=quiet, stdout=subprocess.PIPE, stderr=quiet
        ) as run:
            log = _output(run, signals)
    except OSError as error:
        raise ZrpsymError(f"pdflatex could not compile {source.name}: {error}") from None
    if run.returncode or not source.with_suffix(".pdf").exists():
        cause = next(iter(re.findall(r"^! ?(.*)", log, re.MULTILINE)), f"exit status {run.returncode}")
        advice = f"; {_INSTALL}" if "not found" in cause or "not loadable" in cause else ""
        raise ZrpsymError(f"pdflatex could not compile {source.name}: {cause.rstrip('.')}{advice}")
    return log


def _output(run: subprocess.Popen[bytes], signals: list[int]) -> str:
    """All that the program prints. It is ended as soon as a signal has arrived."""
    for _ in range(_SECONDS * _GLANCES):
        with suppress(subprocess.TimeoutExpired):
            return run.communicate(timeout=1 / _GLANCES)[0].decode(errors="replace")
        if signals:
            break
    run.kill()
    raise InterruptedError("it was interrupted") if signals else TimeoutError(f"it took more than {_SECONDS} s")
