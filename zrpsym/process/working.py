"""The working of a derivation, as the solver records it."""

from __future__ import annotations

from typing import NamedTuple

from zrpsym.terms.domain import Relation

#: The sentence of a step that only goes on with the one before.
LIKEWISE = "Likewise."
#: How the sentence begins of a step that only repeats what is known of a name.
RECALL = "Recall "


class Step(NamedTuple):
    """One line of working. The solver only records it; whoever shows it has it proved like any other claim.

    `sentence` is prose, with any mathematics as LaTeX between dollar signs. `equation` and `conditions` are in the
    names that users write, such as y_k and C. `dummies` are the real symbols that the step brings in for itself, such
    as the variable of a characteristic polynomial, and `arbitrary` the sequences ("y_k") that it leaves unsolved.
    """

    sentence: str
    equation: Relation
    conditions: tuple[Relation, ...] = ()
    dummies: tuple[str, ...] = ()
    arbitrary: tuple[str, ...] = ()
