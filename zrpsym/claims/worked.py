"""The record of a claim that is an expression to work out."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from zrpsym.claims.claim import Claim
from zrpsym.claims.printed import printed_forms
from zrpsym.deriving.record import Line
from zrpsym.deriving.showing import shown
from zrpsym.deriving.worked import work_out
from zrpsym.verdict.record import Result


def result_of(claim: Claim, judge: Callable[[Claim], list[Result]]) -> Result:
    """The result is judged again from its text, as if it had been typed. It stands only if each step is proved too."""
    *_, working = work_out(claim.text, claim.setting, printed_forms)
    if working.result is None:
        return claim.result("undecided", latex=shown(working.expression).latex, reason=working.reason)

    def record(number: int, line: Line) -> Result:
        step = claim.result(line.verdict, id=f"{claim.id}.{number}", statement=line.plain, latex=line.latex)
        return replace(step, note=line.sentence, conditions=line.conditions, method=line.method, equation=None)

    setting = replace(claim.setting, limit="", scale="")
    (result,) = judge(replace(claim, text=working.plain, setting=setting, worked=False, repair=False))
    steps = tuple(record(number, line) for number, line in enumerate(working.steps, 1))
    result = replace(result, latex=working.latex, steps=steps)
    if failed := next((step for step in steps if step.verdict != "proved"), None):
        return replace(result, verdict="undecided", reason=f"the step {failed.statement} is {failed.verdict}")
    return result
