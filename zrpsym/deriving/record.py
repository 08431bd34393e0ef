"""A worked expression: its steps, each with a verdict, and the closed form at which they arrive."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from zrpsym.deriving.expanding import error_of
from zrpsym.deriving.showing import shown
from zrpsym.deriving.sympy_output import Symbols
from zrpsym.errors import ZrpsymError
from zrpsym.process.working import Step
from zrpsym.syntax import writer
from zrpsym.syntax.links import Math, math
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Expr, Series
from zrpsym.verdict.record import SCHEMA, Verdict


@dataclass(frozen=True, repr=False)
class Line:
    """A step that has been judged. `conditions` are all those of its proof."""

    step: Step
    verdict: Verdict
    conditions: tuple[Math, ...] = ()
    method: str = ""
    names: Symbols = Symbols()

    @property
    def sentence(self) -> str:
        return self.step.sentence

    @property
    def equation(self) -> Relation:
        return self.step.equation

    @property
    def plain(self) -> str:
        """With a declaration of each symbol that the step brings in, so that `check` reads it back."""
        facts = [f"{', '.join(self.step.dummies)} real"] * bool(self.step.dummies)
        joint = " and " if any(fact.op == "=" for fact in self.step.conditions) else ", "
        facts += [joint.join(shown(fact).plain for fact in self.step.conditions)] * bool(self.step.conditions)
        return shown(self.equation).plain + " for " * bool(facts) + " and ".join(facts)

    @property
    def latex(self) -> str:
        return shown(self.equation, self.step.conditions).latex

    @property
    def sympy(self) -> Any:
        """The equation as it stands, with its names as symbols and y_k as y(k)."""
        return self.names.convert(self.equation)

    def to_json(self) -> dict[str, Any]:
        return {
            "sentence": self.sentence,
            "equation": self.plain,
            "latex": self.latex,
            "verdict": self.verdict,
            "conditions": [condition.plain for condition in self.conditions],
            "method": self.method,
            "symbols": list(self.step.dummies),
            "free": list(self.step.arbitrary),
        }

    def __repr__(self) -> str:
        return self.plain

    def _repr_latex_(self) -> str:
        return f"$${self.latex}$$"


@dataclass(frozen=True, repr=False)
class Working:
    """What `derive` returns. Without a closed form, `reason` says why, and `plain`, `latex` and `sympy` raise it."""

    expression: Expr
    case: str
    steps: tuple[Line, ...] = ()
    result: Line | None = None
    reason: str = ""
    where: tuple[Relation, ...] = ()  # the names in the result
    explicit: Expr | None = None  # the closed form in the free parameters
    equations: tuple[tuple[Relation, ...], ...] = ()  # each recursion, followed by its boundary conditions
    names: Symbols = Symbols()

    @property
    def proved(self) -> Line:
        if self.result is None:
            raise ZrpsymError(f"no closed form was found for {shown(self.expression)}: {self.reason}")
        return self.result

    @property
    def plain(self) -> str:
        """`expression = closed form`, which `check` reads back."""
        return self.proved.plain

    @property
    def latex(self) -> str:
        return self.proved.latex

    @property
    def conditions(self) -> tuple[str, ...]:
        return tuple(condition.plain for condition in self.proved.conditions)

    @property
    def error(self) -> str | None:
        """For a series, the order of what it leaves out. The proof of the result covers that."""
        node = self.expression
        return f"O({writer.plain(error_of(node))})" if self.result and isinstance(node, Series) else None

    @property
    def sympy(self) -> Any:
        """The closed form in the free parameters of the case."""
        return self.names.convert(self.explicit or self.proved.equation.rhs)

    @property
    def symbols(self) -> dict[str, Any]:
        """The SymPy symbols of the closed form and of the recursions, by name."""
        found = [self.sympy] * bool(self.result) + [*self.recursions, *self.boundary_conditions]
        return {name.name: name for name in sorted({s for item in found for s in item.free_symbols}, key=str)}

    @property
    def recursions(self) -> list[Any]:
        """The recursions that the result rests on, as SymPy equations in y(k) and x(k)."""
        return [self.names.convert(group[0]) for group in self.equations]

    @property
    def boundary_conditions(self) -> list[Any]:
        return [self.names.convert(end) for group in self.equations for end in group[1:]]

    def status(self) -> int:
        return 0 if self.result else 3

    def to_json(self) -> dict[str, Any]:
        result = self.result
        return {
            "schema": SCHEMA,
            "expression": shown(self.expression).plain,
            "case": self.case,
            "steps": [step.to_json() for step in self.steps],
            "result": result and result.plain,
            "latex": result and result.latex,
            "where": [writer.plain(equation) for equation in self.where],
            "conditions": list(self.conditions) if result else [],
            "error": self.error,
            "reason": self.reason,
        }

    def _sympy_(self) -> Any:
        return self.sympy

    def __repr__(self) -> str:
        return self.plain if self.result else f"no closed form for {shown(self.expression)}: {self.reason}"

    def _repr_latex_(self) -> str | None:
        if self.result is None:
            return None
        notes = {"where": map(math, self.where), "for": self.result.conditions}
        rows = {word: r",\quad ".join(part.latex for part in parts) for word, parts in notes.items()}
        lines = [self.latex, *(rf"\text{{{word} }} {row}" for word, row in rows.items() if row)]
        return r"$$\begin{aligned} & " + r" \\ & \qquad ".join(lines) + r" \end{aligned}$$"
