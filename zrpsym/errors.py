"""The errors that zrpsym raises on purpose."""

from __future__ import annotations


class ZrpsymError(Exception):
    """Bad input. The message names the cause and the place, and is fit to show as it is."""


class NotationError(ZrpsymError):
    """A formula that cannot be read. The message points at `position` in `text`."""

    def __init__(self, cause: str, text: str = "", position: int = 0) -> None:
        super().__init__(cause, text, position)
        self.cause, self.text, self.position = cause, text, position

    def __str__(self) -> str:
        if not self.text:
            return self.cause
        start = max(0, self.position - 60)
        excerpt = "".join(c if c.isprintable() else " " for c in self.text[start : self.position + 30])
        return f"{self.cause} (column {self.position + 1})\n  {excerpt}\n  {' ' * (self.position - start)}^"


class OutOfReach(ZrpsymError):
    """A term that has a meaning, and no form that can be worked with. A statement about it is undecided."""


class LimitError(ZrpsymError):
    """Input past one of the limits in `zrpsym.limits`."""
