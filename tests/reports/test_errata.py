"""Grouping, order and labels of errata, and the lines on what is established, in every form of report."""

import json
from dataclasses import replace

import pytest

import tl_exact as tl
from tl_exact.checking.checker import Effort
from tl_exact.checking.results import Certificate, report_json
from tl_exact.reports import terminal
from tl_exact.reports.errata import errata_of
from tl_exact.reports.html import html_report
from tl_exact.reports.latex import latex_errata
from tl_exact.reports.markdown import markdown_errata
from tl_exact.reports.standing import standings


def wrong(name, **fields):
    return tl.Claim(name, "t > 1", "0 < t < 1", corrected_by="square", title=f"{name} is off", **fields)


CLAIMS = [
    tl.Claim("square", "t^2 < t", "0 < t < 1", source="Lemma 1"),
    tl.Claim("cube", "t^3 < t", "0 < t < 1", source="Lemma 12, proof", expect="proved"),
    tl.Claim("limit", "It converges.", cited="By a theorem.", source="Lemma 3"),
    wrong("slip", severity="typo", printed="a | b & c", source="Lemma 1"),
    wrong("entry", part_of="system", printed="the entry"),
    tl.Claim("step", "L is fixed.", cited="Why?", corrected_by="square", severity="gap", printed="x <= L"),
    wrong("other"),
    wrong("system", printed="the system", source="Lemma 12"),
]
RESULTS = {"Lemma 1, for t < 1": ["square"], "Lemma 12": [], "Lemma 3": ["limit"], "Lemma 4": []}


@pytest.fixture(scope="module")
def results():
    return tl.verify(
        *tl.suite("On powers", {"One": CLAIMS}, citation="Ibid.", results=RESULTS, lead_with=["system"])
    )


def ids(errata):
    return [[result.claim.id for result in erratum.results] for erratum in errata]


def test_one_entry_for_one_cause_and_the_gravest_first(results):
    assert ids(errata_of(results)) == [["system", "entry"], ["other"], ["step"], ["slip"]]
    assert ids(errata_of(results[:-1])) == [["entry"], ["other"], ["step"], ["slip"]]


def test_the_json_has_a_severity_only_for_an_erratum(results):
    severities = [claim["severity"] for claim in json.loads(json.dumps(report_json(results)))["claims"]]
    assert severities == [None, None, None, "typo", "result", "gap", "result", "result"]


def test_an_erratum_without_its_correction_is_a_plain_claim():
    (result,) = tl.verify(replace(wrong("entry", part_of="system"), corrected_by=None))
    assert (result.verdict, result.as_expected, result.claim.severity) == ("refuted", False, None)


def test_what_is_established_follows_the_verdicts(results):
    assert list(standings(results)) == [
        ("Lemma 1, for t < 1", "proved", "1 typo"),
        ("Lemma 12", "in part: 1 proved", "1 wrong result"),
        ("Lemma 3", "argued in words", ""),
    ]
    for verdict, line in [
        ("tested", "tested, not proved"),
        ("refuted", "not established: square is refuted"),
    ]:
        assert next(standings([replace(results[0], verdict=verdict)])).established == line
    assert next(standings(results[1:])).established == "not checked in this run"


def test_half_of_a_result_does_not_establish_it():
    claims = tl.suite("On powers", {"One": CLAIMS[:2]}, results={"Lemma 1": ["square", "cube"]})
    assert [line.established for line in standings(tl.verify(claims[0]))] == ["in part: 1 proved"]


def test_a_line_names_what_it_takes_for_granted():
    square = replace(CLAIMS[0], rests_on=["cube", "limit"])
    results = tl.verify(*tl.suite("T", {"One": [square, *CLAIMS[1:3]]}, results={"Lemma 1": ["square"]}))
    assert next(standings(results)).established == "proved, given limit"
    boxed = replace(results[0], verdict="certified", certificate=Certificate({"t": ("1/4", "1/2")}, 1))
    line = "certified on a box, and tested outside it, given cube and limit"
    assert next(standings([boxed])).established == line


WRITERS = {
    "terminal": lambda results: "\n".join(terminal.summary(results)),
    "html": lambda results: html_report(results, Effort(), []),
    "latex": lambda results: latex_errata(results, Effort(), []),
    "markdown": markdown_errata,
}


@pytest.mark.parametrize("form", WRITERS)
def test_every_report_has_the_same_order(results, form):
    text = WRITERS[form](results)
    parts = ["Wrong results", "system is off", "entry is off", "other is off", "Gaps", "Typos", "slip is off"]
    places = [text.index(part) for part in ["What is established"] * (form != "markdown") + parts]
    assert places == sorted(places)
    assert "2 wrong results, 1 gap, 1 typo" in text


@pytest.mark.parametrize("form", ["html", "latex", "markdown"])
def test_only_the_quotation_is_called_printed(results, form):
    text = WRITERS[form]([results[-1], results[5]])
    assert (text.count("As printed"), text.count("What we refute")) == (2, 1)
    assert text.index("As printed") < text.index("the system") < text.index("What we refute")
    assert text.index("What we find unjustified") < text.index("L is fixed.")
    assert "“On powers” (Ibid.)" in text


def test_a_typo_stays_in_its_cell(results):
    assert r"| Lemma 1 | a \| b \& c | slip is off | `slip` |" in markdown_errata(results)
    assert r"& a \textbar{} b \& c &" in latex_errata(results, Effort(), [])


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: wrong("a", severity="grave"), "one of result, gap, typo, note"),
        (lambda: tl.suite("T", {"S": [CLAIMS[0], wrong("a", part_of="square")]}), "must name an erratum"),
        (lambda: tl.suite("T", {"S": CLAIMS}, results={"Lemma 1": ["sqare"]}), "refers to sqare"),
        (lambda: tl.suite("T", {"S": ["square"]}), "must list claims or modules"),
    ],
)
def test_mistakes_are_named(build, message):
    with pytest.raises(tl.InputError, match=message):
        build()


def test_the_name_of_a_result_is_never_cut_short():
    name = "Theorem 1, corrected, for finitely many levels and positive t"
    claims = tl.suite(
        "On squares", {"One": [tl.Claim("square", "t^2 >= 0", "t real")]}, results={name: ["square"]}
    )
    assert name in WRITERS["terminal"](tl.verify(claims))
