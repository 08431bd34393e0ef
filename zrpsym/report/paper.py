"""The report on the paper, and the errata for its authors."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from zrpsym import __version__
from zrpsym.report import compose
from zrpsym.report.document import Block, Document, Figure, Heading, Index, Paragraph, Picture
from zrpsym.report.gallery import PLATES
from zrpsym.report.ledger import Ledger, anchor, verdicts
from zrpsym.report.narrative import derivation
from zrpsym.report.text import Span, Text, counted, prose, text
from zrpsym.verdict.record import Results

EQUATIONS = 124
TITLE = "Density profiles, dynamics, and condensation in the ZRP conditioned on an atypical current"
AUTHORS = "O. Hirschberg, D. Mukamel and G. M. Schütz"
CITATION = f"{AUTHORS}, “{TITLE}”, arXiv:1506.07770"
#: Titles for the sections that hold others, or that several derivation files share.
TITLES = {
    "1": "The results",
    "2": "The model, and conditioning on a current",
    "2.1": "The generator and its stationary state",
    "3": "The exact solution",
    "3.1": "The left eigenvector",
    "3.2": "The right eigenvector",
    "3.3": "The effective dynamics",
    "3.4": "Examples",
    "3.4.3": "Symmetric hopping",
    "3.6": "The thermodynamic limit",
    "3.7": "Time-reversed effective dynamics",
    "4": "Macroscopic fluctuation theory",
    "4.3": "The optimal profile",
    "4.4": "The rate function and the s-ensemble",
    "4.5": "The two theories compared",
}


def report(
    ledger: Ledger, pictures: Mapping[str, Picture], numbers: Sequence[Block], graph: Picture | None
) -> Document:
    """`numbers` are the chapters of numerical tables."""
    worked = _derivation(ledger, pictures)
    second = [n for n, block in enumerate(worked) if isinstance(block, Heading) and block.level == 1][1]
    blocks = (
        *worked[:second],
        *compose.opening(ledger, new_page=True),
        *worked[second:],
        *compose.corrections(ledger),
        *compose.verdict(ledger),
        *compose.dependency_graph(graph, len(PLATES) + 1),
        *numbers,
        *compose.methods(ledger),
        compose.heading(1, "Index of equations"),
        *_index(ledger),
    )
    abstract = (
        "We derive the theory from the hopping rules and from the macroscopic action, step by step, and compare each "
        f"formula of the paper with what comes out. There are {compose.summary(ledger.results)}. {_findings(ledger)} "
        "Sections 2 to 4 keep the paper’s numbers, and can be read without it."
    )
    title = "The zero-range process at an atypical current"
    return Document(text(title), text(f"A checked derivation of {CITATION}"), prose(abstract), blocks, ledger.counts)


def figures(pictures: Mapping[str, Picture]) -> dict[str, Figure]:
    return {p.name: Figure(n, pictures[p.name], prose(p.caption)) for n, p in enumerate(PLATES, 1)}


def _derivation(ledger: Ledger, pictures: Mapping[str, Picture]) -> list[Block]:
    placed: dict[str, dict[int, list[Figure]]] = {}
    for plate, figure in zip(PLATES, figures(pictures).values(), strict=True):
        placed.setdefault(plate.section, {}).setdefault(plate.after, []).append(figure)
    sections = ledger.results.sections
    beyond = {section.number.partition(".")[0]: "Beyond the paper" for section in sections if section.beyond}
    return list(derivation(ledger, TITLES | beyond, placed))


def errata(ledger: Ledger) -> Document:
    covered = sum(number in ledger.by_equation for number in range(1, EQUATIONS + 1))
    own = Results(tuple(result for result in ledger.results.claims if not result.beyond))
    abstract = (
        f"We have rederived the results of this paper with the proof checker zrpsym {__version__}, and compared them "
        f"with {'all ' * (covered == EQUATIONS)}{covered} numbered equations and with the formulas in the text. With "
        f"the steps between them, that makes {compose.summary(own)}. {_findings(ledger)}"
    )
    introduction = (
        "Numbers refer to the arXiv source; other versions may differ. Each formula below is given as printed and as "
        "corrected, with the difference marked. Of a chain of equalities, only the link that fails is shown. Each "
        "counterexample is a point with rational parameters, at which the paper’s symbols have the values that follow "
        "from the model. Each correction is proved by exact algebra, in the setting that is stated. "
        "`zrpsym show` followed by an equation’s number repeats the check."
    )
    blocks = (Paragraph(prose(introduction)), *compose.errata(ledger, 1))
    return Document(text("Corrections"), text(f"For {CITATION}"), prose(abstract), blocks)


def _findings(ledger: Ledger) -> str:
    groups = {title: len(members) for title, members in compose.refutations(ledger).items()}
    return (
        f"The refuted ones amount to {counted(groups.get('Errata', 0), 'erratum', 'errata')} and "
        f"{counted(groups.get('Slips of notation', 0), 'slip')} of notation."
    )


def _index(ledger: Ledger) -> Iterator[Block]:
    def line(number: int) -> tuple[Text, Text, Text]:
        links = [link for claim in ledger.by_equation.get(number, ()) for link in claim]
        if not links:
            return text(f"({number})"), text("no record"), ()
        found = verdicts(links)
        shown = (
            "refuted" if "refuted" in found else next((v for v in found if v in ("undecided", "unchecked")), found[0])
        )
        share = f" {sum(link.verdict == shown for link in links)}/{len(links)}" * (shown != found[0])
        section = Span("link", f"§{links[0].section}", anchor("section", str(links[0].section)))
        key = Span("link", f"({number})", anchor("eq", str(number)))
        return text(key), text(Span("verdict", shown), share), text(section)

    yield Paragraph(
        prose(
            "Every numbered equation of the paper, with its verdict and its section. "
            "Where only some of an equation’s claims fail, the fraction says how many."
        )
    )
    yield Index(tuple(map(line, range(1, EQUATIONS + 1))))
