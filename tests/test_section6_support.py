"""What the claims of Section 6 take for granted: the entries as printed, and the bounds on the norms."""

import numpy as np
import pytest
import sympy as sp
from flint import arb, fmpq

from proofs_checks.equations import norms, truncated
from proofs_checks.equations.printed import PRINTED_LINEAR, PRINTED_VOLTERRA
from tl_exact import solve_linear, solve_volterra
from tl_exact.errors import InputError, UndecidedError
from tl_exact.expansion.arithmetic import objects
from tl_exact.precise.precision import working_precision
from tl_exact.solvers import entries
from tl_exact.solvers.exact_problem import linear_problem, volterra_problem
from tl_exact.solvers.matrix import Data, System


@pytest.fixture(autouse=True)
def _precision():
    with working_precision(192):
        yield


def value(function, *arguments):
    return function.compute(*(fmpq(str(argument)) for argument in arguments))


@pytest.mark.parametrize(
    ("printed", "corrected", "names"),
    [
        (PRINTED_VOLTERRA, entries.VOLTERRA, "a_00 a_0j a_i0 a_ij b_0 b_i"),
        (PRINTED_LINEAR, entries.LINEAR, "a_00 a_0j a_i0 a_ij b_i"),
    ],
)
def test_the_solvers_entries_are_the_printed_ones_where_those_hold(printed, corrected, names):
    special = {entries.g0: 0} | ({entries.g1: 0, entries.x0: 1} if printed is PRINTED_LINEAR else {})
    for name in names.split():
        for part in ("own", "summand"):
            first, second = (getattr(getattr(system, name), part) for system in (printed, corrected))
            assert sp.simplify(sp.expand_func((first - second).subs(special))) == 0, (name, part)


def last_value(system_entries, problem, hurst, data):
    (solution,) = System(system_entries, problem.system(hurst).numbers, 1).solve([data])
    return float(solution[0])


@pytest.mark.parametrize(
    ("x0", "printed", "right"), [(2, -0.267785987171, 0.238420732465), (1, -0.0744042752206, 0.119210366233)]
)
def test_the_printed_linear_system_gives_its_known_wrong_answer(x0, printed, right):
    problem = linear_problem(0, -2, 3, x0, 1)
    data = Data(arb(x0), arb(0), arb(0), objects([arb(0.5), arb(0), arb(0)]))
    assert last_value(PRINTED_LINEAR, problem, "0.7", data) == pytest.approx(printed, rel=1e-11)
    assert last_value(entries.LINEAR, problem, "0.7", data) == pytest.approx(right, rel=1e-11)


def test_the_printed_volterra_system_gives_its_known_wrong_answer():
    problem = volterra_problem(1, "1/2", 1, 2, 1)
    data = Data(arb(2), arb(1), arb(1), objects([arb(0)] * 3))
    assert last_value(PRINTED_VOLTERRA, problem, "0.3", data) == pytest.approx(12.8892148433, rel=1e-11)
    assert last_value(entries.VOLTERRA, problem, "0.3", data) == pytest.approx(14.9099570320, rel=1e-11)


def test_the_linear_determinant_is_the_product_at_a_higher_level():
    times = np.linspace(0, 1, 17)
    z = 5 / 16 - 7 * np.diff(times**0.6 - times)
    determinant = value(truncated.linear_determinant, 3, "3/5", 5, -7)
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
    assert value(norms.volterra_nodal_error, p, hurst, order) <= error * (1 + 1e-12)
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
    with pytest.raises(UndecidedError, match="changes its sign"):
        value(norms.linear_supremum, 0, "3/5")


@pytest.mark.parametrize(
    ("t", "p", "message"), [("1/3", 1, "multiple of 1/8"), (2, 1, "got 2"), (1, "1/2", "level")]
)
def test_a_solution_by_the_lemma_is_refused_where_it_is_not_known(t, p, message):
    with pytest.raises(InputError, match=message):
        value(truncated.linear_by_matrix, t, p, "3/5", 1, 1, 1)


def test_a_remembered_solution_follows_the_precision():
    arguments = (1, 1, "1/3", "1/2", 1, 1, 0)
    assert value(truncated.volterra_by_matrix, *arguments).rel_accuracy_bits() < 192
    with working_precision(400):
        assert value(truncated.volterra_by_matrix, *arguments).rel_accuracy_bits() > 350
