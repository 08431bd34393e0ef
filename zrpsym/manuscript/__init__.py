"""Judges a manuscript from its own LaTeX source."""
