"""Errors that a claim with a loose bound would let through."""

from dataclasses import replace

import pytest
import sympy as sp
from flint import fmpq

import tl_exact as tl
from proofs_checks import claims
from proofs_checks.makogin_mishura.section_6 import norms

CLAIMS = {claim.id: claim for claim in claims()}


@pytest.mark.parametrize("factor", ["11/10", "1001/1000"])
def test_the_tail_of_theorem_4_1_notices_a_factor(factor):
    claim = CLAIMS["weighted.tail"]
    (goal,) = claim.statement
    wrong = goal.left.replace(lambda part: isinstance(part, sp.Sum), lambda part: sp.Rational(factor) * part)
    assert wrong != goal.left
    assert tl.verify(replace(claim, statement=wrong <= goal.right, expect="refuted"))[0].verdict == "refuted"


@pytest.mark.parametrize("error", [fmpq(1), fmpq(1, 1000)])
def test_the_rate_of_lemma_6_4_notices_a_constant_error(error, monkeypatch):
    exact = norms.guaranteed
    monkeypatch.setattr(norms, "guaranteed", lambda value: exact(value) + error)
    monkeypatch.setattr(norms, "_cusp_sizes", norms._cusp_sizes.__wrapped__)
    assert tl.verify(replace(CLAIMS["linear.norm-rate"], expect="refuted"))[0].verdict == "refuted"


def test_the_uniform_bound_of_theorem_5_1_is_tested_near_the_edge_of_its_range():
    (result,) = tl.verify("stieltjes.uniform-bound")
    assert result and all(sp.Rational(result.search.ranges[H][0].strip("~")) <= 0.2 for H in ("H1", "H2"))
