"""The solvers. SymPy loads only for an expression, for ``digits`` and for the matrix method."""

from typing import Any

from tl_exact.floats import inputs
from tl_exact.floats.grid import Floats
from tl_exact.limits import MAX_MATRIX_LEVEL
from tl_exact.solvers.linear import Linear
from tl_exact.solvers.nonlinear.diagnosis import checked_nodes
from tl_exact.solvers.nonlinear.fractional_arguments import problem_of
from tl_exact.solvers.problem import Posed, Problem
from tl_exact.solvers.solution import FloatPaths, Solution
from tl_exact.solvers.solver_arguments import Request, driver_on_grid, matrix_level, starting_values
from tl_exact.solvers.volterra import Volterra


def solve_volterra(
    g: Any,
    alpha: Any,
    theta: Any,
    x0: Any,
    *,
    level: int | None = None,
    times: Any = None,
    interval: Any = None,
    method: str = "fast",
    digits: int | None = None,
) -> Solution:
    """Solve X = x0 + theta I^alpha X + g, with X made piecewise linear under the integral.

    ``g`` is an expression in t, a number, a callable, samples, or a batch of sampled paths, one a row;
    ``x0`` may then be one number for each path. Level p means 2^(p+1) even steps on ``interval``, which
    is (0, 1) by default. Samples set the grid unless a level is given; ``times`` may be uneven.
    ``method="matrix"`` solves the paper's linear system, for the same result at a higher cost. With
    ``digits``, the values are mpmath numbers with that many correct digits of the truncated solution.

    >>> import tl_exact as tl
    >>> s = tl.solve_volterra(0, alpha=0.5, theta=-1, x0=1, level=12)
    >>> len(s.t), round(s(1), 6)  # the true value is e erfc(1) = 0.4275836
    (8193, 0.427584)
    >>> tl.solve_volterra([0, 0.3, 0.1], alpha=1, theta=-1, x0=1, times=[0, 0.5, 2]).x
    array([1.        , 0.84      , 0.00571429])
    """
    starts = starting_values(x0)
    equation = Volterra(
        inputs.positive_order(alpha, "alpha"), inputs.real(theta, "theta"), starts.reshape(-1, 1)
    )
    return _solve(equation, starts, Request(g, (alpha, theta), x0, level, times, interval, method, digits))


def solve_linear(
    g: Any,
    beta: Any,
    gamma: Any,
    x0: Any,
    *,
    level: int | None = None,
    times: Any = None,
    interval: Any = None,
    method: str = "fast",
    digits: int | None = None,
) -> Solution:
    """Solve X = x0 + beta ∫X ds + gamma ∫X dg, with X and g made piecewise linear under the integrals.

    The driver and the keywords are those of ``solve_volterra``.

    >>> import numpy as np, tl_exact as tl
    >>> s = tl.solve_linear(np.sin, beta=-2, gamma=3, x0=1, level=10)
    >>> round(s(1), 6)  # the true value is exp(3 sin 1 - 2) = 1.6894674
    1.689467
    """
    starts = starting_values(x0)
    equation = Linear(inputs.real(beta, "beta"), inputs.real(gamma, "gamma"), starts.reshape(-1, 1))
    return _solve(equation, starts, Request(g, (beta, gamma), x0, level, times, interval, method, digits))


def solve_fractional(
    f: Any,
    order: Any,
    x0: Any,
    g: Any = 0,
    level: int | None = None,
    interval: Any = None,
    times: Any = None,
) -> Solution:
    """Solve X = x0 + I^order f(t, X) + g, with f(t, X) made piecewise linear under the integral.

    With g = 0 and an order up to 1 this is Caputo's problem D^order X = f(t, X), X(0) = x0. ``f`` is a
    callable ``f(t, x)``, vectorised or not, or an expression in t and x. The driver and the grid are those
    of ``solve_volterra``: by default level 10 on (0, 1).

    For a system ``x0`` is a vector, and ``f`` gives one, or is a list of expressions in t, x1, x2, ...
    ``order`` and ``g`` may then be lists too, and the solution has a row for each component.

    >>> import tl_exact as tl
    >>> round(tl.solve_fractional("-1/2 - 0.3*x + 0.045*x^2", 0.6, 0)(1), 6)
    -0.441127
    >>> tl.solve_fractional(lambda t, x: [x[1], -x[0]], 0.9, [1, 0]).x[:, -1].round(5)
    array([ 0.47422, -0.81832])
    """
    equation, driver, grid, rows = problem_of(f, order, x0, g, level, interval, times)
    problem = Posed(equation, driver, grid, rows)
    return Solution(problem, FloatPaths(problem, checked_nodes(equation, driver, grid)))


def _solve(equation: Volterra | Linear, starts: Floats, request: Request) -> Solution:
    problem = Problem(equation, *driver_on_grid(request, starts))
    if request.digits is not None:
        from tl_exact.solvers import to_digits

        to_digits.check_request(problem, request)
        problem.check_step(in_floats=False)
        return Solution(problem, to_digits.solve_to_digits(problem, request))
    if request.method == "matrix":
        from tl_exact.solvers.float_matrix import solve_by_matrix

        matrix_level(problem.grid, MAX_MATRIX_LEVEL)
        problem.check_step(in_floats=True)
        return Solution(problem, solve_by_matrix(problem))
    problem.check_step(in_floats=True)
    return Solution(problem, FloatPaths(problem, problem.nodes()))
