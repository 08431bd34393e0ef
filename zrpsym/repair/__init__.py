"""The search for the nearest true formula to a refuted one."""

from zrpsym.repair.search import repair

__all__ = ["repair"]
