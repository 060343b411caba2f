"""tl-exact against the naive evaluator, on random formulas and statements."""

import re
from collections import Counter

import pytest

import tl_exact as tl
from tl_exact.parsing.names import FORMS, PARAMETERS
from tl_exact.symbolic.words import WORDS

from . import comparison, formulas, naive, theorems
from .comparison import COMPARED, FAMILIES, FAULTS, WAYS, compare_value, compare_verdict
from .statements import Statement
from .supervisor import outcomes


def assert_agreement(seeds, families, least_share):
    cases = list(outcomes(seeds, families))
    assert not [case for case in cases if case["kind"] in FAULTS]
    counts = Counter(case["kind"] for case in cases)
    assert sum(counts[kind] for kind in COMPARED) >= least_share * len(seeds), counts


def test_formulas_without_quadrature():
    assert_agreement(range(300), ["pointwise", "sums"], 0.8)


@pytest.mark.parametrize("family", sorted(set(FAMILIES) - {"pointwise", "sums"}))
def test_each_other_family(family):
    assert_agreement(range(12), [family], 1 / 12)


@pytest.mark.deep
@pytest.mark.parametrize("first", range(0, 100_000, 5000))
def test_a_hundred_thousand_cases(first):
    assert_agreement(range(first, first + 5000), list(FAMILIES), 0.8)


def test_every_declared_name_is_drawn():
    tables = [table for name, table in vars(formulas).items() if name.isupper()]
    drawn = set(re.findall(r"(\w+)\(", " ".join([*tables, *theorems.KINDS.values()])))
    assert {*PARAMETERS, *FORMS, *WORDS} - drawn <= {"Rational", "RisingFactorial"}


@pytest.mark.parametrize("way", WAYS)
def test_a_wrong_digit_is_noticed(way, monkeypatch, patient):
    text = "rl_integral(t, 1/2) + floor(t)"
    assert compare_value(text, "3/2", way).kind == "same value"
    monkeypatch.setitem(naive.FUNCTIONS, "floor", lambda x: naive.value("1 + 1e-10"))
    assert compare_value(text, "3/2", way).kind == "disagreement"


@pytest.mark.parametrize("relation", ["x^2 > 0", "x/x == 1", "sin(x) == sin(x) + 1e-30", "x < 1e9"])
def test_a_false_proof_is_noticed(relation, monkeypatch, patient):
    monkeypatch.setattr(comparison, "_verdict", lambda *_: tl.Result(None, "proved"))
    monkeypatch.setattr(comparison, "_MOST_POINTS", 100)
    assert compare_verdict(Statement(relation, ["x >= 0"])).kind == "disagreement"


def test_a_false_refutation_is_noticed(monkeypatch, patient):
    refutation = tl.check("x^2 < x", "x > 0")
    monkeypatch.setattr(comparison, "_verdict", lambda *_: refutation)
    assert compare_verdict(Statement("x^2 >= 0", ["x > 0"])).kind == "disagreement"
