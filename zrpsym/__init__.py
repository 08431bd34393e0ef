"""Derives the theory of the open zero-range process at an atypical current, and judges formulas against it.

The names in `__all__` are the public API. Each is imported when first used, so that the program starts quickly.
"""

from importlib import import_module

TYPE_CHECKING = False  # importing `typing` would take longer than all the rest of this file
if TYPE_CHECKING:
    from zrpsym.claims.catalogue import catalogue, describe
    from zrpsym.claims.check import check, check_file
    from zrpsym.claims.derivation import Derivation
    from zrpsym.claims.derive import derive
    from zrpsym.claims.export import export
    from zrpsym.claims.verify import verify
    from zrpsym.errors import ZrpsymError
    from zrpsym.manuscript.run import audit
    from zrpsym.numerics.condensation import condensation
    from zrpsym.numerics.cross_checks import cross_checks
    from zrpsym.numerics.disorder import disordered_chain
    from zrpsym.numerics.evaluate import evaluate, sweep
    from zrpsym.numerics.plots import draw_phase_diagram
    from zrpsym.numerics.vectorize import vectorize
    from zrpsym.report.build import write_report
    from zrpsym.verdict.budget import Budget
    from zrpsym.verdict.record import Result, Results

__version__ = "0.1.0"
__all__ = [
    "Budget",
    "Derivation",
    "Result",
    "Results",
    "ZrpsymError",
    "audit",
    "catalogue",
    "check",
    "check_file",
    "condensation",
    "cross_checks",
    "derive",
    "describe",
    "disordered_chain",
    "draw_phase_diagram",
    "evaluate",
    "export",
    "sweep",
    "vectorize",
    "verify",
    "write_report",
]

_HOMES = {
    "verdict.budget": "Budget",
    "manuscript.run": "audit",
    "claims.catalogue": "catalogue describe",
    "claims.check": "check check_file",
    "claims.derivation": "Derivation",
    "claims.derive": "derive",
    "claims.export": "export",
    "verdict.record": "Result Results",
    "claims.verify": "verify",
    "errors": "ZrpsymError",
    "numerics.condensation": "condensation",
    "numerics.cross_checks": "cross_checks",
    "numerics.disorder": "disordered_chain",
    "numerics.evaluate": "evaluate sweep",
    "numerics.plots": "draw_phase_diagram",
    "numerics.vectorize": "vectorize",
    "report.build": "write_report",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        home = next((module for module, names in _HOMES.items() if name in names.split()), None)
        if home is None:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from zrpsym.threads import EXCLUSIVE, in_turn

        with EXCLUSIVE:
            found = getattr(import_module(f"{__name__}.{home}"), name)
        if not isinstance(found, type):
            found = in_turn(found)
            found.__module__ = __name__  # where pickle will look for it
        return globals().setdefault(name, found)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
