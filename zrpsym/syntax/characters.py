"""Pasted Unicode, respelt in ASCII."""

from __future__ import annotations

import re
import unicodedata

from zrpsym.errors import NotationError
from zrpsym.syntax.alphabet import GREEK

_SIGNS = {
    **dict.fromkeys("−–‐‑", "-"),
    **dict.fromkeys("·⋅×∙•∗⋆", "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys("′’", "'"),
    **dict.fromkeys("\u200b\u200c\u200d\ufeff\u2060\u2061\u2062", " "),
    **{"″": "''", "≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "≠": "!=", "≔": ":=", "≕": "=:", "→": "->"},
    **{"√": " sqrt ", "∣": "|", "…": r"\ldots ", "⋯": r"\ldots ", "ℓ": r"\ell ", "ℏ": r"\hbar ", "∆": r"\Delta "},
    **{"≡": r"\equiv ", "±": r"\pm ", "∓": r"\mp ", "∞": r"\infty ", "∂": r"\partial ", "∑": r"\sum "},
    **{"∏": r"\prod ", "∫": r"\int ", "⟨": r"\langle ", "⟩": r"\rangle ", "⊗": r"\otimes ", "∈": r"\in "},
    **{"≈": r"\approx ", "∼": r"\sim ", "∝": r"\propto ", "∀": r"\forall ", "†": r"^\dagger "},
    **{"ℤ": r"\mathbb{Z}", "ℕ": r"\mathbb{N}", "ℝ": r"\mathbb{R}", "ℂ": r"\mathbb{C}"},
    **{"⌊": r"\lfloor ", "⌋": r"\rfloor ", "⌈": r"\lceil ", "⌉": r"\rceil ", "≃": r"\simeq ", "ⅈ": r"\rmi "},
}
_COMBINING = {"\u0303": "tilde", "\u0304": "bar", "\u0305": "bar", "\u0302": "hat", "\u0307": "dot"}
_VARIANTS = dict(zip("ϕϑϱϖϰ", "φθρπκ", strict=True))
_SCRIPTS = {"<super>": "^", "<sub>": "_"}


def in_ascii(text: str) -> tuple[str, list[int]]:
    """The respelt text, and for each of its characters (and its end) the place in `text` that it came from."""
    if text.isascii():
        return text, list(range(len(text) + 1))
    for variant, letter in _VARIANTS.items():
        if variant in text and letter in text:
            raise NotationError(f"{variant} and {letter} are read as one letter: rename one", text, text.index(variant))
    pieces: list[tuple[str, int]] = []
    script = ""
    for place, character in enumerate(text):
        previous, script = script, _SCRIPTS.get(unicodedata.decomposition(character).partition(" ")[0], "")
        if character in _COMBINING and pieces:
            letter, start = pieces.pop()
            pieces.append((rf"\{_COMBINING[character]}{{{letter}}}", start))
            continue
        spelling = _spelling(character)
        if spelling is None:
            name = unicodedata.name(character, f"U+{ord(character):04X}").lower()
            raise NotationError(f"the character '{name}' has no meaning in a formula", text, place)
        if script and script == previous:
            pieces[-1] = (pieces[-1][0][:-1], pieces[-1][1])
        opening = script + "{" if script and script != previous else ""
        pieces.append((opening + spelling + "}" * bool(script), place))
    return "".join(piece for piece, _ in pieces), [place for piece, place in pieces for _ in piece] + [len(text)]


def _spelling(character: str) -> str | None:
    if character.isascii():
        return character
    if character in _SIGNS or character.isspace():
        return _SIGNS.get(character, " ")
    simple = unicodedata.normalize("NFKD", character)
    if fraction := re.fullmatch("([0-9]+)⁄([0-9]+)", simple):
        return rf"\frac{{{fraction[1]}}}{{{fraction[2]}}}"
    if len(simple) == 2 and simple[1] in _COMBINING and (letter := _spelling(simple[0])):
        return rf"\{_COMBINING[simple[1]]}{{{letter}}}"
    if len(simple) != 1:
        return None
    if simple != character:
        return _spelling(simple)
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, ""))
    name = greek[2].replace("LAMDA", "LAMBDA") if greek else ""
    name = name.lower() if greek and greek[1] == "SMALL" else name.title()
    return rf"\{name} " if name in GREEK else None
