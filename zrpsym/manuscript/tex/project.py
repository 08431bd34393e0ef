"""The files of a manuscript, and which of them may be read."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path

from zrpsym import limits
from zrpsym.errors import ZrpsymError
from zrpsym.files import read_text
from zrpsym.manuscript.tex import markdown
from zrpsym.manuscript.tex.tokens import Source

_TEX = (".tex", ".sty", ".cls", ".def", ".ltx", ".clo", ".cfg", *markdown.SUFFIXES)


class Project:
    """Everything below `root`: by default the repository's root, or without one the folder above the manuscript's."""

    def __init__(self, main: Path, root: Path | None = None) -> None:
        self.main, self.folder = main, Path(os.path.realpath(main.parent))
        if root is not None and not os.path.isdir(root):
            raise ZrpsymError(f"the root {root} is not a folder")
        repositories = (above for above in (self.folder, *self.folder.parents) if os.path.exists(above / ".git"))
        known = Path(os.path.realpath(root)) if root else next(repositories, None)
        self.root, self._is_known = known or self.folder.parent, known is not None
        self.read: list[Path] = []

    def find(self, name: str, suffix: str, folders: Iterable[Path] = ()) -> Path | None:
        paths = (folder / (name + ending) for folder in folders for ending in (suffix, ""))
        return next((Path(os.path.normpath(path)) for path in paths if os.path.isfile(path)), None)

    def holds(self, path: Path) -> bool:
        """Above the manuscript's own folder only files of TeX count, and links lead there only if the root is known."""
        real = Path(os.path.realpath(path))
        if not real.is_relative_to(self.folder) and real.suffix not in _TEX:
            return False
        is_direct = real == Path(os.path.normpath(self.folder / os.path.relpath(path, self.main.parent)))
        return real.is_relative_to(self.folder) or (real.is_relative_to(self.root) and (is_direct or self._is_known))

    def open(self, path: Path) -> Source:
        self.read.append(path)
        limits.INCLUDED_FILES.check(len(self.read) - 1)
        text = read_text(path)
        return markdown.source(path, text) if path.suffix.lower() in markdown.SUFFIXES else Source(path, text)
