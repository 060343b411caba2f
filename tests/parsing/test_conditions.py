import pytest
import sympy as sp

from tl_exact.errors import InputError
from tl_exact.parsing import parse_conditions

N_WHOLE, M_WHOLE, K_WHOLE = (f"Contains({name}, Integers)" for name in "nmk")


@pytest.mark.parametrize(
    ("text", "conditions"),
    [
        ("0 < a <= 1", ["0 < a", "a <= 1"]),
        ("a > 0 and b ≠ 1, t = 1/2; and T ≥ t", ["a > 0", "Ne(b, 1)", "Eq(t, 1/2)", "T >= t"]),
        ("0 < a < 1, 0 < b < 1", ["0 < a", "a < 1", "0 < b", "b < 1"]),
        ("a > 0, b < 1", ["a > 0", "b < 1"]),
        ("0 < a and b < 1", ["0 < a", "b < 1"]),
        ("a, b > 0", ["a > 0", "b > 0"]),
        ("a + b < max(1, H)", ["a + b < Max(1, H)"]),
        ("t < e^2", ["t < exp(2)"]),
        ("0 < λ < oo", ["0 < lambda"]),
        ("a in (0, 1]", ["0 < a", "a <= 1"]),
        ("a, b ∈ [-1, H)", ["-1 <= a", "a < H", "-1 <= b", "b < H"]),
        ("a in (-∞, 0)", ["a < 0"]),
        ("a is a positive real number", ["a > 0"]),
        ("a in R", ["Contains(a, Reals)"]),
        ("n integer", [N_WHOLE]),
        ("n is an integer", [N_WHOLE]),
        ("a is an integer", ["Contains(a, Integers)"]),
        ("n is a whole number", [N_WHOLE]),
        ("integer(n)", [N_WHOLE]),
        ("integer n", [N_WHOLE]),
        ("n in Z", [N_WHOLE]),
        ("n ∈ ℤ", [N_WHOLE]),
        ("n in Integers", [N_WHOLE]),
        ("m, k integers", [M_WHOLE, K_WHOLE]),
        ("m and k are integers, k < 2^m", [M_WHOLE, K_WHOLE, "k < 2**m"]),
        ("0 < a < 1, n integer", ["0 < a", "a < 1", N_WHOLE]),
        ("n integer, n integer", [N_WHOLE]),
        ("n in N0", [N_WHOLE, "n >= 0"]),
        ("n ∈ ℕ₀", [N_WHOLE, "n >= 0"]),
        ("n non-negative integer", [N_WHOLE, "n >= 0"]),
        ("n positive integer", [N_WHOLE, "n > 0"]),
        ("n in 0..5", [N_WHOLE, "0 <= n", "n <= 5"]),
        ("n = 0..5", [N_WHOLE, "0 <= n", "n <= 5"]),
        ("n in [0..5]", [N_WHOLE, "0 <= n", "n <= 5"]),
        ("n integer in [0, 5]", [N_WHOLE, "0 <= n", "n <= 5"]),
        ("n in 1..oo", [N_WHOLE, "1 <= n"]),
        ("k in (m - 1)..2^m - 1", [K_WHOLE, "m - 1 <= k", "k <= 2**m - 1"]),
    ],
)
def test_ways_to_state_a_condition(text, conditions):
    assert list(map(str, parse_conditions(text))) == conditions


def test_symbols_carry_no_assumptions():
    n = sp.Symbol("n")
    assert parse_conditions("n in N0") == [sp.Contains(n, sp.S.Integers, evaluate=False), sp.Ge(n, 0)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("a", "not a condition"),
        ("n is even", "not a condition"),
        ("n in Q", "not a condition"),
        ("n in N", "start at 0 or at 1"),
        ("n natural", "start at 0 or at 1"),
        ("0 < a, b < 1", "two ways"),
        ("0 <= a, b, c <= 1", "two ways"),
        ("a < 0 or a > 1", "must all hold"),
        ("0 < e < t", "Euler's number"),
        ("0 < E < 1", "no variable"),
        ("pi integer", "name of a variable"),
        ("a in (0, 1", "interval ends with"),
        ("a in 5 + 1", "set is missing"),
        ("a > oo", "end of a range"),
        ("a > 0,", "missing"),
    ],
)
def test_what_is_not_a_condition_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse_conditions(text)
