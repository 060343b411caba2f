"""What the claims of Section 6 take for granted: the entries as printed, and the bounds on the norms."""

from decimal import Decimal

import numpy as np
import pytest
import sympy as sp
from flint import fmpq

from proofs_checks.makogin_mishura.notation import H, alpha, t
from proofs_checks.makogin_mishura.section_6 import (
    experiments,
    linear_system,
    norms,
    volterra_system,
)
from proofs_checks.makogin_mishura.section_6.notation import p
from tl_exact import InputError, UndecidedError, solve_linear, solve_volterra
from tl_exact.experiments import tables
from tl_exact.precise.precision import working_precision


@pytest.fixture(autouse=True)
def _precision():
    with working_precision(192):
        yield


def value(function, *arguments):
    return function.compute(*(fmpq(str(argument)) for argument in arguments))


def test_the_suite_and_reproduce_have_the_same_printed_figures():
    first = {
        (Decimal(c[H]), Decimal(c[alpha]), c[p]): Decimal(c[experiments.printed]) for c in experiments.table_1
    }
    assert first == {(*key, p): x for key, column in tables.TABLE_1.items() for p, x in column.items()}
    second = zip(experiments.first_row, experiments.second_row, strict=True)
    assert {
        Decimal(a[H]): tuple(Decimal(c[experiments.printed]) for c in (a, b)) for a, b in second
    } == tables.TABLE_2


@pytest.mark.parametrize("point", ["1/4", "3/8", "5/64", 1])
def test_the_corrected_systems_give_the_solvers_values_deep_in_the_tail(point):
    where = float(fmpq(str(point)))
    linear = solve_linear(lambda s: s**0.7 - s, -2, 3, 2, level=1)(where)
    volterra = solve_volterra(lambda s: 1 + s**0.3, 0.5, 1, 2, level=1)(where)
    assert float(value(linear_system.linear_by_matrix, point, 1, "7/10", -2, 3, 2)) == pytest.approx(linear)
    by_matrix = value(volterra_system.volterra_by_matrix, point, 1, "3/10", "1/2", 1, 2, 1)
    assert float(by_matrix) == pytest.approx(volterra)


@pytest.mark.parametrize(
    ("x0", "printed", "right"), [(2, -0.267785987171, 0.238420732465), (1, -0.0744042752206, 0.119210366233)]
)
def test_the_printed_linear_system_gives_its_known_wrong_answer(x0, printed, right, monkeypatch):
    own = linear_system.for_driver
    monkeypatch.setattr(linear_system, "for_driver", lambda entry, hurst: own(entry, sp.Min(t, 1 - t) / 2))
    for suffix, known in (("_printed", printed), ("", right)):
        entries = (getattr(linear_system, name + suffix) for name in ("b_0", "b_i", "a_i0"))
        system = linear_system._system(*entries, sp.S.Zero)
        found = system.solution(fmpq(1), p=fmpq(1), H=fmpq(7, 10), beta=-2, gamma=3, x0=x0)
        assert float(found) == pytest.approx(known, rel=1e-11)


def test_the_linear_determinant_is_the_product_at_a_higher_level():
    times = np.linspace(0, 1, 17)
    z = 5 / 16 - 7 * np.diff(times**0.6 - times)
    determinant = value(linear_system.linear_determinant, 3, "3/5", 5, -7)
    assert float(determinant) == pytest.approx(np.prod(1 - z / 2), rel=1e-12)


@pytest.mark.parametrize(
    ("p", "hurst", "order"), [(1, "1/5", "1/2"), (4, "1/100", "1/20"), (5, "4/5", "9/10")]
)
def test_the_volterra_bounds_hold_the_error_on_a_dense_grid(p, hurst, order):
    H, alpha = (float(sp.Rational(x)) for x in (hurst, order))
    theta = float(sp.gamma(alpha + H + 1) / sp.gamma(H + 1))
    points = np.concatenate([np.linspace(0, 1, 2**11 + 1), 2.0 ** -np.arange(12, 60)])
    solution = solve_volterra(lambda s: s**H * (1 - s**alpha), alpha, theta, 0, level=p)
    error = np.abs(solution(points) - points**H).max()
    assert value(norms.nodal_error, p, hurst, order) <= error * (1 + 1e-12)
    assert error < value(norms.volterra_norm_bound, p, hurst, order)


def cusp_error(p, H):
    def g(s):
        return 0.5**H - np.abs(s - 0.5) ** H

    solution = solve_linear(g, -2, 3, 1, level=p)
    return lambda s: solution(s) - np.exp(-2 * s + 3 * g(s))


@pytest.mark.parametrize(("p", "hurst", "order"), [(3, "3/5", "9/20"), (4, "4/5", "3/10")])
def test_the_linear_bounds_hold_the_bracket_of_the_norm(p, hurst, order):
    H, alpha = (float(sp.Rational(x)) for x in (hurst, order))
    error, h = cusp_error(p, H), 2.0 ** -(p + 1)

    def bracket(t):
        edges = np.concatenate([np.geomspace(1e-13, h, 4000), np.linspace(h, t, 4000)[1:]])
        increments = np.abs(error(t) - error(t - (edges[1:] + edges[:-1]) / 2))
        return abs(error(t)) + increments @ -np.diff(edges**-alpha) / alpha

    largest = max(map(bracket, 0.5 + h * np.array([-1, -0.5, 0, 0.1, 0.3, 0.5, 1, 2])))
    assert value(norms.linear_norm_below, p, hurst, order) < bracket(0.5)
    assert largest < value(norms.linear_norm_above, p, hurst, order)
    assert largest < 5 * value(norms.linear_norm_below, p, hurst, order)


@pytest.mark.parametrize(("p", "hurst"), [(6, "51/100"), (3, "9/10")])
def test_the_linear_supremum_holds_the_error_on_a_dense_grid(p, hurst):
    error = np.abs(cusp_error(p, float(sp.Rational(hurst)))(np.linspace(0, 1, 2**20 + 1))).max()
    supremum = value(norms.linear_supremum, p, hurst)
    assert supremum.lower() <= error * (1 + 1e-9)
    assert error <= supremum.upper() < error * 1.002


def test_the_linear_supremum_refuses_a_solution_that_changes_sign():
    with pytest.raises(UndecidedError, match="singular point"):
        value(norms.linear_supremum, 0, "3/5")


@pytest.mark.parametrize(("t", "p", "message"), [("1/3", 1, "dyadic"), (2, 1, "got 2"), (1, "1/2", "level")])
def test_a_solution_by_the_lemma_is_refused_where_it_is_not_known(t, p, message):
    with pytest.raises(InputError, match=message):
        value(linear_system.linear_by_matrix, t, p, "3/5", 1, 1, 1)


def test_a_remembered_solution_follows_the_precision():
    arguments = (1, 1, "1/3", "1/2", 1, 1, 0)
    assert value(volterra_system.volterra_by_matrix, *arguments).rel_accuracy_bits() < 192
    with working_precision(400):
        assert value(volterra_system.volterra_by_matrix, *arguments).rel_accuracy_bits() > 350
