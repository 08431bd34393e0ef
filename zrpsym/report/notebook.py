"""Jupyter notebooks with their outputs, written without a kernel."""

from __future__ import annotations

import ast
import io
import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import redirect_stdout
from typing import Any

from zrpsym.report.document import STAMP, Block, Heading, Paragraph, Picture
from zrpsym.report.markdown import markdown
from zrpsym.report.text import prose
from zrpsym.verdict.record import Result, Results

_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
    "zrpsym": STAMP,
}
_WIDTH = 100


class Notebook:
    """The output of a cell comes from running it here, or is a value that the report has already computed."""

    def __init__(self, heading: Heading) -> None:
        self.title = heading.title
        self._cells: list[dict[str, Any]] = []
        self._names: dict[str, Any] = {}
        self._count = 0
        self.write(heading)

    def write(self, *blocks: Block) -> None:
        if blocks:
            self._cell("markdown", markdown(blocks))

    def say(self, words: str) -> None:
        self.write(Paragraph(prose(words)))

    def run(self, source: str) -> None:
        """Only for code of our own, never for any that holds a user's text."""
        *statements, last = ast.parse(source).body
        shows = isinstance(last, ast.Expr)
        with redirect_stdout(io.StringIO()) as printed:
            exec(compile(ast.Module(statements if shows else [*statements, last], []), "cell", "exec"), self._names)
            value = eval(ast.unparse(last), self._names) if shows else None
        self.show(source, value, printed.getvalue())

    def show(self, source: str, value: object = None, printed: str = "") -> None:
        """A cell that prints this text and ends in this value."""
        self._count += 1
        outputs: list[dict[str, Any]] = [{"output_type": "stream", "name": "stdout", "text": _lines(printed)}]
        outputs *= bool(printed)
        if isinstance(value, Picture):
            data = {"image/png": value.fingerprint, "text/plain": ["<Figure>"]}
            outputs.append({"output_type": "display_data", "data": data, "metadata": {}})
        elif value is not None:
            data = {"text/plain": _lines(repr(value))}
            data |= {"text/latex": _lines(value._repr_latex_())} if isinstance(value, Result | Results) else {}
            outputs.append(
                {"output_type": "execute_result", "data": data, "metadata": {}, "execution_count": self._count}
            )
        self._cell("code", source, execution_count=self._count, outputs=outputs)

    def to_json(self) -> str:
        """Each picture is given by its fingerprint, which `Picture.embedded` replaces."""
        notebook = {"cells": self._cells, "metadata": _METADATA, "nbformat": 4, "nbformat_minor": 5}
        return json.dumps(notebook, indent=1, sort_keys=True, ensure_ascii=False) + "\n"

    def _cell(self, kind: str, source: str, **more: Any) -> None:
        cell = {"cell_type": kind, "id": f"cell-{len(self._cells) + 1}", "metadata": {}, "source": _lines(source)}
        self._cells.append(cell | more)


def call(function: str, *arguments: object, **keywords: object) -> str:
    """The source of a call, with each argument as a literal, and on a line of its own if one line is too short."""
    parts = [*map(_literal, arguments), *(f"{name}={_literal(value)}" for name, value in keywords.items())]
    return _bracketed(f"{function}(", parts, ")")


def _literal(value: object) -> str:
    if isinstance(value, dict):
        return _bracketed("{", [f"{_literal(key)}: {_literal(item)}" for key, item in value.items()], "}")
    if isinstance(value, list):
        return _bracketed("[", list(map(_literal, value)), "]")
    if isinstance(value, Code):
        return value
    written = repr(value)
    return f'"{written[1:-1]}"' if isinstance(value, str) and not {*value} & {*"'\""} else written


class Code(str):
    """An argument that is a name in the notebook."""


def _bracketed(opening: str, parts: Sequence[str], closing: str) -> str:
    line = opening + ", ".join(parts) + closing
    return line if len(line) <= _WIDTH and "\n" not in line else "\n".join([opening, *_indented(parts), closing])


def _indented(parts: Iterable[str]) -> Iterator[str]:
    return (f"    {line}" for part in parts for line in f"{part},".split("\n"))


def _lines(content: str) -> list[str]:
    return content.splitlines(keepends=True)
