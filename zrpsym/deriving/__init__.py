"""Worked steps and tidy forms, and their way out to LaTeX, SymPy and code."""
