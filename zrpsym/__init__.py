"""Derives the theory of the open zero-range process at an atypical current, and judges formulas against it.

The names in `__all__` are the public API. Each is imported when first used, so that the program starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from zrpsym.budget import Budget
    from zrpsym.claims.catalogue import catalogue, describe
    from zrpsym.claims.check import check, check_file
    from zrpsym.claims.derivation import Derivation
    from zrpsym.claims.record import Result, Results
    from zrpsym.claims.verify import verify
    from zrpsym.errors import ZrpsymError
    from zrpsym.numerics.condensation import condensation
    from zrpsym.numerics.evaluate import evaluate, sweep
    from zrpsym.numerics.vectorize import vectorize

__version__ = "0.1.0"
__all__ = [
    "Budget",
    "Derivation",
    "Result",
    "Results",
    "ZrpsymError",
    "catalogue",
    "check",
    "check_file",
    "condensation",
    "describe",
    "evaluate",
    "sweep",
    "vectorize",
    "verify",
]

_HOMES = {
    "budget": "Budget",
    "claims.catalogue": "catalogue describe",
    "claims.check": "check check_file",
    "claims.derivation": "Derivation",
    "claims.record": "Result Results",
    "claims.verify": "verify",
    "errors": "ZrpsymError",
    "numerics.condensation": "condensation",
    "numerics.evaluate": "evaluate sweep",
    "numerics.vectorize": "vectorize",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
