"""Reads a LaTeX manuscript as LaTeX would, down to its numbered formulas."""
