import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st
from mpmath import mp, mpf

import tl_exact as tl
from tl_exact.precise.decimals import rounded

GRID = {"t": ["1/3", "1/pi", 1, "1e-30"], "a": ["1/2", "sqrt(2)", 3]}


@pytest.mark.parametrize("digits", [1, 17, 45])
def test_error_bounds_bound_the_error_and_are_tight(digits):
    rows = tl.tabulate("rl_integral(t^2, a)", digits=digits, **GRID)["rows"]
    assert len(rows) == 12
    for row in rows:
        a, t = (mpf(str(tl.parse(row["inputs"][name]).evalf(70))) for name in "at")
        truth, bound = 2 * t ** (2 + a) / mp.gamma(3 + a), mpf(row["error_bound"])
        assert abs(mpf(row["value"]) - truth) <= bound + truth * 1e-58
        assert bound <= 5.2 * truth * mpf(10) ** -digits


@given(st.fractions(max_denominator=10**6), st.integers(-40, 40), st.integers(1, 30))
def test_rounding_is_to_nearest_with_a_true_bound(fraction, exponent, digits):
    exact = fraction * Fraction(10) ** exponent
    text, error, _ = rounded(fmpq(exact.numerator, exact.denominator), digits)
    miss = abs(Fraction(text) - exact)
    assert miss <= Fraction(error)
    assert 2 * miss <= Fraction(10) ** (Decimal(text).adjusted() + 1 - digits)


def test_a_value_beside_halfway_is_rounded_the_right_way():
    rows = tl.tabulate("1/4 + t*exp(-40)", t=[-1, 1], digits=1)["rows"]
    assert [row["value"] for row in rows] == ["0.2", "0.3"]


def test_inputs_of_thousands_of_digits_are_written_in_full():
    table = tl.tabulate("t/10^5000", t="1e5000")
    assert table["expression"] == "t/1" + "0" * 5000
    assert table["rows"] == [{"inputs": {"t": "1" + "0" * 5000}, "value": "1", "error_bound": "0"}]


@pytest.mark.parametrize(
    "pool",
    [lambda: ThreadPoolExecutor(3), lambda: ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))],
    ids=["threads", "processes"],
)
def test_any_executor_gives_the_same_table_and_the_same_errors(pool):
    text = "rl_integral(schauder(1, 0), a) + takagi(3/4)*floor(3 - erfc(10*pi))"
    with pool() as executor:
        assert tl.tabulate(text, digits=8, executor=executor, **GRID) == tl.tabulate(text, digits=8, **GRID)
        with pytest.raises(tl.NoValueError, match="at t = 0: a division by zero"):
            tl.tabulate("1/t", t=[1, 0], executor=executor)
