"""The cases: which parameters are free, and which are tied to others."""

from __future__ import annotations

import re
from collections.abc import Mapping
from difflib import get_close_matches
from functools import lru_cache
from hashlib import sha256
from os import PathLike, fspath
from typing import NamedTuple

from zrpsym.errors import ZrpsymError
from zrpsym.process.file import parsed, source_of
from zrpsym.process.hops import L, Process
from zrpsym.terms.expr import ZERO, Expr, symbol
from zrpsym.zrp.rules import p, q


class Case(NamedTuple):
    name: str
    meaning: str
    parameters: tuple[str, ...] = ()
    tied: Mapping[str, Expr] = {}
    microscopic: bool = False
    macroscopic: bool = False
    disordered: bool = False
    process: Process | None = None  # a user's own, in place of the paper's chain

    @property
    def label(self) -> str:
        """As it stands in a sentence."""
        return f"the process {self.name.rpartition('@')[0]}" if self.process else f"the {self.name} case"


def _lattice(name: str, meaning: str, parameters: str, **tied: Expr) -> Case:
    return Case(name, meaning, tuple(parameters.split()), tied, microscopic=True)


_z_l, _z_r = symbol("z_l"), symbol("z_r")
CASES = {
    case.name: case
    for case in [
        _lattice("general", "any positive rates", "L p q alpha beta gamma delta s"),
        _lattice(
            "barrier-free",
            "reservoirs with the bulk's rates, counted as sites 0 and L+1",
            "L p q z_l z_r s",
            alpha=_z_l * p,
            beta=p,
            gamma=q,
            delta=_z_r * q,
        ),
        _lattice("symmetric", "q = p", "L p alpha beta gamma delta s", q=p),
        _lattice(
            "symmetric-barrier-free",
            "q = p, with barrier-free reservoirs",
            "L p z_l z_r s",
            q=p,
            alpha=_z_l * p,
            beta=p,
            gamma=p,
            delta=_z_r * p,
        ),
        _lattice("totally-asymmetric", "q = gamma = delta = 0", "L p alpha beta s", q=ZERO, gamma=ZERO, delta=ZERO),
        Case("disordered", "site-dependent rates p_k and q_k", ("L", "s"), microscopic=True, disordered=True),
        Case("mft", "macroscopic fluctuation theory, j given", ("z_l", "z_r", "nu", "j"), macroscopic=True),
        Case("mft-s", "macroscopic fluctuation theory, s given", ("z_l", "z_r", "nu", "s"), macroscopic=True),
        Case("algebra", "no model: every name is a real symbol"),
    ]
}


def find_case(name: str) -> Case:
    """A case by name. "barrier-free+mft-s" joins a lattice with the macroscopic theory, to compare the two."""
    if name in CASES:
        return CASES[name]
    if re.search(r"@[0-9a-f]{12}$", name):
        return _from_file(name)
    first, _, second = name.partition("+")
    if first in CASES and second in CASES and "z_l" in CASES[first].parameters:
        lattice, continuum = CASES[first], CASES[second]
        if lattice.microscopic and continuum.macroscopic:
            parameters = tuple(dict.fromkeys(lattice.parameters + continuum.parameters))
            return lattice._replace(name=name, parameters=parameters, macroscopic=True)
    hint = "".join(f" (did you mean {near}?)" for near in get_close_matches(name, CASES, 1))
    raise ZrpsymError(f"unknown case {name!r}{hint}; the cases are {', '.join(CASES)}")


def case_of(case: str | None, process: str | PathLike[str] | None) -> str:
    """The name of the case that a caller chose. That of a process is its path, "@", and a digest of its text.

    So whatever is remembered under the name is forgotten when the file is edited.
    """
    if process is None:
        return case or "general"
    if case not in (None, "general"):
        raise ZrpsymError(f"give a process or the case {case}, not both")
    name = f"{fspath(process) if isinstance(process, str | PathLike) else ''}@{_digest(source_of(process))}"
    return _from_file(name).name


def _digest(text: str) -> str:
    return sha256(text.encode()).hexdigest()[:12]


@lru_cache(maxsize=64)
def _from_file(name: str) -> Case:
    path, _, digest = name.rpartition("@")
    text = source_of(path)
    if _digest(text) != digest:
        raise ZrpsymError(f"{path} has changed since it was first read")
    process = parsed(text, path)
    tied = {} if process.length is L else {L.value: process.length}
    return Case(name, process.title or path, process.inputs, tied, microscopic=True, process=process)
