"""Included files, packages and classes."""

from __future__ import annotations

import os
import re
from pathlib import Path

from zrpsym import limits
from zrpsym.errors import LimitError, ZrpsymError
from zrpsym.manuscript.tex import prelude
from zrpsym.manuscript.tex.expander import Action, Expander
from zrpsym.manuscript.tex.macros import Macro
from zrpsym.manuscript.tex.stream import Stream
from zrpsym.manuscript.tex.tokens import Source, Token, spelled
from zrpsym.manuscript.tex.unfollowed import pass_over

_COMES_WITH_TEX = ("epsf", "glyphtounicode", "xy", "xypic", "amssym", "amssym.def", "colordvi", "psfig")
_BIBLIOGRAPHY_OR_FIGURE = re.compile(
    r"(?i).*\.(bbl|bib|ind|toc|pgf|tikz|txt|\w+_tex|\w+tex_t)|(.*/)?(fig(ure)?s?|plots?|images?|tikz)/.*"
)
_BEGIN_DOCUMENT = re.compile(r"(?m)^[^%\n]*?\\begin\s*\{document\}")


def _folders(tex: Expander) -> list[Path]:
    """Where TeX looks: in the folders that \\import has named, then the main file's. Then beside the file that asks."""
    sources = [*tex.styles, *tex.stream.sources][::-1]
    imported = [source.folder for source in sources if source.folder]
    return [*imported, tex.project.main.parent, *(source.path.parent for source in sources[:1])]


def _opened(tex: Expander, path: Path, token: Token) -> Source:
    reading = [*tex.styles, *tex.stream.sources]
    if any(os.path.samefile(path, source.path) for source in reading):
        raise ZrpsymError(f"{token.place}: {path} includes itself")
    try:
        limits.INCLUDE_DEPTH.check(len(reading))
        source = tex.project.open(path)
    except LimitError as error:
        raise LimitError(f"{token.place}: {error}") from None
    source.at_is_letter |= bool(reading) and reading[-1].at_is_letter
    return source


def _outside(name: str, token: Token) -> Token:
    return Token("missing", f"{name} is outside the project; --root says how far up files are read", token.place)


def _include(tex: Expander, name: str, token: Token, folder: Path | None = None) -> Token | None:
    path = tex.project.find(name := name.strip('"'), ".tex", [folder] if folder else _folders(tex))
    if path and tex.project.holds(path):
        source = _opened(tex, path, token)
        source.folder = path.parent if token.text == r"\subfile" else folder
        if _BEGIN_DOCUMENT.search(source.text) and not tex.in_preamble and tex.loaded:  # a part with its own preamble
            source.skip_past(_BEGIN_DOCUMENT)
            source.text = re.sub(r"(?m)^([^%\n]*?)\\end\s*\{document\}(?s:.*)", r"\1", source.text)
        tex.stream.include(source)
        return None
    is_figure = _BIBLIOGRAPHY_OR_FIGURE.fullmatch(name) or tex.meaning(r"\@captype") != r"\@captype"
    if is_figure or tex.styles or name.removesuffix(".tex") in _COMES_WITH_TEX:
        return None
    return _outside(name, token) if path else Token("missing", f"there is no file {name}", token.place)


def _input(tex: Expander, token: Token) -> Token | None:
    if tex.stream.peek() == "{":
        return _include(tex, tex.text(), token)
    parts: list[Token] = []  # TeX's own form ends the name at a space
    while (part := tex.unexpandable()) and (part.kind == "text" or (part.kind == "space" and not parts)):
        parts.append(part)
    tex.stream.push([part] if part else [])
    return _include(tex, spelled(parts), token)


def _import(tex: Expander, token: Token) -> Token | None:
    tex.stream.take("*")
    base = _folders(tex)[0] if token.text.startswith(r"\sub") else tex.project.main.parent
    folder = base / tex.text()
    return _include(tex, tex.text(), token, folder)


def _load(tex: Expander, token: Token) -> Token | None:
    options = spelled(tex.stream.optional() or ())
    names, is_class = [name.strip() for name in tex.text().split(",")], "class" in token.text.lower()
    tex.stream.optional()
    tex.in_preamble |= token.text == r"\documentclass"
    if is_class and names == ["subfiles"]:
        return _parent_preamble(tex, options, token)
    reports = [_style(tex, name, ".cls" if is_class else ".sty", options, token) for name in names]
    for option in options.split(",") if is_class else ():
        tex.run(prelude.OPTIONS.get(option.strip(), ""))
    return next(filter(None, reports), None)


def _parent_preamble(tex: Expander, name: str, token: Token) -> Token | None:
    path = tex.project.find(name, ".tex", _folders(tex))
    if not path or not tex.project.holds(path):
        return _include(tex, name, token)
    source = _opened(tex, path, token)
    source.text, source.folder = (
        _BEGIN_DOCUMENT.split(source.text.replace(r"\begin{doc", "\n\\begin{doc"))[0],
        path.parent,
    )
    tex.stream.include(source)
    return None


def _style(tex: Expander, name: str, suffix: str, options: str, token: Token) -> Token | None:
    if name in tex.loaded:
        return None
    tex.loaded.add(name)
    if name in prelude.PACKAGES:
        tex.run(prelude.PACKAGES[name])
        if name == "mathtools" and options:
            tex.stream.push(Source(Path(token.place.file), rf"\mathtoolsset{{{options}}}").tokens())
    elif path := tex.project.find(name + suffix, "", _folders(tex)):
        return _run_style(tex, path, options, token) if tex.project.holds(path) else _outside(name, token)
    elif "/" in name:
        return Token("missing", f"there is no file {name}{suffix}", token.place)
    return None


def _run_style(tex: Expander, path: Path, options: str, token: Token) -> Token | None:
    """Run the author's own package or class. Where that fails, all that the rest of it defines is in doubt."""
    source = _opened(tex, path, token)
    state = tex.stream, tex.depth, tex.open_conditionals, tex.in_preamble
    groups, outer = len(tex.groups), tex.meaning(r"\@options")
    tex.meanings[r"\@options"] = Macro((), (token._replace(kind="text", text=options or ","),))
    tex.stream, tex.in_preamble = Stream(source), True
    tex.styles.append(source)
    try:
        while tex.next():
            pass
    except (ZrpsymError, RecursionError):
        tex.in_maths = False
        rest = source.tokens() or Source(path, source.text).tokens()
        pass_over(tex, rest, f"a part of {path.name} that cannot be followed, loaded", token)
    tex.styles.pop()
    tex.stream, tex.depth, tex.open_conditionals, tex.in_preamble = state
    tex.meanings[r"\@options"] = outer
    del tex.groups[groups:]
    return None


def _run_options(tex: Expander, token: Token) -> None:
    if token.text == r"\ProcessOptions":
        tex.stream.take("*")
        tex.stream.push([token._replace(text=r"\@options")])
    commands = (rf"\ds@{option.strip()}" for option in tex.text().split(","))
    tex.stream.push([token._replace(text=name) for name in commands if name in tex.meanings])


def _endinput(tex: Expander, _: Token) -> None:
    """TeX still reads the rest of the line."""
    for source in tex.stream.sources[-1:]:
        source.end_after_line()


ACTIONS: dict[str, Action] = {
    **dict.fromkeys([r"\input", r"\include", r"\subfile", r"\subfileinclude", r"\includestandalone"], _input),
    **{rf"\{sub}{verb}": _import for sub in ("", "sub") for verb in ("import", "inputfrom", "includefrom")},
    **dict.fromkeys([r"\documentclass", r"\LoadClass", r"\LoadClassWithOptions"], _load),
    **dict.fromkeys([r"\usepackage", r"\RequirePackage", r"\RequirePackageWithOptions"], _load),
    **dict.fromkeys([r"\ProcessOptions", r"\ExecuteOptions"], _run_options),
    r"\endinput": _endinput,
}
