"""The ways in which a step of the kernel declines to go on. None of them leaves the kernel as a proof."""

from __future__ import annotations

from zrpsym.terms.expr import Expr


class Stuck(Exception):
    """No rule applies. "{}" in the reason stands for the subject."""

    def __init__(self, reason: str, subject: Expr | None = None) -> None:
        super().__init__(reason, subject)
        self.reason, self.subject = reason, subject


class NotReal(Stuck):
    """A root, power or logarithm is taken outside its real domain."""

    def __init__(self, subject: Expr) -> None:
        super().__init__("{} is not real on the whole domain; narrow the domain with an assumption", subject)


class Singular(Stuck):
    """A divisor, or the argument of a logarithm, is zero."""

    def __init__(self, subject: Expr) -> None:
        super().__init__("{} is zero, so the formula is undefined", subject)


class NeedSign(Stuck):
    """A rule waits for the sign of the subject, which may be any of `possible`. Unless `exactly`, its side will do."""

    def __init__(self, subject: Expr, possible: int, exactly: bool) -> None:
        super().__init__("the sign of {} could not be settled", subject)
        self.pivot, self.possible, self.exactly = subject, possible, exactly


class Exceptional(NeedSign):
    """The normal form of a function divides by `divisor`, although the function may have a value where that is zero.

    The pivot is real, and zero at the same points.
    """

    def __init__(self, pivot: Expr, possible: int, divisor: Expr) -> None:
        super().__init__(pivot, possible, exactly=True)
        self.divisor = divisor


class Contradiction(Exception):
    """The facts in force hold at no point."""


class Restart(Exception):
    """The layout of the generators has changed, so the expressions must be converted again."""
