"""Derives the theory of the open zero-range process at an atypical current, and judges formulas against it."""

__version__ = "0.1.0"
