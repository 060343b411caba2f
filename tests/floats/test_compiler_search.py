"""Random expressions at awkward points: to_numpy agrees with evaluate, in value or in refusing."""

from fractions import Fraction

import numpy as np
from hypothesis import assume, given
from hypothesis import strategies as st

import tl_exact as tl

LEAVES = st.sampled_from(
    [
        *["t", "t", "(1 - t)", "(t - 1/2)", "(t - 1/3)", "(1/10)", "2", "pi", "(t/10**20)", "(10**9*t)"],
        *[
            "haar(2, 1)",
            "schauder(1, 1)",
            "takagi(1/2)",
            "tau_left(0.999, 30, 7)",
            "tau_right(1/9, 3, 5, 0.7)",
        ],
    ]
)
UNARY = "sqrt({})|log({})|sin({})|atan({})|Abs({})|floor({})|sign({})|({})**3|({})**(-1/3)|exp(sin({}))"
UNARY += "|truncated_power({}, 0)|fgn_covariance(0.3, {})|at(schauder(0, 0), {})|at(tau_left(1.5, 2, 0), {})"
BINARY = "({} + {})|({} - {})|({} * {})|({} / {})|Max({}, {})|Piecewise(({}, {} > 1/4), (1, True))"


def combined(parts):
    return st.builds(str.format, st.sampled_from(f"{UNARY}|{BINARY}".split("|")), parts, parts)


POINTS = st.sampled_from([0, 1, 0.5, 0.25, 0.375, 1 / 3, 0.1, 1e-300, 1 - 2**-53]) | st.floats(-1, 2)


@given(st.recursive(LEAVES, combined, max_leaves=8), POINTS)
def test_values_and_refusals_agree(text, point):
    try:
        expr = tl.parse(text)
    except tl.TLExactError:
        assume(False)
    try:
        expected = tl.evaluate(expr, t=Fraction(point), digits=20)
    except tl.UndecidedError:
        assume(False)
    except tl.NoValueError:
        expected = None
    try:
        found = tl.to_numpy(expr)(np.full(2, point))[0]
    except tl.NoValueError:
        assert expected is None
    except tl.LimitError:
        assert abs(expected) > 1e308
    else:
        assert expected is not None
        assert abs(found - expected) <= 1e-13 * abs(expected) + 1e-323
