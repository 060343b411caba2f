import pytest

import tl_exact as tl
from tl_exact.checking import mutation
from tl_exact.checking.checker import Effort, check_claim
from tl_exact.checking.results import Result

EFFORT = Effort(examples=20)


def outcomes(statement, where):
    result = check_claim(tl.Claim("trial", statement, where), EFFORT)
    return {mutant.kind: mutant.outcome for mutant in mutation.mutants_of(result, EFFORT)}


def test_every_kind_of_error_in_an_identity_is_caught():
    found = outcomes("(n + t)^2 == n^2 + 2*n*t + t^2", "n integer, 0 <= n <= 9, 0 < t < 1")
    kinds = ("factor 1 + 1e-20", "flipped sign", "shifted index", "changed exponent")
    assert found == dict.fromkeys(kinds, "caught")


def test_fine_errors_are_planted_beside_coarse_ones():
    found = outcomes("t*exp(-t) <= 1/2", "0 < t < 9")
    assert found["bound past sharp"] == found["bound just past sharp"] == "caught"
    assert outcomes("t^a == exp(a*log(t))", "0 < a < 1, t == 3")["exponent times 7/8"] == "caught"


def test_errors_that_show_only_far_out_are_caught():
    assert outcomes("Sum(2*k - 1, (k, 1, n)) == n^2", "n positive integer")["wrong from 50 on"] == "caught"
    assert outcomes("Sum(1/k^2, (k, 1, n)) <= 2", "n positive integer")["slowly growing factor"] == "caught"
    assert outcomes("atan(x) <= 2", "x > 1")["slowly growing factor"] == "caught"


@pytest.mark.parametrize(("verdict", "outcome"), [("undecided", "undecided"), ("tested", "unsettled")])
def test_only_a_counterexample_catches_and_only_a_proof_clears(monkeypatch, verdict, outcome):
    monkeypatch.setattr(mutation, "check_claim", lambda claim, effort: Result(claim, verdict))
    found = outcomes("(n + 1)^2 == n^2 + 2*n + 1", "n positive integer")
    assert found["flipped sign"] == outcome
    assert found["wrong from 50 on"] == ("escaped" if verdict == "tested" else "undecided")


def test_a_bound_is_pushed_past_sharp():
    assert outcomes("t*(1 - t) <= 1/4", "0 <= t <= 1")["bound past sharp"] == "caught"
    assert outcomes("-exp(t) < 0", "0 <= t <= 1")["bound past sharp"] == "caught"


def test_a_change_that_changes_nothing_is_listed_apart():
    found = outcomes("Min(t, n + 1) == t", "n integer, n >= 0, 0 < t < 1")
    assert found["shifted index"] == "equivalent"
    assert found["factor 1 + 1e-20"] == "caught"


def test_a_checker_that_lets_errors_through_is_exposed(monkeypatch):
    def careless(claim, effort):
        return Result(claim, "tested") if effort.seed == EFFORT.seed else check_claim(claim, effort)

    monkeypatch.setattr(mutation, "check_claim", careless)
    assert outcomes("(1 + t)^2 == 1 + 2*t + t^2", "0 < t < 1")["flipped sign"] == "escaped"


def test_a_divergent_series_is_cut_short():
    assert outcomes("Sum(k^-a, (k, 1, oo)) == oo", "0 < a < 1")["ends at 10"] == "caught"
