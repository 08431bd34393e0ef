"""How large an input may be. Each limit is far above what a real manuscript needs."""

from __future__ import annotations

from typing import NamedTuple

from zrpsym.errors import LimitError


class Limit(NamedTuple):
    name: str
    most: int
    unit: str

    def check(self, amount: float) -> None:
        if amount > self.most:
            raise self.error()

    def error(self) -> LimitError:
        return LimitError(f"past the limit on {self.name}: at most {self.most:,} {self.unit}")


FORMULA_LENGTH = Limit("formula length", 20_000, "characters")
CHAIN_LENGTH = Limit("chain length", 200, "links")
NESTING = Limit("nesting", 60, "levels")
EXPONENT = Limit("exponent size", 1_000_000, "in absolute value")
NUMBER_SIZE = Limit("number size", 4_000_000, "bits")
POLYNOMIAL_SIZE = Limit("polynomial size", 500_000, "terms")
UNROLLED_TERMS = Limit("terms of a written-out sum or product", 2_000, "terms")
MATRIX_SIZE = Limit("matrix size", 8, "rows or columns")
MATRIX_POWER = Limit("power of a matrix", 100, "in absolute value")
MACRO_EXPANSION = Limit("macro expansion", 200_000, "characters")
INCLUDE_DEPTH = Limit("include depth", 20, "levels")
FILE_SIZE = Limit("file size", 20_000_000, "bytes")
DIGITS = Limit("digits", 100_000, "digits")
SWEEP_SIZE = Limit("sweep size", 10_000_000, "points")
INCLUDED_FILES = Limit("included files", 5_000, "files")
SERIES_TERMS = Limit("terms of a series", 2_000_000, "terms")
SITES = Limit("sites of a process", 100_000, "sites")
HOPS = Limit("hops in a process file", 100_000, "hops")
JUMPS = Limit("hops on one lattice", 1_000_000, "hops")
SYMBOLIC_SITES = Limit("sites in a closed form", 40, "sites with equations of their own")
DENSE_SITES = Limit("sites that are all linked once the rest are eliminated", 1_500, "sites")
CUMULANT_ORDER = Limit("the order of a cumulant of a process", 100, "derivatives")
