from decimal import Decimal

import pytest
from flint import arb, fmpq

from tl_exact.experiments import tables
from tl_exact.experiments.tables import TABLE_1, TABLE_1_LEVELS, TABLE_2, half_unit
from tl_exact.precise.precision import working_precision

deep = pytest.mark.deep


def rounds_to(value, printed):
    if isinstance(value, arb):
        return value.rad() < 1e-25 and abs(value - arb(str(printed))) < arb(str(half_unit(printed)))
    return abs(Decimal(value) - printed) < half_unit(printed)


@pytest.mark.parametrize(("H", "alpha"), TABLE_1, ids=str)
@pytest.mark.parametrize(
    ("figure", "method", "levels"),
    [
        (tables.nodal_error, "fast", TABLE_1_LEVELS),
        (tables.nodal_error, "matrix", [3]),
        (tables.nodal_error_ball, "fast", [3, 6]),
        pytest.param(tables.nodal_error, "matrix", TABLE_1_LEVELS, marks=deep),
        pytest.param(tables.nodal_error_ball, "fast", TABLE_1_LEVELS, marks=deep),
        pytest.param(tables.nodal_error_ball, "matrix", [3, 4, 5], marks=deep),
    ],
)
def test_table_1(H, alpha, figure, method, levels):
    with working_precision(160):
        for level in levels:
            assert rounds_to(figure(H, alpha, level, method), TABLE_1[H, alpha][level])


@pytest.mark.parametrize("H", TABLE_2, ids=str)
@pytest.mark.parametrize("method", ["fast", pytest.param("matrix", marks=deep)])
@pytest.mark.parametrize(
    "rows",
    [
        (tables.interpolant_error, tables.coefficient_error),
        (tables.interpolant_error_ball, tables.coefficient_error_ball),
    ],
    ids=["floats", "balls"],
)
def test_table_2(H, method, rows):
    with working_precision(160):
        for figure, printed in zip(rows, TABLE_2[H], strict=True):
            assert rounds_to(figure(H, method), printed)


def test_both_methods_give_one_ball_from_fractions():
    with working_precision(200):
        fast, matrix = (
            tables.nodal_error_ball(fmpq(1, 5), fmpq(1, 2), fmpq(3), method) for method in ("fast", "matrix")
        )
        assert abs(fast - matrix) < 1e-45
        assert float(fast) == pytest.approx(tables.nodal_error("0.2", "0.5", 3), rel=1e-11)
