"""A call that is given what another call takes names that call, and a float is never taken in silence."""

import numpy as np
import pandas as pd
import pytest
import sympy as sp

import tl_exact as tl


@pytest.mark.parametrize("f", [np.arange(4.0), [0, 1], pd.Series([0.0, 1.0]), np.sin, lambda t: t, sp.sin])
@pytest.mark.parametrize("name", ["rl_integral", "rl_derivative", "caputo_derivative", "stieltjes"])
def test_an_operator_names_its_twin_for_samples(name, f):
    with pytest.raises(tl.InputError, match=rf"takes a formula as f.*tl\.sampled\.{name}\("):
        getattr(tl, name)(f, "1/2")


def test_a_solution_names_its_solver():
    with pytest.raises(tl.InputError, match=r"tl\.solve_volterra"):
        tl.volterra_solution(np.zeros(5), 1, 1, 1)


@pytest.mark.parametrize("function", [tl.evaluate, tl.enclose])
@pytest.mark.parametrize("given", [{"t": np.linspace(0, 1, 5), "a": 1}, {"t": 1, "a": [1, 2]}])
def test_an_array_of_points_is_sent_to_a_table_or_to_numpy(function, given):
    with pytest.raises(tl.InputError, match=r"tl\.tabulate.*tl\.to_numpy"):
        function("a*t", **given)


@pytest.mark.parametrize("function", [tl.evaluate, tl.enclose, tl.tabulate])
@pytest.mark.parametrize(("f", "advice"), [(np.ones(3), "tl.sampled"), (np.sin, "write it as text")])
def test_only_a_formula_is_evaluated(function, f, advice):
    with pytest.raises(tl.InputError, match=advice):
        function(f, t=1)


@pytest.mark.parametrize(
    ("make", "advice"),
    [
        (lambda: tl.rl_derivative(tl.t, 1 / 3), "'1/3' for the fraction"),
        (lambda: tl.rl_integral(0.1 * tl.t, 1), "'0.1' for the decimal"),
        (lambda: tl.takagi(np.float64(0.7)), "'0.7' for the decimal"),
    ],
)
def test_a_float_is_warned_of_once_where_it_is_given(make, advice):
    with pytest.warns(tl.TLExactWarning, match=advice) as caught:
        f = make()
    assert [warning.filename for warning in caught] == [__file__]
    tl.rl_integral(f, 0.5)


def test_coefficients_may_be_floats():
    assert tl.evaluate(tl.weighted_takagi(0.5, [[np.pi]]), t="1/2") == np.pi / 2
