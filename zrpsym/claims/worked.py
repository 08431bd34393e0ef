"""The record of a claim that is an expression to work out."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from zrpsym.claims.claim import Claim
from zrpsym.claims.printed import printed_forms
from zrpsym.deriving.record import Line
from zrpsym.deriving.showing import shown
from zrpsym.deriving.worked import work_out
from zrpsym.process.working import LIKEWISE
from zrpsym.verdict.record import Result


def result_of(claim: Claim, judge: Callable[[Claim], list[Result]]) -> Result:
    """The result is judged again from its text, as if it had been typed. It stands only if each step is proved too."""
    *_, working = work_out(claim.text, claim.setting, printed_forms)
    if working.result is None:
        return claim.result("undecided", latex=shown(working.expression).latex, reason=working.reason)

    def records(number: int, line: Line) -> Iterator[Result]:
        """The step, and after it any equations that fix the constants which it brings in."""
        fixing = [shown(fact) for fact in line.step.conditions if fact.op == "=" and line.step.dummies]
        left = tuple(fact for fact in line.conditions if fact not in fixing)
        step = replace(claim, equation=None).result(line.verdict, id=f"{claim.id}.{number}", note=line.sentence)
        yield replace(step, statement=line.plain, latex=shown(line.equation).latex, conditions=left, method=line.method)
        yield from (replace(step, verdict="definition", statement=a, latex=b, note=LIKEWISE) for a, b in fixing)

    setting = replace(claim.setting, limit="", scale="")
    (result,) = judge(replace(claim, text=working.plain, setting=setting, worked=False, readable=True, repair=False))
    steps = tuple(step for number, line in enumerate(working.steps, 1) for step in records(number, line))
    result = replace(result, latex=working.latex, steps=steps)
    if failed := next((step for step in steps if step.verdict not in ("proved", "definition")), None):
        return replace(result, verdict="undecided", reason=f"the step {failed.statement} is {failed.verdict}")
    return result
