"""Exact algebra of the operators of the ZRP, for arbitrary u(n) and every lattice size."""
