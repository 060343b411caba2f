import sympy as sp
from flint import fmpq

from tl_exact.precise import entries
from tl_exact.precise.entries import entry_of
from tl_exact.precise.evaluator import Scope

x = sp.Symbol("x")


def plus(number):
    """A new object at each call, which SymPy's cache would not give."""
    return sp.Add._from_args((sp.Integer(number), x))


def test_only_equal_expressions_share_an_entry():
    first, second = plus(1), plus(1)
    assert first is not second
    assert entry_of(first) is entry_of(second)
    assert entry_of(first) is not entry_of(plus(2))


def test_values_and_steps_do_not_depend_on_what_is_remembered(monkeypatch):
    def steps():
        scope = Scope({"x": fmpq(1, 3)})
        for number in [*range(1, 200)] * 2:
            assert scope.value(plus(number)) == number + fmpq(1, 3)
        return scope.policy.steps.spent

    usual = steps()
    monkeypatch.setattr(entries, "_MOST_REMEMBERED", 2)
    assert steps() == usual == 2 * 199 + 1
