"""Verified formulas as LaTeX and as code, in the form that a person would write."""
