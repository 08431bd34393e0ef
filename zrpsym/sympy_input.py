"""Users' SymPy objects as text in the notation, so that they take the same way as whatever is typed.

Nothing is evaluated on the way. SymPy is imported only by a program that has made such an object.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from typing import Any

from zrpsym import limits
from zrpsym.algebra.signals import Stuck
from zrpsym.errors import ZrpsymError
from zrpsym.syntax.matrices import matrix
from zrpsym.syntax.reader import read_expression, read_name
from zrpsym.syntax.setting import Setting
from zrpsym.syntax.vocabulary import Vocabulary
from zrpsym.syntax.writer import plain
from zrpsym.terms import expr as terms
from zrpsym.terms.domain import Relation, relation
from zrpsym.terms.expr import Applied, Expr, Symbol, apply, number, symbol, when
from zrpsym.terms.functions import Hyp2F1
from zrpsym.terms.trees import substitute
from zrpsym.theories import scope_of

#: Text, or a SymPy expression or relation.
Written = Any
_SIGNS = {"positive": ">", "negative": "<", "zero": "=", "nonnegative": ">=", "nonpositive": "<=", "nonzero": "!="}
#: Functions that the reader spells out in others.
_SPELT_OUT = frozenset(["binomial", "factorial", "sec", "csc", "cot", "sech", "csch"])
_RANGED = {"Sum": terms.Sum, "Product": terms.Product, "Integral": terms.Integral}


def is_sympy(item: object) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(item, (sympy.Basic, sympy.MatrixBase))


def as_text(formula: Written, setting: Setting, **changes: Any) -> tuple[str, Setting]:
    """The formula as text, and the setting with the changes and with what the formula's symbols assume."""
    setting = extended(setting, **changes)
    if isinstance(formula, str):
        return formula, setting
    if not is_sympy(formula):
        raise ZrpsymError(f"a formula is text or a SymPy object, not {type(formula).__name__}")
    speller = _Speller(setting)
    return speller.text(formula), speller.setting()


def spelt(item: Any, case: str = "algebra") -> Any:
    """A SymPy object as text, for use at a point, where assumptions add nothing. Anything else is left as it is."""
    return as_text(item, Setting(case=case))[0] if is_sympy(item) else item


def extended(setting: Setting, **changes: Any) -> Setting:
    """`Setting.extended`, with SymPy objects allowed for assumptions, definitions and the scale."""
    objects: dict[str, list[Any]] = {}
    for name in ("define", "assume", "scale"):
        given = changes.get(name, ())
        is_list = isinstance(given, Iterable) and not isinstance(given, str | Mapping) and not is_sympy(given)
        items = list(given) if is_list else [given]
        if is_list and name in changes:
            changes[name] = items
        if found := [item for item in items if is_sympy(item)]:
            objects[name], changes[name] = found, "" if name == "scale" else [i for i in items if not is_sympy(i)]
    setting = setting.extended(**changes)
    if not objects:
        return setting
    speller = _Speller(setting, objects.get("define", []))
    texts = {name: [speller.text(item) for item in objects.get(name, [])] for name in ("assume", "scale")}
    return speller.setting().extended(assume=texts["assume"], scale="".join(texts["scale"]) or setting.scale)


def _vocabulary(setting: Setting) -> Vocabulary:
    return scope_of(replace(setting, assume=(), limit="", scale="")).vocabulary


def _meaningless(item: Any, why: str = "") -> ZrpsymError:
    kind, shown = type(item).__name__, str(item)
    shown = shown if len(shown) < 80 else shown[:80] + " ..."
    return ZrpsymError(f"the SymPy object {shown}{f' ({kind})' * (kind not in shown)} has no meaning here{why}")


class _Speller:
    """Spells objects, and gathers what their names have to be declared as."""

    def __init__(self, setting: Setting, definitions: list[Any] | None = None) -> None:
        import sympy

        self._sympy, self._setting, self._known = sympy, setting, _vocabulary(replace(setting, define=()))
        self._facts: dict[Relation, None] = {}
        self._atoms: dict[Expr, Any] = {}  # each name as it is used, with the object that it came from
        self._bound: dict[Any, Expr] = {}
        self._complex: dict[str, None] = {}
        self._has_parts = False  # whether a real part or the like is taken, which SymPy leaves only of complex numbers
        self._defined: set[str] = set()
        texts = [self._definition(equation) for equation in definitions or ()]
        self._setting = setting.extended(define=texts)
        if not texts:
            self._known = _vocabulary(setting)

    def text(self, item: Any) -> str:
        try:
            if isinstance(item, self._sympy.And):
                return "; ".join(map(self.text, item.args))
            self._has_parts |= item.has(self._sympy.re, self._sympy.im, self._sympy.conjugate, self._sympy.arg)
            if isinstance(item, self._sympy.Eq) and isinstance(item.rhs, self._sympy.Expr) and item.rhs.getO():
                return self._with_order(item.lhs, item.rhs.removeO(), item.rhs.getO())
            is_term = isinstance(item, self._sympy.Expr | self._sympy.MatrixBase)
            return plain(self._term(item) if is_term else self._relation(item))
        except RecursionError:
            raise limits.NESTING.error() from None

    def _with_order(self, lhs: Any, rhs: Any, order: Any) -> str:
        if len(order.variables) != 1:
            raise _meaningless(order, ": an order term is in one variable")
        lhs, rhs, size, variable, point = map(plain, map(self._term, (lhs, rhs, order.expr, *order.args[1])))
        return f"{lhs} = {rhs} + O({size}) as {variable} -> {point}"

    def setting(self) -> Setting:
        """Raises if a name would be read as something else, as a symbol called e or pq would."""
        setting = self._setting
        known = _vocabulary(setting) if self._known.open else self._known
        new = {atom: item for atom, item in self._atoms.items() if _name(atom) not in known.names | self._defined}
        if known.open:
            functions = {_name(atom): _head(atom, item) for atom, item in new.items() if isinstance(atom, Applied)}
            symbols = [atom.value for atom in new if isinstance(atom, Symbol)]
            setting = setting.extended(symbols=symbols, functions=list(functions.values()))
        known = _vocabulary(setting)
        for atom, item in self._atoms.items():
            if not _reads_back(atom, known):
                raise _meaningless(item, f": {plain(atom)} is no such name in the case {setting.case}")
        return setting.extended(assume=[*map(plain, self._facts), *(f"{name} complex" for name in self._complex)])

    def _definition(self, equation: Any) -> str:
        if not isinstance(equation, self._sympy.Eq) or not (equation.lhs.is_Symbol or self._is_call(equation.lhs)):
            raise _meaningless(equation, ": a definition is Eq(name, formula) or Eq(f(x), formula)")
        arguments = [] if equation.lhs.is_Symbol else sorted(equation.lhs.free_symbols, key=str)
        self._bound = {argument: symbol(self._spelling(argument)) for argument in arguments}
        head, body = self._term(equation.lhs), self._term(equation.rhs)
        facts = [plain(fact) for item, name in self._bound.items() for fact in _assumptions(item, name)]
        self._bound = {}
        self._defined.add(_name(head))
        return f"{plain(head)} := {plain(body)}" + f" for {', '.join(facts)}" * bool(facts)

    def _relation(self, item: Any) -> Relation:
        sympy = self._sympy
        if item is sympy.true or item is sympy.false:
            raise ZrpsymError(f"SymPy has already evaluated this relation to {item}; make it with evaluate=False")
        if isinstance(item, sympy.Contains) and item.args[1] is sympy.Integers:
            return Relation(self._term(item.args[0]), "integer")
        if not isinstance(item, sympy.Rel):
            raise _meaningless(item)
        return Relation(self._term(item.lhs), item.rel_op.replace("==", "="), self._term(item.rhs))

    def _term(self, item: Any) -> Expr:
        sympy, kind = self._sympy, type(item).__name__
        if isinstance(item, sympy.MatrixBase) and len(item):
            return matrix([[self._term(entry) for entry in row] for row in item.tolist()])
        if not isinstance(item, sympy.Expr) or item.is_commutative is False:
            raise _meaningless(item)
        if self._is_call(item):
            return self._call(item)
        if item.is_Symbol:
            return self._symbol(item)
        if item.is_Rational:
            return number(Fraction(item.p, item.q))
        if item.is_Float:  # the decimal that was typed
            return number(Fraction(repr(float(item)) if sympy.Float(float(item)) == item else str(item)))
        if item.is_Add:
            return terms.add(map(self._term, item.args))
        if item.is_Mul or item.is_Pow:
            return self._product(item.args if item.is_Mul else [item])
        if kind in _RANGED or kind in ("Limit", "Derivative", "Subs"):
            return self._binder(item)
        return self._special(item)

    def _product(self, factors: Any) -> Expr:
        above, below, negative = [], [], False
        for factor in factors:
            base, power = factor.args if factor.is_Pow else (factor, self._sympy.S.One)
            if factor.is_Rational:
                above.append(number(abs(factor.p)))
                below.append(number(factor.q))
                negative ^= factor.p < 0
            elif power.is_Rational:
                root = apply("sqrt", self._term(base)) if power.q == 2 and abs(power.p) == 1 else None
                (below if power.p < 0 else above).append(root or self._term(base) ** Fraction(abs(power.p), power.q))
            else:
                above.append(self._term(base) ** self._term(power))
        quotient = terms.mul(above) / terms.mul(below)
        return -quotient if negative else quotient

    def _special(self, item: Any) -> Expr:
        from zrpsym.search.bridge import from_sympy

        sympy, kind = self._sympy, type(item).__name__
        if item in (sympy.oo, -sympy.oo):
            return terms.INFINITY if item is sympy.oo else -terms.INFINITY
        if isinstance(item, sympy.UnevaluatedExpr):
            return self._term(item.args[0])
        if isinstance(item, sympy.Heaviside | sympy.KroneckerDelta):
            return self._term(item.rewrite(sympy.Piecewise))
        if isinstance(item, sympy.hyper) and (len(item.ap), len(item.bq)) == (2, 1):
            return Hyp2F1(*map(self._term, (*item.ap, *item.bq, item.argument)))
        if isinstance(item, sympy.Piecewise):
            return self._piecewise(item)
        if isinstance(item, sympy.Order):
            raise _meaningless(item, ": drop it with removeO()")
        parts = [self._term(argument) for argument in item.args]
        if isinstance(item, sympy.Max | sympy.Min):
            return reduce(lambda a, b: when(a - b, *((a, b) if kind == "Max" else (b, a))), parts)
        if isinstance(item, sympy.log) and len(parts) == 2:
            return apply("log", parts[0]) / apply("log", parts[1])
        if kind in _SPELT_OUT:
            return apply(kind, *parts)
        blanks = sympy.symbols(f"blank:{len(parts)}") if isinstance(item, sympy.Function) else ()
        try:  # the kernel's own table says which functions and constants there are
            pattern = from_sympy(item.func(*blanks, evaluate=False) if blanks else item)
        except Stuck:
            raise _meaningless(item) from None
        if not pattern.args:  # a constant, whose name a symbol may have taken
            self._atoms[pattern] = item
            if symbol(plain(pattern)) in self._bound.values():
                raise _meaningless(item, " beside a bound variable of the same name")
        return substitute(pattern, {blank.name: part for blank, part in zip(blanks, parts, strict=False)})

    def _piecewise(self, item: Any) -> Expr:
        *branches, (last, otherwise) = (pair.args for pair in item.args)
        if otherwise is not self._sympy.true:
            raise _meaningless(item, ": its last condition must be True")
        value = self._term(last)
        for branch, condition in reversed(branches):
            value = self._choice(condition, self._term(branch), value)
        return value

    def _choice(self, condition: Any, yes: Expr, no: Expr) -> Expr:
        if isinstance(condition, self._sympy.And):
            return reduce(lambda inner, part: self._choice(part, inner, no), condition.args, yes)
        if isinstance(condition, self._sympy.Or):
            return reduce(lambda inner, part: self._choice(part, yes, inner), condition.args, no)
        lhs, op, rhs = self._relation(condition)
        if op == "integer":
            raise _meaningless(condition)
        test = (lhs - rhs) ** 2 if op in ("=", "!=") else lhs - rhs if op in (">", "<=") else rhs - lhs
        return when(test, yes, no) if op in (">", "<", "!=") else when(test, no, yes)

    def _binder(self, item: Any) -> Expr:
        sympy = self._sympy
        if isinstance(item, sympy.Derivative):
            if not all(variable.is_Symbol and order.is_Integer for variable, order in item.variable_count):
                raise _meaningless(item, ": a derivative is taken in a symbol, a whole number of times")
            limits.NESTING.check(item.derivative_count)
            return reduce(terms.diff, map(self._term, item.variables), self._term(item.expr))
        if isinstance(item, sympy.Limit):
            body, variable, point, side = item.args
            sign = 0 if point.is_infinite else {"+": 1, "-": -1}.get(str(side), 0)
            return terms.limit(*self._under(body, variable), self._term(point), sign)
        if isinstance(item, sympy.Subs):
            if len(item.variables) > 1 or not isinstance(item.expr, sympy.Derivative):
                raise _meaningless(item, ": only a derivative can be taken at a point")
            body, variable = self._under(item.expr, item.variables[0])
            if not isinstance(body, terms.Derivative) or body.variable is not variable:
                raise _meaningless(item, ": only a derivative can be taken at a point")
            return terms.diff(body.body, variable, self._term(item.point[0]))
        *inner, (variable, *ends) = item.limits
        if len(ends) != 2:
            raise _meaningless(item, ": both ends are needed")
        body = item.func(item.function, *inner) if inner else item.function
        return _RANGED[type(item).__name__](*self._under(body, variable), *map(self._term, ends))

    def _under(self, body: Any, variable: Any) -> tuple[Expr, Expr]:
        """A body and its bound variable, whose assumptions say nothing of any free symbol."""
        outer, name = self._bound, "t" if variable.is_Dummy else self._spelling(variable)
        taken = {other.name for other in body.free_symbols} | {bound.value for bound in outer.values()}
        while variable.is_Dummy and name in taken:
            name += "'"
        self._bound = {**outer, variable: symbol(name)}
        try:
            return self._term(body), symbol(name)
        finally:
            self._bound = outer

    def _is_call(self, item: Any) -> bool:
        return isinstance(item, self._sympy.core.function.AppliedUndef | self._sympy.Indexed)

    def _call(self, item: Any) -> Expr:
        indexed = isinstance(item, self._sympy.Indexed)
        name = self._spelling(item.base if indexed else item.func)
        is_sequence = indexed or (f"{name}_" in self._known.sequences and name not in self._known.functions)
        name = name.rstrip("_") + "_" if is_sequence else name
        call = apply(name, *map(self._term, item.indices if indexed else item.args))
        self._atoms[call.with_args(a if isinstance(a, terms.Number) else terms.ONE + 1 for a in call.args)] = item
        return call

    def _symbol(self, item: Any) -> Expr:
        if item in self._bound:
            return self._bound[item]
        name = symbol(self._spelling(item))
        if name in self._bound.values():  # two symbols of one name, and only the other one is bound
            raise _meaningless(item, " beside a bound variable of the same name")
        if self._atoms.setdefault(name, item) != item and (item.is_Dummy or self._atoms[name].is_Dummy):
            raise _meaningless(item, " beside another symbol of the same name")
        self._facts.update(dict.fromkeys(_assumptions(item, name)))
        if item.is_real is None and (item.is_complex or self._has_parts) and self._known.open:
            self._complex[plain(name)] = None
        return name

    def _spelling(self, item: Any) -> str:
        try:
            return read_name(item.name)
        except ZrpsymError:
            raise _meaningless(item, ": its name is not one of the notation") from None


def _assumptions(item: Any, name: Expr) -> Iterator[Relation]:
    """A symbol that assumes nothing is real. What cannot be said in the notation is refused, and never dropped."""
    unsaid = [word for word in ("prime", "composite", "irrational", "noninteger") if getattr(item, f"is_{word}")]
    unsaid += ["algebraic"] if item.is_algebraic and not item.is_integer else []
    if unsaid or item.is_real is False:
        raise _meaningless(item, f": it is assumed to be {unsaid[0] if unsaid else 'other than real'}")
    if item.is_integer:
        yield relation(name, "integer")
    if item.is_even is not None and item.is_integer:
        yield relation(name / 2 if item.is_even else (name + 1) / 2, "integer")
    if op := next((op for word, op in _SIGNS.items() if getattr(item, f"is_{word}")), None):
        yield relation(name, ">=", 1) if item.is_integer and op == ">" else relation(name, op)


def _name(atom: Expr) -> str:
    return atom.name if isinstance(atom, Applied) else str(atom.value)


def _head(call: Applied, item: Any) -> str:
    """The declaration of an arbitrary function or sequence."""
    arguments = ", ".join(f"argument_{n}" for n in range(len(call.args)))
    head = f"{call.name}n" if call.name.endswith("_") else f"{call.name}({arguments})"
    return head + " > 0" * bool(item.is_positive)


def _reads_back(atom: Expr, known: Vocabulary) -> bool:
    """A symbol may also stand for a function at its usual argument, or be a sequence with its index."""
    try:
        found = read_expression(plain(atom), known)
    except ZrpsymError:
        return False
    return found is atom or (isinstance(atom, Symbol) and isinstance(found, Applied))
