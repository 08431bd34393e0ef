"""LaTeX's counters."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from string import ascii_uppercase

_NUMERALS = list(zip((100, 90, 50, 40, 10, 9, 5, 4, 1), ["C", "XC", "L", "XL", "X", "IX", "V", "IV", "I"], strict=True))


def _roman(value: int) -> str:
    parts = []
    for size, letters in _NUMERALS:
        count, value = divmod(value, size)
        parts.append(letters * count)
    return "".join(parts)


def _letter(value: int) -> str:
    return ascii_uppercase[value - 1] if 0 < value <= len(ascii_uppercase) else ""


STYLES: dict[str, Callable[[int], str]] = {
    r"\arabic": str,
    r"\fnsymbol": lambda value: "*†‡§¶‖"[value - 1 : value] if value > 0 else "",
    r"\Alph": _letter,
    r"\alph": lambda value: _letter(value).lower(),
    r"\Roman": lambda value: _roman(value % 4000),
    r"\roman": lambda value: _roman(value % 4000).lower(),
}


class Counters:
    def __init__(self) -> None:
        self.values: dict[str, int] = defaultdict(int)
        self.resets: dict[str, set[str]] = defaultdict(set)  # counter -> those that a step of it sets to zero

    def step(self, name: str) -> None:
        self.values[name] += 1
        seen, waiting = {name}, [name]
        while waiting:
            for inner in self.resets[waiting.pop()] - seen:
                self.values[inner] = 0
                seen.add(inner)
                waiting.append(inner)
