"""What the reader knows of names, and the formulas that it returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from zrpsym.errors import NotationError
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Expr, symbol

#: The factor that ± stands for; ∓ is its negative.
PLUS_MINUS = symbol("±")


@dataclass(frozen=True)
class Vocabulary:
    """Names are in their plain spelling: `alpha`, `nu_tilde`, `Delta_mu`, `j_star`, `z_l`, `epsilon_0`, `nu'`.

    One letter may be a symbol, a sequence and a function at once, as in p and p_k. The most specific reading wins:
    a whole name (z_0), then a sequence with its index, then a function with its bracket, then a symbol.
    """

    symbols: frozenset[str] = frozenset()
    #: Stems with a trailing underscore. With "y_", y_{k+1} reads as apply("y_", k + 1).
    sequences: frozenset[str] = frozenset()
    #: name -> the symbols that its arguments default to. With {"F": ("j",)}, F and F(j) read as apply("F", j).
    #: An empty tuple means that the bracket is needed.
    functions: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    #: Symbols and sequences after which one of `marks` in brackets only marks a dependence, as in E_k(s).
    marked: frozenset[str] = frozenset()
    marks: frozenset[str] = frozenset({"s"})
    #: name as written -> the name that it stands for.
    aliases: Mapping[str, str] = field(default_factory=dict)
    #: Whether any other name is a new real symbol, as in the `algebra` case, rather than an error.
    open: bool = False
    #: Whether hatted operators, bras and kets are read.
    operators: bool = False
    #: Symbols that stand for formulas, and so may depend on the variable of a derivative. Marked ones count too.
    derived: frozenset[str] = frozenset()
    #: Undeclared names that stand alone in the setting, and so are numbers.
    numbers: frozenset[str] = frozenset()
    #: Undeclared names that the setting has only before brackets. They were read as factors, and a formula must bear
    #: that out, or else gets the error.
    presumed: Mapping[str, NotationError] = field(default_factory=dict)
    #: Symbols that the setting declares complex.
    complex: frozenset[str] = frozenset()
    #: Whether the setting has an i that is the imaginary unit.
    imaginary: bool = False
    #: function -> a derived name that becomes a free symbol once the user's definition of that function mentions it.
    customary: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def names(self) -> frozenset[str]:
        """Everything that is declared, as it may be written."""
        return frozenset([*self.symbols, *self.sequences, *self.functions, *self.aliases])

    def meant(self, name: str) -> str:
        return self.aliases.get(name, name)


@dataclass(frozen=True)
class Formula:
    """A chain `sides[0] ops[0] sides[1] ...`, and the conditions written after it.

    An op is one of = != < <= > >=, or ":=" (also for \\equiv), or "=:". `spans` says where each side stands in `text`.
    """

    text: str
    sides: tuple[Expr, ...]
    ops: tuple[str, ...]
    spans: tuple[tuple[int, int], ...]
    conditions: tuple[Relation, ...] = ()

    @property
    def links(self) -> list[Relation]:
        """Each two neighbouring sides, in the order written. A definition is an equation."""
        return [Relation(self.sides[n], "=" if ":" in op else op, self.sides[n + 1]) for n, op in enumerate(self.ops)]
