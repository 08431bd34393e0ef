"""The running text between formulas, in sentences and paragraphs."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

_ABBREVIATION = re.compile(r"\b(Eqs?|Eqns?|Refs?|Figs?|Sec|App|cf|al|i\.e|e\.g|resp|vs)\.$", re.IGNORECASE)
#: What stands for a formula among the words.
FORMULA = "§"


@dataclass
class Sentence:
    """It runs on through a display, unless a capital follows that."""

    number: int
    paragraph: int
    words: list[str] = field(default_factory=list)
    cited: list[str] = field(default_factory=list)  # the labels that it refers to


class Prose:
    def __init__(self) -> None:
        self.sentences = [Sentence(0, 0)]
        self.start = 0  # of the words since the last display
        self._is_in_word = False

    @property
    def sentence(self) -> Sentence:
        return self.sentences[-1]

    def add(self, text: str) -> None:
        words = self.sentence.words
        if self._is_in_word and words:
            words[-1] += text
        elif self.start and self.start == len(words) and text[0].isupper():
            self.end_sentence()
            self.sentence.words.append(text)
        else:
            words.append(text)
        self._is_in_word = True

    def space(self) -> None:
        last = "".join(self.sentence.words[-1:]) if self._is_in_word else ""
        self._is_in_word = False
        if last.endswith((".", "?", ".)")) and not _ABBREVIATION.search(last):
            self.end_sentence()

    def formula(self, inline: bool) -> None:
        self.sentence.words.append(FORMULA)
        self.start, self._is_in_word = self.start if inline else len(self.sentence.words), False

    def end_sentence(self, new_paragraph: bool = False) -> None:
        self.sentences.append(Sentence(len(self.sentences), self.sentence.paragraph + new_paragraph))
        self.start, self._is_in_word = 0, False
