"""Replaces derivatives, limits, integrals, sums and products by closed forms, each checked by lemmas."""
