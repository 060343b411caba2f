from decimal import Decimal

import pytest

from tl_exact.experiments import tables
from tl_exact.experiments.tables import TABLE_1, TABLE_1_LEVELS, TABLE_2, half_unit

deep = pytest.mark.deep


def rounds_to(value, printed):
    return abs(Decimal(value) - printed) < half_unit(printed)


@pytest.mark.parametrize(("H", "alpha"), TABLE_1, ids=str)
@pytest.mark.parametrize(
    ("method", "levels"),
    [("fast", TABLE_1_LEVELS), ("matrix", [3]), pytest.param("matrix", TABLE_1_LEVELS, marks=deep)],
)
def test_table_1(H, alpha, method, levels):
    for level in levels:
        assert rounds_to(tables.nodal_error(H, alpha, level, method), TABLE_1[H, alpha][level])


@pytest.mark.parametrize("H", TABLE_2, ids=str)
@pytest.mark.parametrize("method", ["fast", pytest.param("matrix", marks=deep)])
def test_table_2(H, method):
    for figure, printed in zip((tables.interpolant_error, tables.coefficient_error), TABLE_2[H], strict=True):
        assert rounds_to(figure(H, method), printed)
