"""Markdown, Quarto and notebooks, as TeX with the same formulas, headings and words on the same lines."""

from __future__ import annotations

import json
import re
from pathlib import Path

from zrpsym.errors import ZrpsymError
from zrpsym.manuscript.tex.tokens import Source

SUFFIXES = (".md", ".markdown", ".qmd", ".rmd", ".ipynb")

_DISPLAYS = r"(?:equation|align|alignat|flalign|gather|multline|eqnarray|subequations)\*?"
_WITHIN = r"(?:(?!\n[ \t]*\n).)"  # any character, short of a blank line
_PART = re.compile(
    rf"""(?msx)
      (?P<front>\A---[ \t]*\n[\w-]+:.*?\n(?:---|\.\.\.)[ \t]*$)
    | ^[ \t>]*(?P<fence>```+|~~~+)(?P<language>[^\n`]*)$(?P<code>.*?)(?:^[ \t>]*(?P=fence)[`~]*[ \t]*$|\Z)
    | <!--(?P<comment>.*?)-->
    | \$`(?P<quoted>[^`\n]+)`\$
    | (?P<ticks>`+){_WITHIN}+?(?P=ticks)
    | ^(?P<level>\#{{1,6}})[ \t]+(?P<title>[^\n]*)
    | \$\$(?P<display>(?:(?!\n```|\n\#+\ ).)+?)\$\$(?:[ \t]*\{{\#(?P<label>[\w:.-]+)[^}}\n]*\}})?
    | \\\\?\[(?P<bracketed>{_WITHIN}*?[=<>]{_WITHIN}*?)\\\\?\]
    | (?P<raw>\\begin\{{(?P<name>{_DISPLAYS})\}}.*?\\end\{{(?P=name)\}}
        | ^[ \t]*\\(?:(?:re)?newcommand|def|DeclareMathOperator)\b[^\n]*)
    | \$(?P<inline>[^\s$](?:(?!\$){_WITHIN})*?)(?<![\s\\])\$(?![0-9])
    | \\\((?P<round>{_WITHIN}+?)\\\)
    | \{{\{{<\s*include\s+(?P<file>[^\s>]+)\s*>\}}\}}
    | (?P<open>\$\$|\\begin\{{{_DISPLAYS}\}})
    | \\[^\n] | [%$\#{{}}^_&\\]
    """
)
_HEADINGS = (r"\section*", r"\subsection*", r"\subsubsection*")
_DEFINER = re.compile(r"(?=\\(?:(?:re)?newcommand|def|let|DeclareMathOperator)\b)")


def source(path: Path, text: str) -> Source:
    if path.suffix.lower() != ".ipynb":
        return Source(path, _as_tex(text))
    cells = _cells(path, text)
    tex = "\n\n".join(_as_tex("\n".join(line for line, _ in cell)) for cell in cells)
    return Source(path, tex, [number for cell in cells for _, number in (*cell, cell[-1])])


def _cells(path: Path, text: str) -> list[list[tuple[str, int]]]:
    """The lines of each Markdown cell, each with its line in the notebook's file."""
    try:
        cells = [cell["source"] for cell in json.loads(text)["cells"] if cell["cell_type"] == "markdown"]
        sources = ["".join(cell).replace("\r\n", "\n") for cell in cells]
    except (ValueError, KeyError, TypeError, RecursionError):
        raise ZrpsymError(f"{path} is not a Jupyter notebook of format 4") from None
    found, at, number = [], 0, 1
    for cell in sources:
        lines = []
        for line in cell.split("\n"):
            spellings = (json.dumps(line, ensure_ascii=escaped)[1:-1] for escaped in (False, True))
            start = next((start for spelling in spellings if (start := text.find(spelling, at)) >= 0), at)
            at, number = start + len(line) * (start > at), number + text.count("\n", at, start)
            lines.append((line, number))
        found.append(lines)
    return found


def _as_tex(text: str) -> str:
    def part(found: re.Match[str]) -> str:
        tex = _translated(found)
        return tex + "\n" * (found.group().count("\n") - tex.count("\n"))

    return _PART.sub(part, text)


def _translated(found: re.Match[str]) -> str:
    if found["front"] and (title := re.search(r"(?m)^title:(.*)", found["front"])):
        return r"\title{" + _as_tex(title[1].strip(" \"'")) + "}"
    if found["fence"] and found["language"].strip(" {}") == "math":
        label = re.search(r"(?m)^:label:\s*(\S+)", found["code"])
        return _display(re.sub(r"(?m)^:\w+:.*", "", found["code"]), label and label[1])
    if found["fence"] and found["language"].strip() in ("{=latex}", "{=tex}"):
        return found["code"]
    if found["comment"] and re.match(r"\s*zrpsym\s*:", found["comment"]):
        return r"\zrpsym{" + " ".join(found["comment"].split()).partition(":")[2] + "}"
    if found["level"]:
        heading = _as_tex(re.sub(r"\{[#.-][^{}]*\}\s*$", "", found["title"]))
        return f"{_HEADINGS[min(len(found['level']), 3) - 1]}{{{heading}}}"
    if formula := found["display"] or found["bracketed"]:
        return _display(formula, found["label"])
    if formula := found["inline"] or found["quoted"] or found["round"]:
        return rf"\({_formula(formula)}\)"
    if found["file"]:
        return rf"\input{{{found['file']}}}"
    if found["open"]:
        return r"\zrpsymunread{a display starts here and is never ended}"
    return _formula(found["raw"]) if found["raw"] else " "


def _formula(text: str) -> str:
    """A macro lasts beyond its formula, and a % does not reach the end of the formula."""
    text = re.sub(r"(?<!\\)%[^\n]*\Z", "", re.sub(r"(?m)(?<=\n)[ \t]*>[ >]*(?![^\n]*&)|^[ \t]*$", " ", text))
    return _DEFINER.sub(r"\\global", text)


def _display(formula: str, label: str | None) -> str:
    formula = re.sub(r"\n[ \t]*(?=\n)", "\n%", _formula(formula))
    if re.match(rf"[\s%]*\\begin\{{{_DISPLAYS}\}}", formula):
        return formula
    return rf"\begin{{equation}}\label{{{label}}}{formula}\end{{equation}}" if label else rf"\[{formula}\]"
