"""Options that several commands share."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Annotated

from typer import Option

#: Each worker derives the model for itself, so more of them pay only on a large set of claims.
JOBS = min(2, os.cpu_count() or 1)

Case = Annotated[str, Option("--case", metavar="CASE", help="The case of the model; `zrpsym list cases` shows them.")]
Assume = Annotated[list[str] | None, Option(metavar="FACT", help="Narrow the domain: 'x > 0', 'n integer'.")]
Define = Annotated[list[str] | None, Option(metavar="TEXT", help="Name a formula: 'f(x) := x^2'.")]
Explicit = Annotated[bool, Option("--explicit", help="Use no abbreviations, only the parameters.")]
Process = Annotated[
    str | None, Option("--process", metavar="FILE", help="Your own model, in place of a case; or an example, by name.")
]
Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
Junit = Annotated[Path | None, Option("--junit", metavar="FILE", help="Also write JUnit XML to this file.")]
Github = Annotated[bool, Option("--github", help="Also print annotations for GitHub Actions.")]
Strict = Annotated[bool, Option("--strict", help="Fail on a known erratum too.")]
Jobs = Annotated[int, Option("--jobs", "-j", min=1, max=256, metavar="N", help="Judge claims in this many processes.")]
Timeout = Annotated[float, Option("--timeout", metavar="SECONDS", help="Processor time allowed for each claim.")]
