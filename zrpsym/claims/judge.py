"""From a claim to its records: one for each link, with the recorded correction proved or a repair found."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import replace

from zrpsym import limits
from zrpsym.claims.claim import Claim as Claim
from zrpsym.errors import ZrpsymError
from zrpsym.syntax import writer
from zrpsym.syntax.links import Link, Math, math, read_links
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Applied, Expr, Infinity, Symbol, apply, symbol
from zrpsym.terms.trees import walk
from zrpsym.theories import scope_of
from zrpsym.verdict.judging import Finding, prove
from zrpsym.verdict.record import Result
from zrpsym.verdict.scope import Scope


def judge(claim: Claim) -> list[Result]:
    """The records of a claim, with no budget. Raises ZrpsymError if it cannot be read."""
    return deque(stages(claim), maxlen=1)[0]


def stages(claim: Claim) -> Iterator[list[Result]]:
    """The records, again after each step, so that a step which runs out of budget loses nothing before it."""
    if claim.kind != "identity":
        yield [claim.result(claim.kind, latex=_typeset(claim))]
        return
    if claim.worked:
        from zrpsym.claims.worked import result_of

        yield [result_of(claim, judge)]
        return
    scope = scope_of(claim.setting, claim.rules)
    links = read_links(claim.means or claim.text, scope.vocabulary)
    limits.CHAIN_LENGTH.check(len(links))
    results = [_pending(claim, link, n, len(links), scope) for n, link in enumerate(links)]
    for n, link in enumerate(links):
        if len(links) > 1 or not n:
            yield list(results)
        scope = scope.afresh()
        finding = Finding("definition") if _only_defines(link, scope) else prove(link, scope)
        if claim.readable:
            from zrpsym.deriving.conditions import readable

            finding = finding._replace(conditions=readable(finding, scope, link.conditions))
        results[n] = replace(results[n], **finding.recorded(), uses=scope.uses(), defined=scope.uses(own=True))
        if finding.verdict == "proved" and not results[n].note:
            results[n] = replace(results[n], note=scope.theory.remark(scope.used))
    if claim.correction:
        yield [
            replace(r, erratum=True, reason="its correction was not proved") if r.verdict == "refuted" else r
            for r in results
        ]
        results = _with_correction(claim, results, scope)
    yield list(results)
    for n, link in enumerate(links):
        if results[n].verdict == "refuted" and not results[n].correction and claim.repair:
            from zrpsym.claims.printed import printed_forms
            from zrpsym.repair.search import repair

            if found := repair(link, scope, printed_forms):
                results[n] = replace(results[n], correction=found.formula, repair=found.change)
                yield list(results)


def _typeset(claim: Claim) -> str:
    if "\\" not in claim.text:
        try:
            vocabulary = replace(scope_of(claim.setting).vocabulary, open=True)
            return r", \quad ".join(link.shown().latex for link in read_links(claim.text, vocabulary))
        except ZrpsymError:
            pass
    return writer.typeset(claim.text) or ""


def _pending(claim: Claim, link: Link, position: int, count: int, scope: Scope) -> Result:
    result = claim.result("undecided", setting=setting_shown(link, scope))
    if count > 1:
        result = replace(result, id=f"{claim.id}.{position + 1}", note="" if position < count - 1 else result.note)
    if claim.means:
        return replace(result, latex=writer.typeset(claim.text) or "", means=link.shown())
    return replace(result, statement=link.text if count > 1 else result.statement, latex=link.shown().latex)


def setting_shown(link: Link, scope: Scope) -> tuple[Math, ...]:
    """The definitions that the link draws on, and the limit that is taken."""
    shown: list[Math] = []
    pending, seen = [link.relation.lhs, link.relation.rhs], set()
    inputs = {*scope.theory.parameters, *{"u", "Z"}.intersection(scope.theory.quantities)}  # of names that hide them
    pending += [symbol(name) for name in scope.definitions if name in inputs]
    while pending:
        for node in walk(pending.pop(0)):
            name = node.value if isinstance(node, Symbol) else node.value[0] if isinstance(node, Applied) else None
            if name in scope.declared.recursions and name not in seen:
                seen.add(name)
                shown += map(math, (scope.declared.recursions[name].bulk, *scope.declared.recursions[name].boundaries))
            elif name in scope.definitions and name not in seen:
                seen.add(name)
                arguments, body, _ = scope.definitions[name]
                shown.append(math(Relation(apply(name, *map(symbol, arguments)) if arguments else node, "=", body)))
                pending.append(body)
    absorbed = (entry for entry in scope.declared.definitions.items() if entry[0] not in scope.definitions)
    shown += (math(Relation(symbol(name), "=", entry.body)) for name, entry in absorbed)
    if scope.approach:
        variable, point = map(math, scope.approach[:2])
        side = ["", "+", "-"][scope.approach[2]] if not scope.approach[1].has(Infinity) else ""
        shown.append(Math(f"{variable} -> {point}{side}", rf"{variable.latex} \to {point.latex}{side and f'^{side}'}"))
    if scope.scale:
        shown.append(
            Math(f"both sides times {math(scope.scale)}", rf"\text{{both sides times }} {math(scope.scale).latex}")
        )
    return tuple(shown)


def _only_defines(link: Link, scope: Scope) -> bool:
    """Whether the link is `name := formula` for a name that has no meaning yet."""
    lhs: Expr = link.relation.lhs
    if not link.defines or not isinstance(lhs, (Symbol, Applied)) or lhs in walk(link.relation.rhs):
        return False
    return (
        not scope.resolver.unfold(lhs).has(writer.Construct)
        and scope.bind(lhs) is lhs
        and (isinstance(lhs, Applied) or lhs.value not in scope.theory.parameters)
    )


def _with_correction(claim: Claim, results: list[Result], scope: Scope) -> list[Result]:
    """Mark the refuted links as errata, each with the matching link of the correction once all of that is proved."""
    record = {"erratum": True, "slip": claim.slip, "note": claim.note, "affects": claim.affects}
    if all(result.verdict != "refuted" for result in results):
        reason = "it is recorded as an erratum, but was not refuted"
        return [replace(result, **record, reason=result.reason or reason) for result in results]  # type: ignore[arg-type]
    links = read_links(claim.correction, scope.vocabulary)
    failed = next((finding for link in links if (finding := prove(link, scope)).verdict != "proved"), None)
    shown = [link.shown() for link in links]
    whole = Math("; ".join(part.plain for part in shown), r", \qquad ".join(part.latex for part in shown))
    marked = []
    for n, result in enumerate(results):
        if result.verdict == "refuted":
            result = replace(result, **record)  # type: ignore[arg-type]
            if failed:
                result = replace(
                    result, reason=f"its correction is {failed.verdict}: {failed.counterexample or failed.reason}"
                )
            else:
                result = replace(result, correction=shown[n] if len(links) == len(results) else whole)
        marked.append(result)
    return marked
