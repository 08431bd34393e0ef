"""Statements on one line each: the verdict, the formula, and after each `;  ` a definition, a case or an assumption."""

from zrpsym.claims.claim import Claim
from zrpsym.claims.judge import judge
from zrpsym.errors import ZrpsymError
from zrpsym.syntax.setting import Setting


def table(text):
    return [tuple(line.split(maxsplit=1)) for line in text.strip().splitlines()]


def results(line):
    formula, *entries = line.split(";  ")
    fields = {"case": "algebra", "define": [], "assume": []}
    for entry in entries:
        word, _, rest = entry.partition(" ")
        if word in ("case", "limit"):
            fields[word] = rest
        else:
            fields["define" if ":=" in entry else "assume"].append(entry)
    return judge(Claim("line", formula, Setting().extended(**fields), repair=False))


def verdict(line):
    try:
        (found,) = {result.verdict for result in results(line)}
    except ZrpsymError:
        return "refused"
    return found
