"""docs/errata.md says what the claims say."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

import tl_exact as tl
from tl_exact.checking.claim import is_erratum
from tl_exact.checking.suites import installed_claims
from tl_exact.errors import UndecidedError
from tl_exact.reports.markdown import markdown_errata

PAGE = Path(__file__).parents[2] / "docs" / "errata.md"
STALE = "docs/errata.md is stale; run make errata"


def test_the_page_is_current():
    """Each erratum is checked at the page's own point, as another release of Hypothesis may find another."""
    page = PAGE.read_text(encoding="utf-8")
    found = re.findall(r"`at ([^`]*): left side [^`]*`\. Replay: `tl-exact verify (\S+)`", page)
    points = {name: dict(re.findall(r"(\w+) = (.+?)(?:, (?=\w+ = )|$)", point)) for point, name in found}
    errata = [
        replace(claim, cases=[points[claim.id]]) if claim.id in points and not claim.cases else claim
        for claim in filter(is_erratum, installed_claims())
    ]
    results = [
        replace(result, claim=claim)
        for result, claim in zip(tl.verify(*errata), filter(is_erratum, installed_claims()), strict=True)
    ]
    assert [result.claim.id for result in results if not result.as_expected] == [], STALE
    assert markdown_errata(results) == page, STALE


def test_an_erratum_that_is_not_refuted_is_never_published():
    results = tl.verify(tl.Claim("true", "t < 2", "0 < t < 1", corrected_by="other"))
    with pytest.raises(UndecidedError, match="not refuted: true"):
        markdown_errata(results)


def test_text_stays_text():
    text = r"# 2*a*b, c_1 and d_ <b> $x$ [1](2) `e` \f &amp;"
    page = markdown_errata(tl.verify(tl.Claim("slip", "words", text=text, cited="why", corrected_by="other")))
    paragraphs = [token.children for token in MarkdownIt().parse(page) if token.type == "inline"]
    assert [("text", text)] in [[(child.type, child.content) for child in part] for part in paragraphs]
