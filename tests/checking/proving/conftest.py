import pytest

import tl_exact as tl
from tl_exact.checking.claim import statement_of
from tl_exact.checking.proving import prover, witnesses
from tl_exact.checking.results import Proof

_QUICK_STEPS = 12_000


def _proof_of(relation, where=(), *hints):
    found = prover.prove(statement_of(tl.Claim("trial", relation, where, proof=hints)))
    return "\n".join((*found.steps, *found.rules)) if isinstance(found, Proof) else None


@pytest.fixture
def proof_of():
    """The prover's account of its proof, or None."""
    return _proof_of


@pytest.fixture
def refuses(request):
    """No float shortcut keeps a false statement from the tactics. A quick run gives it fewer steps."""

    def check(relation, where=(), *hints):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(witnesses, "points_of", lambda case: [])
            patch.setattr(prover, "prove", prover.prove.__wrapped__)
            if not request.config.getoption("--deep"):
                patch.setattr(prover, "_STEPS", _QUICK_STEPS)
                patch.setattr(prover, "_HINTED_FACTOR", 1)
            proof = _proof_of(relation, where, *hints)
        assert proof is None, f"false, yet proved: {relation} where {where}\n{proof}"

    return check


@pytest.fixture
def separates(refuses):
    """Each [[true|false]] in a row marks a near miss. They are tried one at a time."""

    def check(row, *hints, by=""):
        start, *marks = row.split("[[")
        choices = [(*choice.split("|"), rest) for choice, rest in (mark.split("]]") for mark in marks)]

        def statement(wrong=None):
            text = start + "".join(each[i == wrong] + each[2] for i, each in enumerate(choices))
            relation, *where = text.split(" where ")
            return relation, where

        proof = _proof_of(*statement(), *hints)
        assert proof is not None, f"not proved: {statement()}"
        assert by in proof, proof
        assert choices
        for wrong in range(len(choices)):
            refuses(*statement(wrong), *hints)

    return check
