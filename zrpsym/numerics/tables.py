"""A sweep as text, CSV or JSON, a piece at a time."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from zrpsym.numerics.digits import Number

if TYPE_CHECKING:
    from zrpsym.numerics.evaluate import Row, Sweep


def record(number: Number) -> dict[str, Any]:
    return {"value": number.text, "status": number.status} | ({"note": number.note} if number.note else {})


def _columns(sweep: Sweep) -> list[str]:
    """What a row says beyond its value and its status."""
    return ["phase"] * sweep.has_phases + ["valid"] * bool(sweep.problem.u)


def _more(sweep: Sweep, row: Row) -> dict[str, Any]:
    return {name: getattr(row, name) for name in _columns(sweep)}


def as_json(sweep: Sweep, rows: Iterable[Row]) -> Iterator[str]:
    head = {"schema": 1, "expression": sweep.expression, "case": sweep.problem.model.case.name, "digits": sweep.digits}
    yield json.dumps(head)[:-1] + ', "rows": ['
    for index, row in enumerate(rows):
        yield (",\n" if index else "\n") + json.dumps({"inputs": row.inputs, **record(row.number), **_more(sweep, row)})
    yield f'\n], "warnings": {json.dumps(sweep.warnings)}}}\n'


def as_csv(sweep: Sweep, rows: Iterable[Row]) -> Iterator[str]:
    names = list(sweep.problem.inputs.texts)
    yield ",".join(map(_cell, [*names, "value", "status", *_columns(sweep)])) + "\n"
    for row in rows:
        more = (cell if isinstance(cell, str) else json.dumps(cell) for cell in _more(sweep, row).values())
        yield ",".join([*(_cell(row.inputs[name]) for name in names), row.text, row.status, *more]) + "\n"


def _cell(text: str) -> str:
    """An input, which a spreadsheet is not to run as a formula."""
    text = " ".join(text.split())
    if text[:1] in "=+-@" and not _is_decimal(text):
        text = f"({text})"
    return '"' + text.replace('"', '""') + '"' if "," in text or '"' in text else text


def _is_decimal(text: str) -> bool:
    return text[1:].replace(".", "", 1).replace("e-", "", 1).replace("e", "", 1).replace("/", "", 1).isdigit()


def as_text(sweep: Sweep, rows: Iterable[Row]) -> Iterator[str]:
    """One value alone; or a column for each swept name, and then the values."""
    if sweep.axes:
        yield "".join(f"{name:<11} " for name in sweep.axes) + " ".join(sweep.expression.split()) + "\n"
    for row in rows:
        remark = " (estimate)" * (row.status == "estimate") + (f" ({row.phase})" if row.phase else "")
        yield "".join(f"{row.inputs[name]:<11} " for name in sweep.axes) + row.text + remark + "\n"
