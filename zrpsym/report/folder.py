"""The output folder: what zrpsym wrote there, whether that is current, and replacing all of it or none."""

from __future__ import annotations

import json
import os
import re
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, suppress
from hashlib import sha256
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from zrpsym.errors import ZrpsymError
from zrpsym.report.document import STAMP
from zrpsym.report.endings import signals_held

MANIFEST = "manifest.json"
_SCRATCH = ".zrpsym-"


class Output(NamedTuple):
    """`fingerprint` stands for the content with each picture reduced to its data."""

    content: bytes
    fingerprint: str


class _Record(NamedTuple):
    sha256: str
    fingerprint: str


def digest(content: str | bytes) -> str:
    return sha256(content.encode() if isinstance(content, str) else content).hexdigest()


class Folder:
    """Its manifest records, for each file, the bytes that were written and what they stood for."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            blocked = next(place for place in (path, *path.absolute().parents) if place.exists() or place.is_symlink())
            if not blocked.is_dir():
                raise ZrpsymError(f"cannot keep reports in {path}: {blocked} is not a folder")
        except (OSError, ValueError) as error:
            raise ZrpsymError(f"cannot keep reports in {path}: {getattr(error, 'strerror', error)}") from None
        self._records = _parsed(self._read(MANIFEST))

    def faults(self, fingerprints: Mapping[str, str]) -> list[str]:
        """A line for each file that is not as a new report would have it."""
        if not self._records:
            return [f"{self.path / MANIFEST} is missing or cannot be read"]
        found = ((name, self._fault(name, fingerprints.get(name))) for name in sorted({*fingerprints, *self._records}))
        return [f"{self.path / name} {fault}" for name, fault in found if fault]

    def has(self, name: str) -> bool:
        return name in self._records and (self.path / name).is_file()

    def current(self, name: str, fingerprint: str) -> Output | None:
        """The file as it is, if it needs no change."""
        return None if self._fault(name, fingerprint) else Output(self._read(name) or b"", fingerprint)

    def refuse_foreign(self, names: Iterable[str]) -> None:
        """Raise if something that zrpsym did not write has one of these names."""
        for name in names:
            file = self.path / name
            ours = name in self._records or STAMP.encode() in (self._read(name) or b"")
            if file.parent != self.path and os.path.lexists(file.parent) and not file.parent.is_dir():
                file, ours = file.parent, False
            if file.is_symlink() or (file.exists() and not (file.is_file() and ours)):
                raise ZrpsymError(f"{file} was not written by zrpsym; move it, or choose another folder with --out")

    def write(self, outputs: Mapping[str, Output]) -> list[str]:
        """Put these files in place of the earlier ones, and say what became of any that had been edited or is gone."""
        contents = {name: output.content for name, output in outputs.items()} | {MANIFEST: _manifest(outputs)}
        self.refuse_foreign(contents)
        dropped = [name for name in self._records if name not in outputs and self.has(name)]
        removed = [name for name in dropped if not self._is_edited(name)]
        remarks = [
            *(
                f"replaced {self.path / n}, which had been edited"
                for n in outputs
                if self.has(n) and self._is_edited(n)
            ),
            *(f"removed {self.path / n}, which is out of date" for n in removed),
            *(f"left {self.path / n}, which is out of date but has been edited" for n in dropped if n not in removed),
        ]
        try:
            self._swap({name: data for name, data in contents.items() if self._read(name) != data}, removed)
        except OSError as error:
            raise ZrpsymError(f"cannot write the reports in {self.path}: {error.strerror}") from None
        return remarks

    def _swap(self, contents: Mapping[str, bytes], removed: list[str]) -> None:
        """Everything is written aside first. The renaming that follows is undone if any step of it fails."""
        self.path.mkdir(parents=True, exist_ok=True)
        self._clear_scratch()
        with signals_held(), tempfile.TemporaryDirectory(prefix=_SCRATCH, dir=self.path) as aside, ExitStack() as undo:
            for n, data in enumerate(contents.values()):
                Path(aside, f"new-{n}").write_bytes(data)
            for n, name in enumerate([*contents, *removed]):
                file = self.path / name
                if file.exists():
                    undo.callback(file.replace(Path(aside, f"old-{n}")).replace, file)
                if not file.parent.is_dir():
                    file.parent.mkdir()
                    undo.callback(file.parent.rmdir)
                if name in contents:
                    undo.callback(Path(aside, f"new-{n}").replace(file).unlink)
            undo.pop_all()

    def _clear_scratch(self) -> None:
        """What a run left that was killed outright."""
        for folder in self.path.glob(f"{_SCRATCH}*"):
            with suppress(OSError):
                if all(re.fullmatch(r"(new|old)-\d+", file.name) for file in folder.iterdir()):
                    shutil.rmtree(folder)

    def _fault(self, name: str, fingerprint: str | None) -> str:
        if not (self.path / name).is_file():
            return "is missing" if fingerprint else ""
        if name not in self._records:
            return "is not in the manifest"
        if self._is_edited(name):
            return "has been edited"
        if fingerprint is None:
            return "is no longer part of the report"
        return "" if fingerprint == self._records[name].fingerprint else "is out of date"

    def _is_edited(self, name: str) -> bool:
        """Line ends that Git changed on checkout do not count."""
        content = self._read(name) or b""
        return self._records[name].sha256 not in (digest(content), digest(content.replace(b"\r\n", b"\n")))

    def _read(self, name: str) -> bytes | None:
        with suppress(OSError):
            if (self.path / name).is_file():
                return (self.path / name).read_bytes()
        return None


def _manifest(outputs: Mapping[str, Output]) -> bytes:
    files = {name: _Record(digest(out.content), out.fingerprint)._asdict() for name, out in sorted(outputs.items())}
    return json.dumps({"about": STAMP, "files": files}, indent=1).encode() + b"\n"


def _parsed(manifest: bytes | None) -> dict[str, _Record]:
    """Nothing if it is damaged or someone else's. A name that leads out of the folder is never ours."""
    try:
        found = json.loads(manifest or b"")
        files = found["files"] if found["about"] == STAMP else {}
        return {name: _Record(**record) for name, record in files.items() if _is_inside(name)}
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        return {}


def _is_inside(name: str) -> bool:
    path = PurePosixPath(name)
    return not path.is_absolute() and ".." not in path.parts and not set(name) & set("\\:\0")
