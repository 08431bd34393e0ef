"""Options that several commands share."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from click import IntRange, option

_Command = TypeVar("_Command", bound=Callable[..., Any])

#: Each worker derives the model for itself, so more of them pay only on a large set of claims.
JOBS = min(2, os.cpu_count() or 1)

#: For a command whose formula may begin with a minus sign.
MINUS_MAY_LEAD = {"ignore_unknown_options": True}

case = option("--case", default="general", metavar="CASE", help="A case of the model; `zrpsym list cases` shows them.")
assume = option("--assume", multiple=True, metavar="FACT", help="Narrow the domain: 'x > 0', 'n integer'.")
define = option("--define", multiple=True, metavar="TEXT", help="Name a formula: 'f(x) := x^2'.")
explicit = option("--explicit", is_flag=True, help="Use no abbreviations, only the parameters.")
process = option("--process", metavar="FILE", help="Your own model, in place of a case; or an example, by name.")
as_json = option("--json", "as_json", is_flag=True, help="Print one JSON object.")
junit = option("--junit", type=Path, metavar="FILE", help="Also write JUnit XML to this file.")
github = option("--github", is_flag=True, help="Also print annotations for GitHub Actions.")
strict = option("--strict", is_flag=True, help="Fail on a known erratum too.")
timeout = option("--timeout", type=float, default=30, metavar="SECONDS", help="Processor time allowed for each claim.")


def jobs(default: int) -> Callable[[_Command], _Command]:
    about = "Judge claims in this many processes."
    return option("--jobs", "-j", type=IntRange(1, 256), default=default, metavar="N", help=about)
