"""What we say of the authors' paper is complete, and no harsher than it has to be."""

import pytest

from proofs_checks import claims

ERRATA = {claim.id.removesuffix(".printed"): claim for claim in claims() if claim.corrected_by}


def test_every_erratum_says_what_is_wrong():
    assert [name for name, claim in ERRATA.items() if not claim.title] == []


def test_no_formula_of_ours_is_shown_as_printed():
    """A checked formula is a special case or an extract, and a gap's statement is our wording."""
    ours = [claim for claim in ERRATA.values() if claim.cited is None or claim.severity == "gap"]
    assert [claim.id for claim in ours if not claim.printed] == []


def test_a_wrong_result_is_refuted_by_computation():
    assert [claim.id for claim in ERRATA.values() if claim.severity == "result" and claim.cited] == []


@pytest.mark.parametrize(
    ("name", "severity"),
    [
        ("linear.lemma", "result"),
        ("volterra.stirling", "typo"),
        ("tau.last-step", "note"),
        ("linear.supremum-term", "gap"),
        ("weighted.order-range", "gap"),
        ("schauder.intervals", "note"),
    ],
)
def test_severities(name, severity):
    assert ERRATA[name].severity == severity
