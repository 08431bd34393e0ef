"""The page that `audit --html` writes."""

import re
from html.parser import HTMLParser

import pytest

from zrpsym import audit
from zrpsym.report.referee import referee_page

NOTE = (
    r"""\documentclass{article}\title{Rings <b>and</b> discs}\begin{document}\section{Areas}
\begin{equation} A = (R + w)^2 - R^2 \end{equation} which simplifies to
\begin{equation} A = w (2R - w). \end{equation}
% zrpsym: skip <img src=x> $\text{<script>a</script>}$
\[ \text{<script>alert(1)</script>} = \href{javascript:a}{b} \]
\[ \text{<b>x</b>} = \text{<i>y</i>} \]
\[ \frac{"""
    + "a + " * 40
    + r"""a}{41} - a = 0 \]
\end{document}"""
)


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    (path := tmp_path_factory.mktemp("audit") / "note.tex").write_text(NOTE)
    return referee_page(audit(path), path.name)


def test_each_equation_has_its_verdict_its_grounds_and_its_repair(page):
    claims = re.findall(r'(?s)<article class="claim" id="(.*?)" data-verdict="(\w+)">(.*?)</article>', page)
    assert [verdict for _, verdict, _ in claims] == ["definition", "refuted", "unchecked", "unchecked", "proved"]
    assert f'<a href="#{claims[0][0]}">Eq. (1)</a>' in claims[1][2]
    repair = re.search(r'(?s)class="repair">(<math.*?</math>)', claims[1][2])[1]
    assert re.sub("<.*?>|[^A-Za-z0-9+=−]", "", repair) == "A=w2R+w"


def test_the_manuscripts_text_stays_text(page):
    tags = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(page)
    assert {"script", "img", "i"}.isdisjoint(tag for tag, _ in tags)
    assert [attributes for tag, attributes in tags if tag == "b"] == [{"class": "refuted"}]
    assert all(attributes.get("href", "#").startswith("#") for _, attributes in tags)


def test_in_a_browser(page, browse, tmp_path):
    (path := tmp_path / "audit.html").write_text(page, "utf-8")
    found = browse(
        path,
        """const shown = () => all(".claim").filter(claim => claim.offsetHeight).map(claim => claim.dataset.verdict);
        const before = shown().length, height = all("[data-verdict=refuted] math")[0].getBoundingClientRect().height;
        const overflow = page.documentElement.scrollWidth - page.documentElement.clientWidth;
        page.getElementById("show-unchecked").click();
        const dangling = all("a").filter(a => !page.getElementById(a.hash.slice(1))).length;
        return {before, after: shown(), typeset: height > 10, overflow, dangling}""",
    )
    after = ["definition", "refuted", "proved"]
    assert found == {"before": 5, "after": after, "typeset": True, "overflow": 0, "dangling": 0}
