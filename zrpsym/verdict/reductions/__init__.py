"""Statements about matrices, averages, order terms and sums without ends, as statements about numbers.

A reduction makes no verdict of its own: it passes on those of the gate, or withholds them.
"""
