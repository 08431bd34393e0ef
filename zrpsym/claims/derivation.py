"""Derivation files: Python that lists prose and claims. Loading one runs it."""

from __future__ import annotations

import re
import sys
import traceback
from collections.abc import Iterable, Sequence
from contextlib import redirect_stdout
from contextvars import ContextVar
from os import PathLike
from pathlib import Path
from types import FrameType
from typing import Any, Literal

from zrpsym.claims.claim import Claim
from zrpsym.claims.discovery import is_derivation
from zrpsym.errors import ZrpsymError
from zrpsym.files import read_text
from zrpsym.process.file import located
from zrpsym.sympy_input import Written, as_text, extended, is_sympy
from zrpsym.syntax.setting import FIELDS, Setting
from zrpsym.zrp.cases import case_of, find_case

_made: ContextVar[list[Derivation]] = ContextVar("derivations")
_SETTINGS = (*FIELDS, "process")
_RECORDED = {"equation": int, "correction": str, "note": str, "affects": str, "slip": bool, "means": str}


class Derivation:
    """One section of a derivation. Keywords other than `beyond` are settings that all its claims start from."""

    def __init__(self, number: str, title: str, case: str = "general", *, beyond: bool = False, **setting: Any) -> None:
        self.number, self.title, self.beyond = str(number), str(title), beyond
        self.setting = _extended(Setting(), {"case": case, **setting}, sys._getframe(1))
        self.items: list[str | Claim] = []
        _made.get([]).append(self)

    @property
    def claims(self) -> list[Claim]:
        return [item for item in self.items if isinstance(item, Claim)]

    def say(self, text: str) -> None:
        """A paragraph of prose, with formulas between dollar signs."""
        self.items.append(" ".join(str(text).split()))

    def declare(self, **setting: Any) -> None:
        """Add settings for the claims that follow."""
        self.setting = _extended(self.setting, setting, sys._getframe(1))

    def identity(self, id: str, formula: Written, **details: Any) -> None:
        """An equation, an inequality or a chain of them, to be proved or refuted."""
        self._add("identity", id, formula, details)

    def derive(self, id: str, expression: Written = None, **details: Any) -> None:
        """An expression to work out. Its steps go into reports, and its result is a claim. The id may be left out."""
        if expression is None:
            id, expression = re.sub(r"\W+", "-", f"derive {id}").strip("-"), id
        if {"correction", "means"} & details.keys():
            raise ZrpsymError("what is derived has no printed form, so it takes no correction and no meaning")
        self._add("identity", id, expression, details, worked=True)

    def definition(self, id: str, formula: Written, **details: Any) -> None:
        """A formula that only introduces a symbol. It is shown, not checked; `declare(define=...)` puts it to use."""
        self._add("definition", id, formula, details)

    def assumed(self, id: str, formula: Written, **details: Any) -> None:
        """Physics that is taken as given. Claims that use a name which it `introduces` say that they rest on it."""
        self._add("assumed", id, formula, details)

    def _add(
        self,
        kind: Literal["identity", "definition", "assumed"],
        id: str,
        text: Written,
        details: dict[str, Any],
        worked: bool = False,
    ) -> None:
        if not (isinstance(id, str) and id.strip() and (is_sympy(text) or (isinstance(text, str) and text.strip()))):
            raise ZrpsymError("a claim needs an id and a formula, both as text; the formula may also be SymPy's")
        caller = sys._getframe(2)
        setting = _extended(self.setting, {name: details[name] for name in details if name in _SETTINGS}, caller)
        text, setting = as_text(text, setting)
        for name in ("correction", "means"):
            if is_sympy(details.get(name)):
                details[name], setting = as_text(details[name], setting)
        introduces = details.pop("introduces", ())
        for name, value in details.items():
            if name not in (*_RECORDED, *_SETTINGS):
                raise ZrpsymError(
                    f"unknown keyword {name!r}; a claim takes {', '.join([*_RECORDED, 'introduces', *_SETTINGS])}"
                )
            if name in _RECORDED and value is not None and not isinstance(value, _RECORDED[name]):
                raise ZrpsymError(f"{name} must be of type {_RECORDED[name].__name__}")
        recorded = {name: value for name, value in details.items() if name in _RECORDED and value is not None}
        if kind != "identity" and recorded.get("correction"):
            raise ZrpsymError("only an identity can have a correction")
        claim = Claim(
            id,
            text,
            setting,
            kind,
            section=self.number,
            introduces=(introduces,) if isinstance(introduces, str) else tuple(introduces),
            beyond=self.beyond,
            worked=worked,
            file=caller.f_code.co_filename,
            line=caller.f_lineno,
            **recorded,
        )
        self.items.append(claim)


def _extended(setting: Setting, changes: dict[str, Any], caller: FrameType) -> Setting:
    """The path of a process starts from the folder of the file that names it."""
    if (process := changes.pop("process", None)) is not None:
        folder = Path(caller.f_globals.get("__file__", "")).parent
        changes["case"] = case_of(changes.get("case"), located(process, folder))
    setting = extended(setting, **changes)
    find_case(setting.case)
    return setting


def paper_folder() -> Path:
    """The paper's derivations: inside the package once installed, and beside it in a checkout."""
    package = Path(__file__).resolve().parent.parent
    return next(folder for folder in (package / "derivations", package.parent / "derivations") if folder.is_dir())


def load(paths: Sequence[str | PathLike[str]] = ()) -> list[Derivation]:
    """The derivations in these files and folders, or the paper's if there are none."""
    if paths:
        files = {file.resolve(): file for path in paths for file in _files(Path(path))}
        sections = [section for file in files.values() for section in load_file(file)]
    else:
        sections = [s for file in _files(paper_folder()) for s in load_file(file, f"derivations/{file.name}")]
    seen: dict[str, Claim] = {}
    for claim in (claim for section in sections for claim in section.claims):
        if (first := seen.setdefault(claim.id, claim)) is not claim:
            raise ZrpsymError(f"{claim.file}:{claim.line}: the id {claim.id!r} is taken, at {first.file}:{first.line}")
    if not seen:
        raise ZrpsymError(f"no claims were found in {', '.join(map(str, paths))}")
    return sections


def _files(path: Path) -> Iterable[Path]:
    if path.is_dir():
        if (path / "pyvenv.cfg").exists():
            return []
        inside = sorted(entry for entry in path.iterdir() if not entry.name.startswith((".", "_")))
        return [
            file
            for entry in inside
            if not (entry.is_dir() and entry.is_symlink())
            for file in (_files(entry) if entry.is_dir() else filter(is_derivation, [entry]))
        ]
    if path.suffix != ".py" and path.exists():
        hint = (
            "`zrpsym audit` reads manuscripts"
            if path.suffix == ".tex"
            else "`zrpsym check --file` reads lists of formulas"
        )
        raise ZrpsymError(f"{path} is not a derivation file, which is Python; {hint}")
    return [path]


def load_file(file: Path, name: str | None = None) -> list[Derivation]:
    name, source = name or str(file), read_text(file)
    sections: list[Derivation] = []
    token = _made.set(sections)
    sys.path.insert(0, str(file.parent))
    try:
        with redirect_stdout(sys.stderr):  # standard output may be JSON
            exec(compile(source, name, "exec"), {"__name__": file.stem, "__file__": str(file)})
    except SyntaxError as error:
        raise ZrpsymError(f"{error.filename}:{error.lineno}: {error.msg}") from None
    except (Exception, SystemExit) as error:
        line = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == name][-1:]
        cause = str(error) if isinstance(error, ZrpsymError) else f"{type(error).__name__}: {error}"
        raise ZrpsymError(":".join([name, *map(str, line), f" {cause}"])) from None
    finally:
        sys.path.remove(str(file.parent))
        _made.reset(token)
    return sections
