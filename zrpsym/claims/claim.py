"""A claim: a formula as printed, what its symbols mean, and what is recorded about it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from zrpsym.syntax.setting import Setting
from zrpsym.verdict.record import Result, Verdict

if TYPE_CHECKING:
    from zrpsym.zrp.rules import Rules


@dataclass(frozen=True)
class Claim:
    id: str
    text: str
    setting: Setting = field(default_factory=Setting)
    kind: Literal["identity", "definition", "assumed"] = "identity"
    equation: int | None = None
    section: str | None = None
    correction: str = ""  # the whole formula as it should be; giving one records an erratum
    note: str = ""
    affects: str = ""
    slip: bool = False
    means: str = ""  # what is judged, where the printed text has no direct reading
    introduces: tuple[str, ...] = ()  # the names whose later uses rest on this claim
    beyond: bool = False
    file: str | None = None
    line: int | None = None
    rules: Rules | None = None  # in place of the paper's
    worked: bool = False  # whether the text is an expression to work out, and no formula yet
    readable: bool = False  # whether to simplify its conditions, which takes further proofs
    repair: bool = True  # whether to look for a repair after a refutation

    def result(self, verdict: Verdict, **details: Any) -> Result:
        """A record for this claim as a whole, or with `details` for one link of it."""
        shared = {name: getattr(self, name) for name in ("id", "equation", "section", "beyond", "file", "line")}
        own = {"statement": " ".join(self.text.split()), "note": "" if self.correction else self.note}
        number = None if self.equation is None else str(self.equation)
        return Result(verdict=verdict, case=self.setting.case, number=number, **{**shared, **own, **details})
