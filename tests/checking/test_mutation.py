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


def test_a_bound_is_pushed_past_sharp():
    assert outcomes("t*(1 - t) <= 1/4", "0 <= t <= 1")["bound past sharp"] == "caught"
    assert outcomes("-exp(t) < 0", "0 <= t <= 1")["bound past sharp"] == "caught"


def test_a_change_that_changes_nothing_is_listed_apart():
    found = outcomes("floor(t/(n + 2)) == 0", "n integer, n >= 0, 0 < t < 1")
    assert found["shifted index"] == "equivalent"
    assert found["factor 1 + 1e-20"] == "caught"


def test_a_checker_that_lets_errors_through_is_exposed(monkeypatch):
    def careless(claim, effort):
        return Result(claim, "tested") if effort.seed == EFFORT.seed else check_claim(claim, effort)

    monkeypatch.setattr(mutation, "check_claim", careless)
    assert outcomes("(1 + t)^2 == 1 + 2*t + t^2", "0 < t < 1")["flipped sign"] == "escaped"
