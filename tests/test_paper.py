"""Each claim of the paper is a test."""

import pytest

import tl_exact as tl
from proofs_checks import claims
from tl_exact.reports.terminal import in_full


@pytest.mark.parametrize("claim", claims(), ids=lambda claim: claim.id)
def test_claim(claim, pytestconfig):
    (result,) = tl.verify(claim, deep=pytestconfig.getoption("--deep"))
    assert result.as_expected, "\n".join(in_full(result))
