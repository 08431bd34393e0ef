"""Which files of a folder are derivations. They are run, so a file that only mentions one must be left alone."""

from __future__ import annotations

import ast
import re
import warnings
from collections.abc import Iterator
from pathlib import Path

from zrpsym.errors import ZrpsymError
from zrpsym.files import read_text

_IMPORT_LINE = re.compile(r"^(from|import) +zrpsym\b", re.MULTILINE)


def is_derivation(file: Path, among_others: bool = False) -> bool:
    """Whether the file imports zrpsym and uses `Derivation`.

    In a folder of derivations either will do, since one of them may come through a module of the user's, and a file
    that cannot be read is an error. `among_others`, in someone's test suite, such a file is passed over.
    """
    if file.suffix != ".py" or file.name.startswith(("_", ".")):
        return False
    try:
        text = read_text(file)
    except ZrpsymError:
        if among_others:
            return False
        raise
    if "Derivation" not in text or "zrpsym" not in text:
        return False
    try:
        with warnings.catch_warnings(action="ignore"):
            nodes = list(ast.walk(ast.parse(text)))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return bool(_IMPORT_LINE.search(text))  # loading it will name the line
    signs = ["zrpsym" in _modules(nodes), any("Derivation" in _names(node) for node in nodes)]
    return all(signs) if among_others else any(signs)


def _names(node: ast.AST) -> Iterator[str]:
    match node:
        case ast.Name(id=name) | ast.Attribute(attr=name) | ast.alias(name=name):
            yield name


def _modules(nodes: list[ast.AST]) -> set[str]:
    imported = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    imported += [node.module or "" for node in nodes if isinstance(node, ast.ImportFrom) and not node.level]
    return {name.partition(".")[0] for name in imported}
