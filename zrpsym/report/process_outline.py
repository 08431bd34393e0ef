"""What the report on a process works out. It is a derivation like any other, and is handed out as a file too."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from zrpsym.claims.derivation import Derivation
from zrpsym.errors import ZrpsymError
from zrpsym.report.document import STAMP
from zrpsym.report.notebook import call
from zrpsym.syntax.writer import latex, plain
from zrpsym.terms.expr import When, apply, symbol
from zrpsym.verdict.record import Result, Results
from zrpsym.zrp.model import Model
from zrpsym.zrp.process_quantities import field_names, neighbours, to_neighbour

#: The name under which a report holds its copy of the process file.
COPY = "process.toml"


class Item(NamedTuple):
    """A claim, and the words that lead to it. One with `otherwise` is a question: that is said if it is not proved."""

    id: str
    formula: str
    words: str = ""
    otherwise: str = ""

    @property
    def method(self) -> str:
        return "identity" if "=" in self.formula else "derive"


class Part(NamedTuple):
    title: str
    items: list[Item]


class Outline(NamedTuple):
    """`define` fixes the lattice of a process that has no closed form without."""

    parts: list[Part]
    define: tuple[str, ...] = ()

    def sections(self, case: str) -> list[Derivation]:
        sections = []
        for number, (title, items) in enumerate(self.parts, 2):
            sections.append(section := Derivation(str(number), title, case, define=self.define))
            for item in items:
                if item.words:
                    section.say(item.words)
                getattr(section, item.method)(item.id, item.formula)
            section.items = [item if isinstance(item, str) else replace(item, repair=False) for item in section.items]
        return sections

    def source(self, results: Results) -> str:
        """The same as Python, with the questions that were answered by a proof."""
        kept, lines = {result.id for result in results.claims}, [f"# {STAMP}", "from zrpsym import Derivation"]
        for number, (title, items) in enumerate(self.parts, 2):
            setting = {"process": COPY} | ({"define": list(self.define)} if self.define else {})
            lines += ["", "section = " + call("Derivation", str(number), title, **setting)]
            lines += [call(f"section.{item.method}", item.id, item.formula) for item in items if item.id in kept]
        return "\n".join([*lines, ""])

    def answered(self, results: Results) -> Results:
        """With a sentence in the place of each question that was not proved."""
        answers = {item.id: item for part in self.parts for item in part.items if item.otherwise}
        open_ = {result.id: result for result in results.claims if result.id in answers and result.verdict != "proved"}
        unsaid = {" ".join(answers[id].words.split()) for id in open_}

        def shown(item: str | Result) -> Iterator[str | Result]:
            if isinstance(item, Result) and item.id in open_:
                yield _answer(answers[item.id], item)
            elif not isinstance(item, str) or item not in unsaid:
                yield item

        sections = (replace(s, items=tuple(new for item in s.items for new in shown(item))) for s in results.sections)
        return Results(tuple(result for result in results.claims if result.id not in open_), tuple(sections))


def _answer(item: Item, result: Result) -> str:
    if result.counterexample:
        point = ", ".join(f"${name.latex} = {value.latex}$" for name, value in result.counterexample.point)
        return f"{item.otherwise} does not hold: it is refuted" + f" at {point}" * bool(point) + "."
    return f"{item.otherwise} was not {'decided' if item.method == 'identity' else 'found in closed form'}."


def outline(solved: Model, define: tuple[str, ...] = ()) -> Outline:
    process = solved.process
    tilt = f"({process.fields[0]})" if process.fields else ""
    site = "k" if solved.solution("y_").generic.stretches else plain(process.length)  # the last, in a list of all
    left = [
        Item("left-vector", f"y_{{{site}}}"),
        Item("eigenvalue", "epsilon_0"),
        Item(
            "left-eigenvector",
            f"<Y| H_hat{tilt} = epsilon_0*<Y|",
            "That is the eigenvector equation, on every lattice and for any $u(n)$. The eigenvalue is the lowest one "
            "just where every $y_k$ is positive, which the conditions say.",
        ),
    ]
    right = [Item("right-vector", f"x_{{{site}}}"), Item("right-eigenvector", f"H_hat{tilt} |X> = epsilon_0*|X>")]
    parts = [
        Part("The left eigenvector, and the eigenvalue", left),
        Part("The right eigenvector", right),
        Part("The conditioned process", list(_conditioned(solved))),
        Part("What is counted", list(_counted(solved))),
    ]
    return Outline([part for part in parts if part.items], define)


def _conditioned(solved: Model) -> Iterator[Item]:
    process = solved.process
    words = (
        "The conditioned process is again a zero-range process. A hop from site $k$ to site $l$ has its tilted rate "
        "times $y_l/y_k$, and the sites are independent, with the fugacities $z_k$."
    )
    yield Item("fugacity", "z_k = x_k*y_k" if solved.value("z_").has(When) else "z_k", words)
    for name, step in neighbours(process).items():
        if any(hop.step == step for hop in process.hops):
            way = "right" if step > 0 else "left"
            rate = plain(to_neighbour(step, solved, partial(apply, "y_")))
            yield Item(
                f"rate-{way}", f"{name}k = {rate}", f"The effective rate to the {way} is", f"The rate to the {way}"
            )
    words = "It is in detailed balance: there is no net flow along any hop."
    yield Item("detailed-balance", "imbalance_k = 0", words, "Detailed balance of the conditioned process")


def _counted(solved: Model) -> Iterator[Item]:
    process, names = solved.process, dict(reversed(list(field_names(solved.process))))
    for field in process.fields:
        own, of = names[field], f"of what ${latex(symbol(field))}$ counts"
        yield Item(f"conditioned-mean-{field}", own["j"], otherwise=f"The conditioned mean {of}")
        yield Item(f"mean-{field}", own["mean"], otherwise=f"The mean {of}")
        words = r"The variance for each unit of time is the second derivative of $-\epsilon_0$ there."
        yield Item(f"variance-{field}", f"{own['cumulant']}(2)", words, f"The variance {of}")
    if process.fields and all(_defines(solved, names[field]["affinity"]) for field in process.fields):
        words = "An affinity is the logarithm of the ratio of the rates round a counted cycle, for each unit counted."
        for n, field in enumerate(process.fields):
            yield Item(f"affinity-{field}", names[field]["affinity"], words * (not n), "An affinity")
        fields = ", ".join(plain(symbol(field)) for field in process.fields)
        mirrored = ", ".join(f"-{names[field]['affinity']} - {plain(symbol(field))}" for field in process.fields)
        words = "The eigenvalue has the Gallavotti-Cohen symmetry."
        yield Item("symmetry", f"epsilon_0({fields}) = epsilon_0({mirrored})", words, "The Gallavotti-Cohen symmetry")


def _defines(solved: Model, name: str) -> bool:
    try:
        return name in solved.quantities and solved.defines(name)
    except ZrpsymError:
        return False
