"""Canonical names, spelt in LaTeX."""

from __future__ import annotations

import re
from typing import NamedTuple

from zrpsym.syntax.alphabet import GREEK

_ACCENTS = {
    **{
        name: name
        for name in ("tilde", "bar", "hat", "dot", "ddot", "vec", "check", "breve", "acute", "grave", "dddot")
    },
    **{"cal": "mathcal", "bf": "boldsymbol", "sf": "mathsf", "under": "underline", "ring": "mathring"},
}
_MARKS = {"star": "*", "dagger": r"\dagger"}
_SIGNS = {"plus": "+", "minus": "-", "eq": "=", "pm": r"\pm", "mp": r"\mp"}
_SIGNS |= {name: "\\" + name for name in ("uparrow", "downarrow", "parallel", "perp")}


class FunctionName(NamedTuple):
    """The name in a term of g_n(z), whose index is its first argument, or of P(x|y), which is not P(x, y)."""

    stem: str  # it ends in an underscore if there are indices
    indices: int = 0
    given: int = 0  # how many arguments in the bracket stand before a bar

    @property
    def spelt(self) -> str:
        return self.stem + "#" * self.indices + f"|{self.given}" * bool(self.given)

    @property
    def shown(self) -> str:
        """The name alone, with k for an index."""
        return self.stem + "k" * self.stem.endswith("_")

    @staticmethod
    def of(spelt: str) -> FunctionName:
        parts = re.fullmatch(r"(.*?)((?<=_)#+)?(?:\|([0-9]+))?", spelt, re.DOTALL)
        assert parts
        return FunctionName(parts[1], len(parts[2] or ""), int(parts[3] or 0))


def is_letter(name: str) -> bool:
    return name in GREEK or (len(name) == 1 and name.isascii() and name.isalpha())


def script(sign: str, text: str) -> str:
    return sign + (text if len(text) == 1 else f"{{{text}}}")


def averaged(kind: str, inner: str) -> str:
    """The LaTeX of an average of that kind."""
    head, _, label = kind.partition("_")
    if kind in ("bar", "Var"):
        return rf"\overline{{{inner}}}" if kind == "bar" else rf"\operatorname{{Var}}\left({inner}\right)"
    words = ",".join(map(_word, re.findall("[a-zA-Z0-9]+", label if head == "E" else kind)))
    below = script("_", words) if words else ""
    return rf"\mathbb{{E}}{below}\left[{inner}\right]" if head == "E" else rf"\left\langle {inner}\right\rangle{below}"


def _loosely(text: str) -> str:
    """Plain arithmetic on names, in LaTeX that is only to be looked at."""
    parts = re.findall(r"\^[0-9]+|[a-zA-Z][\w']*|[0-9]+|[-+/(),^]", text, re.ASCII)
    powers = (rf"{{}}^{{{part[1:]}}}" if part[1:] else r"\wedge" for part in parts if part[0] == "^")
    return " ".join(next(powers) if p[0] == "^" else latex_name(p) if p[0].isalpha() else p for p in parts)


def latex_name(name: str, index: str = "", primes: int = 0) -> str:
    """Any text is safe here: what is not a letter or a digit is left out. A sequence's `index` is LaTeX already."""
    if variation := re.fullmatch(r"delta_(\w+?)_delta_(\w+)", name) if not (index or primes) else None:
        return rf"\frac{{\delta {latex_name(variation[1])}}}{{\delta {latex_name(variation[2])}}}"
    if part := re.fullmatch(r"(re|im)\((.+)\)", name) if not (index or primes) else None:
        return rf"\operatorname{{{part[1].title()}}}({latex_name(part[2])})"
    if mean := re.fullmatch(r"(?:avg_?(\w*)|(Var))\((.+)\)", name) if not (index or primes) else None:
        return averaged(mean[2] or mean[1], _loosely(mean[3]))
    primes += name.count("'") + name.count("#")
    head, *parts = re.findall("[a-zA-Z0-9]+", name) or ["?"]
    prefix = ""
    if head == "Delta" and parts and is_letter(parts[0]):
        prefix, head = r"\Delta" + " " * (parts[0] not in GREEK), parts.pop(0)
    base, marks = _word(head), ""
    if parts[:1] == ["rm"] and len(head) > 1:
        base, parts = rf"\operatorname{{{head}}}", parts[1:]
    order = parts.pop()[3:] if parts and re.fullmatch("sup[0-9]+", parts[-1]) else ""
    while parts and parts[0] in _ACCENTS and not marks:
        base = rf"\{_ACCENTS[parts.pop(0)]}{{{base}}}"
    while parts and parts[0] in _MARKS:
        marks += _MARKS[parts.pop(0)]
    above = parts if index else parts[-1:] if parts[-1:] == ["eff"] else []
    below = index or re.sub(",?=,?", "=", ",".join(map(_word, parts[: len(parts) - len(above)])))
    base = prefix + base + (script("^", marks + r"\prime" * primes) if marks else "'" * primes)
    base += script("_", below) if below else ""
    if not (above or order):
        return base
    label = r"\ ".join(above + [f"sup{order}"] * bool(order))
    if marks or primes:  # TeX drops the braces around a lone accent, unless a space keeps it company
        base = "{" + base + r"\," * ("{" in base.partition("_")[0].partition("^")[0]) + "}"
    return base + (rf"^{{\mathrm{{{label}}}}}" if above else f"^{{({order})}}")


def _word(word: str) -> str:
    if word in GREEK:
        return "\\" + word
    return _SIGNS.get(word) or (word if len(word) == 1 or word.isdigit() else rf"\mathrm{{{word}}}")
