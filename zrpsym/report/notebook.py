"""Jupyter notebooks with their outputs, written without a kernel."""

from __future__ import annotations

import ast
import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import redirect_stdout
from types import SimpleNamespace
from typing import Any

import nbformat
from nbformat import v4

from zrpsym.report.document import STAMP, Block, Paragraph, Picture
from zrpsym.report.markdown import markdown
from zrpsym.report.pictures import picture
from zrpsym.report.text import Text, prose

_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
    "zrpsym": STAMP,
}
_WIDTH, _PLOT_HEIGHT = 100, 3.2


class Notebook:
    """The output of a cell comes from running it here, or is a value that the report has already computed."""

    def __init__(self, title: Text) -> None:
        self.title = title
        self.pictures: list[Picture] = []
        self._cells: list[Any] = []
        self._count = 0

    def write(self, *blocks: Block) -> None:
        if blocks:
            self.markdown(markdown(blocks))

    def say(self, words: str) -> None:
        self.write(Paragraph(prose(words)))

    def markdown(self, source: str) -> None:
        self._cells.append(v4.new_markdown_cell(source, id=f"cell-{len(self._cells) + 1}"))

    def run(self, source: str, names: dict[str, Any]) -> None:
        """Only for code of our own, never for any that holds a user's text. A plot begins with `plt.subplots`."""

        def draw(figure: Any) -> None:
            names["plt"] = SimpleNamespace(subplots=lambda *grid: (figure, figure.subplots(*grid)), show=lambda: None)
            _executed(source, names)

        with redirect_stdout(io.StringIO()) as printed:
            is_plot = "plt.subplots(" in source
            value = picture("", _PLOT_HEIGHT, draw, ["png"]) if is_plot else _executed(source, names)
        self.show(source, value, printed.getvalue())

    def show(self, source: str, value: Any = None, printed: str = "") -> None:
        """A cell that prints this text and ends in this value."""
        self._count += 1
        outputs = [v4.new_output("stream", name="stdout", text=printed)] if printed else []
        if isinstance(value, Picture):
            self.pictures.append(value)
            outputs.append(v4.new_output("display_data", {"image/png": value.fingerprint, "text/plain": "<Figure>"}))
        elif value is not None:
            data = {"text/plain": repr(value), "text/latex": getattr(value, "_repr_latex_", str)()}
            shown = {kind: content for kind, content in data.items() if content}
            outputs.append(v4.new_output("execute_result", shown, execution_count=self._count))
        cell = v4.new_code_cell(source, execution_count=self._count, outputs=outputs, id=f"cell-{len(self._cells) + 1}")
        self._cells.append(cell)

    def to_json(self) -> str:
        """Each picture is given by its fingerprint, which `Picture.embedded` replaces."""
        written: str = nbformat.writes(v4.new_notebook(cells=self._cells, metadata=_METADATA))
        return written + "\n"


def _executed(source: str, names: dict[str, Any]) -> Any:
    """The value of the last line, if that is an expression."""
    *statements, last = ast.parse(source).body
    shows = isinstance(last, ast.Expr)
    exec(compile(ast.Module(statements if shows else [*statements, last], []), "cell", "exec"), names)
    return eval(ast.unparse(last), names) if shows else None


def call(function: str, *arguments: object, **keywords: object) -> str:
    """The source of a call, with each argument as a literal, and on a line of its own if one line is too short."""
    parts = [*map(literal, arguments), *(f"{name}={literal(value)}" for name, value in keywords.items())]
    return _bracketed(f"{function}(", parts, ")")


def literal(value: object) -> str:
    if isinstance(value, dict):
        return _bracketed("{", [f"{literal(key)}: {literal(item)}" for key, item in value.items()], "}")
    if isinstance(value, list):
        return _bracketed("[", list(map(literal, value)), "]")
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
