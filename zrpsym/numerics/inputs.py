"""NAME=VALUE: exact values, lists and ranges, and the grid of points that they span."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction
from numbers import Rational, Real
from typing import Any, NamedTuple

from flint import fmpq, fmpz

from zrpsym import limits
from zrpsym.errors import LimitError, ZrpsymError
from zrpsym.numerics.digits import Undefined, to_fraction
from zrpsym.numerics.place import ELEMENTARY, Place
from zrpsym.sympy_input import spelt
from zrpsym.syntax.reader import read_expression, read_name
from zrpsym.syntax.vocabulary import Vocabulary
from zrpsym.syntax.writer import plain
from zrpsym.terms.expr import ONE, Expr, Number, number
from zrpsym.terms.trees import substitute

#: A value on an axis, as the table shows it and as it is.
Entry = tuple[str, "Expr | fmpq"]


class Span(NamedTuple):
    """`points` evenly spaced values, or steps of 1 if that is None. The ends may depend on other inputs."""

    first: Expr
    last: Expr
    points: int | None

    def steps(self, name: str, values: Mapping[str, Expr]) -> tuple[Expr, Expr, int]:
        """The first value, the step and the number of values."""
        first, last = (constant(name, substitute(end, values)) for end in self[:2])
        width = constant(name, last - first)
        if self.points is not None:
            return first, constant(name, width / max(self.points - 1, 1)), self.points
        if not isinstance(width, Number) or width.value < 0 or width.value.denominator != 1:
            raise ZrpsymError(
                f"the range of {name}, {plain(first)}..{plain(last)}, does not rise in steps of 1; "
                f"write {name}=FIRST..LAST:COUNT for evenly spaced points"
            )
        return first, ONE, int(width.value) + 1


def assignments(words: Iterable[str]) -> dict[str, str]:
    """The NAME=VALUE words of a command line."""
    values: dict[str, str] = {}
    for word in words:
        name, equals, value = (part.strip() for part in word.partition("="))
        if not (name and equals and value):
            raise ZrpsymError(f"expected NAME=VALUE, such as L=40, but found {word!r}")
        if name in values:
            raise ZrpsymError(f"{name} is given twice")
        values[name] = value
    return values


def merged(values: Mapping[str, Any] | None, more: Mapping[str, Any]) -> dict[str, Any]:
    if not isinstance(values, Mapping | None):
        raise ZrpsymError(f"the values must be a mapping from names to numbers, not {type(values).__name__}")
    values = {spelt(name): value for name, value in (values or {}).items()}
    for name in more.keys() & values.keys():
        raise ZrpsymError(f"{name} is given twice")
    return {name: spelt(value) for name, value in {**values, **more}.items()}


def exact(name: str, value: Any, names: Collection[str] = ()) -> Expr:
    """One value, which may be a formula in `names`. A float stands for the decimal that it prints as."""
    if isinstance(value, Rational) and not isinstance(value, bool):
        return number(Fraction(int(value.numerator), int(value.denominator)))
    if _is_binary(value):
        mantissa, exponent = value.man_exp
        limits.NUMBER_SIZE.check(abs(exponent))
        return number((-1 if value < 0 else 1) * abs(int(mantissa)) * Fraction(2) ** exponent)
    if isinstance(value, bool) or not isinstance(value, str | Real | Decimal):
        raise ZrpsymError(f"{name} must be a number or text, not {type(value).__name__}")
    text = str(value).strip()
    if re.fullmatch(r"[-+]?(inf(inity)?|nan|oo)", text, re.IGNORECASE):
        raise ZrpsymError(f"{name} must be a finite number, not {text}")
    if re.fullmatch(r"[-+\d.]+(,[-+\d.e]+)+", text):
        raise ZrpsymError(f"{name}={text} has a decimal comma; write a point, or {name}=[{text}] for a list")
    try:
        expr = read_expression(text, Vocabulary(symbols=frozenset(names)))
    except LimitError:
        raise
    except ZrpsymError as error:
        hint = "\nA value may name other inputs. A derived quantity goes in the expression, as in I(j_star)."
        raise ZrpsymError(f"in the value of {name}: {error}{hint * ('unknown name' in str(error))}") from None
    if not expr.is_made_of(*ELEMENTARY):
        raise ZrpsymError(f"the value of {name} must be a finite number, written with elementary functions")
    return expr if expr.symbols else constant(name, expr)


def constant(name: str, expr: Expr) -> Expr:
    """A constant expression, as a plain number if it is rational."""
    if isinstance(expr, Number):
        return expr
    try:
        value = Place({}).sharp(expr)
    except Undefined as cause:
        raise ZrpsymError(f"in the value of {name}: {cause}") from None
    return number(to_fraction(value)) if isinstance(value, fmpq) or value == 0 else expr


def shown(value: fmpq) -> str:
    """A rational as a decimal where that is exact and short, and otherwise as a fraction."""
    if value.q == 1:
        return str(value.p)
    scaled = abs(value) * _DECIMALS
    if scaled.q != 1:
        return str(value)
    figures = str(scaled.p).rjust(25, "0")
    return f"{'-' if value < 0 else ''}{figures[:-24]}.{figures[-24:].rstrip('0')}"


_DECIMALS = fmpz(10) ** 24


def as_expr(value: Expr | fmpq) -> Expr:
    return value if isinstance(value, Expr) else number(to_fraction(value))


def as_rational(value: Expr) -> Expr | fmpq:
    return fmpq(value.value.numerator, value.value.denominator) if isinstance(value, Number) else value


class Inputs:
    """`fixed` are constants, `axes` are swept, the last fastest, and `dependent` are formulas in those two."""

    def __init__(self, values: Mapping[str, Any], known: Collection[str] | None, hint: str = "") -> None:
        """`known` are the names that may be given; None allows any."""
        self.texts: dict[str, str] = {}
        self.fixed: dict[str, Expr] = {}
        self.dependent: dict[str, Expr] = {}
        self.axes: dict[str, Span | list[Entry]] = {}
        given = _canonical(values, known, hint)
        for name, value in given.items():
            self.texts[name] = value.strip() if isinstance(value, str) else ""
            self._read(name, value, {*given, *(known or ())})
        for name in list(self.dependent):
            self.dependent[name] = self._unfolded(self.dependent[name], (name,))
        self._order_axes()

    def _read(self, name: str, value: Any, names: set[str]) -> None:
        if isinstance(value, str) and (listed := re.fullmatch(r"\s*\[(.*)\]\s*", value)):
            value = listed[1].split(",") if listed[1].strip() else []
        if isinstance(value, range) and value:
            self.axes[name] = Span(number(value[0]), number(value[-1]), (value[-1] - value[0]) // value.step + 1)
        elif isinstance(value, str) and ".." in value:
            self.axes[name] = _span(name, value, names)
        elif isinstance(value, Collection) and not isinstance(value, str | bytes) and not _is_scalar_array(value):
            limits.SWEEP_SIZE.check(len(value))
            if not len(value):
                raise ZrpsymError(f"the list of values of {name} is empty")
            self.axes[name] = [_entry(name, item) for item in value]
        else:
            value = value.item() if _is_scalar_array(value) else value
            expr = exact(name, value, names)
            (self.dependent if expr.symbols else self.fixed)[name] = expr
            self.texts[name] = self.texts[name] or _entry(name, value)[0]

    def _unfolded(self, expr: Expr, chain: tuple[str, ...]) -> Expr:
        for name in sorted(expr.symbols):
            if name in chain:
                raise ZrpsymError(f"the value of {name} depends on itself")
            if name not in self.texts:
                raise ZrpsymError(f"missing parameter {name}, on which the value of {chain[-1]} depends")
        inner = (name for name in expr.symbols if name in self.dependent)
        return substitute(expr, {name: self._unfolded(self.dependent[name], (*chain, name)) for name in inner})

    def _order_axes(self) -> None:
        """As given, except that a range comes after the axes that its ends depend on."""
        waiting, self.axes = self.axes, {}
        for name, axis in waiting.items():
            if isinstance(axis, Span):
                waiting[name] = Span(
                    self._unfolded(axis.first, (name,)), self._unfolded(axis.last, (name,)), axis.points
                )
        while waiting:
            ready = next((name for name, axis in waiting.items() if _needs(axis).isdisjoint(waiting)), None)
            if ready is None:
                raise ZrpsymError(f"the ranges of {' and '.join(waiting)} depend on each other")
            self.axes[ready] = waiting.pop(ready)

    def entries(self, name: str, values: Mapping[str, Expr], ends_only: bool = False) -> Iterator[Entry]:
        """The values on an axis; or just those that a range check needs."""
        axis = self.axes[name]
        if not isinstance(axis, Span):
            yield from axis if not ends_only or len(axis) <= 6 else (*axis[:3], *axis[-3:])
            return
        first, step, count = axis.steps(name, values)
        start, stride = as_rational(first), as_rational(step)
        for index in sorted({0, min(1, count - 1), count - 1}) if ends_only else range(count):
            if isinstance(start, fmpq) and isinstance(stride, fmpq):
                value = start + index * stride
                yield shown(value), value
            else:
                expr = constant(name, first + index * step)
                yield plain(expr), as_rational(expr)

    def points(self, names: list[str], ends_only: bool = False) -> Iterator[tuple[dict[str, str], dict[str, Expr]]]:
        """The texts and the values at each combination of the first few axes."""
        if not names:
            yield self.texts, self.fixed
            return
        for texts, values in self.points(names[:-1], ends_only):
            for text, value in self.entries(names[-1], values, ends_only):
                yield {**texts, names[-1]: text}, {**values, names[-1]: as_expr(value)}

    def size(self) -> int:
        """The number of points, once it is known to be within the limit."""
        names = list(self.axes)
        linked = frozenset[str]().union(*map(_needs, self.axes.values())).intersection(names)
        outer = names[: max((names.index(name) + 1 for name in linked), default=0)]
        for _, values in self.points(outer, ends_only=True):
            limits.SWEEP_SIZE.check(self._product(outer, values))
        total = 0
        for _, values in self.points(outer):
            total += self._product(names[len(outer) :], values)
            limits.SWEEP_SIZE.check(total)
        return total

    def _product(self, names: list[str], values: Mapping[str, Expr]) -> int:
        size = 1
        for name in names:
            axis = self.axes[name]
            size *= axis.steps(name, values)[2] if isinstance(axis, Span) else len(axis)
        return size


def _is_binary(value: Any) -> bool:
    """Whether it is a finite real number of mpmath, from any context."""
    return hasattr(type(value), "man_exp") and hasattr(value, "context") and bool(value - value == 0)


def _is_scalar_array(value: object) -> bool:
    return getattr(value, "ndim", None) == 0


def _needs(axis: Span | list[Entry]) -> frozenset[str]:
    return axis.first.symbols | axis.last.symbols if isinstance(axis, Span) else frozenset()


def _entry(name: str, item: Any) -> Entry:
    value = as_rational(exact(name, item))
    return shown(value) if isinstance(item, Rational) or _is_binary(item) else str(item).strip(), value


def _span(name: str, text: str, names: set[str]) -> Span:
    ends, colon, count = text.partition(":")
    first, _, last = ends.partition("..")
    if not first.strip() or not last.strip() or last.startswith(".") or ".." in last:
        raise ZrpsymError(f"cannot read the range {name}={text}; write FIRST..LAST or FIRST..LAST:COUNT")
    points = exact(f"the count in the range of {name}", count) if colon and count.strip() else None
    if colon and not (points and isinstance(points, Number) and points.value.denominator == 1 and points.value >= 1):
        raise ZrpsymError(f"the count in the range {name}={text} must be a whole number, at least 1")
    return Span(exact(name, first, names), exact(name, last, names), int(points.value) if points else None)


def _canonical(values: Mapping[str, Any], known: Collection[str] | None, hint: str) -> dict[str, Any]:
    given: dict[str, Any] = {}
    for written, value in values.items():
        name = written if known and written in known else _spelled(written)
        if known is not None and name not in known:
            lowered = {other.lower(): other for other in known}
            near = "".join(f" (did you mean {lowered[m]}?)" for m in get_close_matches(name.lower(), lowered, 1))
            raise ZrpsymError(f"unknown parameter {written}{near}{hint}")
        if name in given:
            raise ZrpsymError(f"{name} is given twice")
        given[name] = value
    return given


def _spelled(written: object) -> str:
    try:
        return read_name(str(written))
    except ZrpsymError:
        raise ZrpsymError(f"{written!r} is not the name of a parameter") from None
