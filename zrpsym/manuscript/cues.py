"""Words of the running text that say what a formula is meant as. They choose what to try and what to report.

No proof depends on them for more than the conditions that it lists.
"""

from __future__ import annotations

import re


def _any_of(*patterns: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![\w-])({'|'.join(patterns)})(?!\w)", re.IGNORECASE)


_INEXACT = (
    r"approximat\w+|(first|second|third|leading|lowest|linear|next|this)[ -]order|small|large|limits?|limiting",
    r"neglect\w*|ignor\w+|dropp\w+|modulo|asymptotic\w*|up to|estimate\w*|proportional|normali[sz]ation constant",
)
_CASES = r"if|iff|when|whenever|provided|unless|cases?|(for|at|as|setting|taking|putting) §"

INEXACT = _any_of(*_INEXACT)
CONSTRAINS = _any_of(
    r"constrain\w*|conditions?|solv\w+|roots?|requir\w+|impos\w+|demand\w*|assum\w+|suppos\w+|setting|set|choos\w+",
    r"equating|if|iff|when|whenever|provided|unless|such that|determined|fixed by|intersect\w*",
    *_INEXACT,
)
SINGLES_OUT = _any_of(r"if|when|provided|conditions?|equilibrium|special|requir\w+|choos\w+")
#: The text has moved to another case or model.
MOVES_ON = _any_of(
    _CASES,
    r"instead|another|other|second|new|now|model|regime|example|however|but|whereas|while|similarly|analogous\w*",
    r"likewise|generali[sz]\w+|general|replac\w+|modif\w+|correct\w*|includ\w+|for (a|an|the|two|three)|dimension\w*",
    r"rescal\w+|redefin\w+|units|normali[sz]\w+|steady|stationary|equilibrium|assum\w+|suppos\w+|choos\w+",
    *_INEXACT,
)
#: What follows is the same thing in another form.
REWRITES = _any_of(
    r"simplif\w+|rewrit\w+|(be|is|also) written|substitut\w+|equivalent\w*|expand\w*|factori[sz]\w+|rearrang\w+",
    r"that is|i\.e\.|evaluat\w+|carrying out|cancel\w*|collecting|inserting|plugging|in terms of|or(?=\W*$)",
)
SOLVES = _any_of(r"solutions?|solv\w+|integrates to|integrating")
GUESSES = _any_of(r"try|trial|ansatz|look for|seek|guess|homogeneous|steady|stationary|equilibrium|long", *_INEXACT)
POSES = _any_of(r"obeys?|governed|evolves?|(master|rate|\w+-\w+|differential|diffusion) equation|equations? of motion")
ANNOUNCES = _any_of(r"define|defining|defined (as|by)|denote|denoting|abbreviation")
INTRODUCES = _any_of(r"where|with|here|let|writ\w+|defin\w+|denot\w+|recall\w*|since|using|given by|is|are")
EXPLAINS = _any_of(r"where|with|here")
SUPPOSES = re.compile(r"\b(for|at|when|if|case|setting|taking|putting|up to|until|limit)( § and)?$", re.IGNORECASE)
CONTRASTS = _any_of(r"general\w*|otherwise|but|while|whereas|arbitrary|any|all")
TRAILING_CASE = re.compile(rf"\W*({_CASES}|for|in the)(?!\w)", re.IGNORECASE)
#: What is positive by its nature.
POSITIVE = _any_of(
    r"positive|rates?|temperatures?|mass(es)?|lengths?|widths?|radius|radii|volumes?|densit(y|ies)|frequency|fugacity",
    r"probabilit(y|ies)|variance|deviation|diffusivity|diffusion (constant|coefficient)|time|size|friction|stiffness",
)
ALL_POSITIVE = re.compile(r"\b(all|the) (\w+ )?(rates|parameters|constants) (\w+ ){0,4}positive\b", re.IGNORECASE)
SMALL = re.compile(r"\b(small|short|low|weak|early|order in|powers of)( \w+){0,2}$", re.IGNORECASE)
LARGE = re.compile(r"\b(large|long|high|strong|late)( \w+){0,2}$", re.IGNORECASE)
NEAR = _any_of(r"near|around|about|close to|vicinity")
