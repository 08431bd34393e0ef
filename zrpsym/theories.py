"""From a setting to its theory. Physics is imported only when a case needs it."""

from __future__ import annotations

from os import PathLike
from typing import TYPE_CHECKING

from zrpsym.syntax.declarations import Declarations
from zrpsym.syntax.setting import Setting
from zrpsym.verdict.scope import Scope
from zrpsym.verdict.theory import Theory

if TYPE_CHECKING:
    from zrpsym.zrp.rules import Rules


def case_of(case: str, process: str | PathLike[str] | None) -> str:
    """The case that a caller chose, by its name or by a process file."""
    if process is None:
        return case
    from zrpsym.zrp import cases

    return cases.case_of(case, process)


def scope_of(setting: Setting, rules: Rules | None = None, declared: Declarations | None = None) -> Scope:
    """`rules` take the place of the paper's, which is how the tests show that the verdicts follow from them."""
    if setting.case == "algebra":
        return Scope(setting, Theory(), declared)
    from zrpsym.zrp.routes import ChainScope
    from zrpsym.zrp.theory import ChainTheory

    return ChainScope(setting, ChainTheory.of(setting.case, rules), declared)
