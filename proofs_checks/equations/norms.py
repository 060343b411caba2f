"""Proven bounds, from below and above, on the paper's norms of X_p - X in its two worked examples.

X is ``volterra_solution`` or ``linear_solution``. The error is computed at finitely many places; what it can
do between them is bounded by a modulus of continuity. h is the step 2^-(p + 1).
"""

from collections.abc import Iterable
from functools import reduce
from itertools import pairwise

import sympy as sp
from flint import arb, fmpq

from proofs_checks.equations.truncated import level, remembered
from proofs_checks.notation import H, alpha, half, t
from tl_exact.checking.computed import computed
from tl_exact.errors import UndecidedError
from tl_exact.experiments.tables import BETA, GAMMA, X0
from tl_exact.precise.balls import ball_at
from tl_exact.precise.values import fraction, rational
from tl_exact.solvers.exact_problem import ExactProblem, linear_problem, volterra_problem
from tl_exact.symbolic.vocabulary import linear_solution, volterra_solution

# Sections 6.3 and 6.4.
power_driver, power_theta = t**H * (1 - t**alpha), sp.gamma(alpha + H + 1) / sp.gamma(H + 1)
power_solution = volterra_solution(power_driver, alpha, power_theta, 0)
cusp_driver = half**H - sp.Abs(t - half) ** H
cusp_solution = linear_solution(cusp_driver, BETA, GAMMA, X0)

_SLICES = 16
_MOST_SLICES = 20_000
_TOLERANCE = fmpq(1, 1000)


def _largest(balls: Iterable[arb]) -> arb:
    return reduce(arb.max, map(abs, balls))


def _power_problem(p: fmpq, hurst: fmpq, order: fmpq) -> ExactProblem:
    values = {H: rational(hurst), alpha: rational(order)}
    return volterra_problem(
        power_driver.xreplace(values), values[alpha], power_theta.subs(values), 0, level(p)
    )


def _cusp_problem(p: fmpq, hurst: fmpq) -> ExactProblem:
    return linear_problem(cusp_driver.xreplace({H: rational(hurst)}), BETA, GAMMA, X0, level(p))


@remembered
def _power_truth(point: fmpq, hurst: fmpq, order: fmpq) -> arb:
    return ball_at(power_solution, {"t": point, "H": hurst, "alpha": order})


@remembered
def _cusp_truth(point: fmpq, hurst: fmpq) -> arb:
    return ball_at(cusp_solution, {"t": point, "H": hurst})


@remembered
def _power_nodal_error(p: fmpq, hurst: fmpq, order: fmpq) -> arb:
    problem = _power_problem(p, hurst, order)
    nodes = zip(map(fraction, problem.times), problem.nodes(), strict=True)
    return _largest(x - _power_truth(time, hurst, order) for time, x in nodes)


@computed(r"X_p")
def power_example(t: fmpq, p: fmpq, H: fmpq, alpha: fmpq) -> arb:
    """X_p(t) for the equation of Section 6.3."""
    return _power_problem(p, H, alpha).at([rational(t)])[0][0]


@computed(r"\max_r |X_p - X|(r/N)")
def volterra_nodal_error(p: fmpq, H: fmpq, alpha: fmpq) -> arb:
    """The largest error at the nodes: a lower bound on the supremum norm."""
    return _power_nodal_error(p, H, alpha)


@computed(r"\overline{\|X_p - X\|}_\infty")
def volterra_norm_bound(p: fmpq, H: fmpq, alpha: fmpq) -> arb:
    """An upper bound on the supremum norm, for H and alpha in (0, 1).

    By (48) the error is θ I^α D with D = S_p X_p - X, and over a distance δ, I^α D moves by at most
    2 ‖D‖ δ^α / Γ(1 + α). X is t^H, whose chords are within (1 - H) h^H of it.
    """
    h, at_nodes = arb(2) ** -(p + 1), _power_nodal_error(p, H, alpha)
    theta = ball_at(power_theta, {"H": H, "alpha": alpha})
    return at_nodes + 2 * theta * (at_nodes + (1 - H) * h**H) * (h / 2) ** alpha / arb(1 + alpha).gamma()


@remembered
def _cusp_sizes(p: fmpq, hurst: fmpq) -> tuple[arb, arb, arb]:
    """The largest error at the nodes, and upper bounds on |X_p'| and on X."""
    problem, h = _cusp_problem(p, hurst), arb(2) ** -(p + 1)
    times, x = [*map(fraction, problem.times)], problem.nodes()
    truth = [_cusp_truth(time, hurst) for time in times]
    # On a cell X_p' is z/h times S_p X_p, and the trapezoidal rule gives z.
    slopes = (2 * (b - a) / (a + b) / h * _largest([a, b]) for a, b in pairwise(x))
    highest = _largest(truth) * _exponent_change(h / 2, hurst).exp()
    return _largest(a - b for a, b in zip(x, truth, strict=True)), _largest(slopes), highest


def _exponent_change(distance: arb, hurst: fmpq) -> arb:
    """How far log X = β t + γ g can move: the H-Hölder constant of g is 1."""
    return abs(BETA) * distance + abs(GAMMA) * distance**hurst


@computed(r"\overline{\|X_p - X\|}_{\alpha,\infty}")
def linear_norm_above(p: fmpq, H: fmpq, alpha: fmpq) -> arb:
    """An upper bound on the (α, ∞) norm, for 0 < alpha < H < 1.

    The increment of the error over a distance δ is at most (|X_p'| + |β| X) δ + |γ| X δ^H, which is used up
    to δ = h, and at most twice the error's supremum, which is used beyond.
    """
    h, (at_nodes, slope, highest) = arb(2) ** -(p + 1), _cusp_sizes(p, H)
    supremum = at_nodes + slope * h / 2 + highest * _exponent_change(h / 2, H)
    smooth = (slope + abs(BETA) * highest) * h ** (1 - alpha) / (1 - alpha)
    rough = abs(GAMMA) * highest * h ** (H - alpha) / (H - alpha)
    return supremum + smooth + rough + 2 * supremum * (h**-alpha - 1) / alpha


@computed(r"\underline{\|X_p - X\|}_{\alpha,\infty}")
def linear_norm_below(p: fmpq, H: fmpq, alpha: fmpq) -> arb:
    """A lower bound on the (α, ∞) norm, for 0 < alpha < H < 1: its integral at the cusp, over one cell.

    The cell is cut into slices that shrink towards t = 1/2. Before the cusp X and X_p both rise (as
    β + γ g' > 0 near it, which is checked), so their values at the ends of a slice bound them on it.
    """
    h = fmpq(1, 2 ** (level(p) + 1))
    distances = [h * fmpq(2, 3) ** cut for cut in range(_SLICES + 1)] + [fmpq(0)]
    points = [fmpq(1, 2) - distance for distance in distances]
    if not BETA + GAMMA * H * arb(h) ** (H - 1) > 0:
        return arb(0)
    (x,) = _cusp_problem(p, H).at([*map(rational, points)])
    truth = [_cusp_truth(point, H) for point in points]
    at_cusp, total = x[-1] - truth[-1], arb(0)
    for cut in range(_SLICES):
        least_rise = (x[cut] - truth[cut + 1] - at_cusp).max(arb(0))
        far, near = map(arb, distances[cut : cut + 2])
        total += least_rise * (near**-alpha - far**-alpha) / alpha
    return abs(at_cusp) + total


@computed(r"\|X_p - X\|_\infty")
def linear_supremum(p: fmpq, H: fmpq) -> arb:
    """The supremum norm, to about three digits, by halving each slice on which it may be reached.

    Within a cell X_p and both terms of log X are monotone, so the ends of a slice bound them on it.
    """
    problem = _cusp_problem(p, H)
    if not all(x > 0 for x in problem.nodes()):
        raise UndecidedError("X_p changes its sign, so it may not be monotone on a cell")
    slices, attained = list(pairwise(map(fraction, problem.times))), arb(0)
    while slices:
        ends = sorted({end for piece in slices for end in piece})
        x = dict(zip(ends, problem.at([*map(rational, ends)])[0], strict=True))
        g = {end: ball_at(cusp_driver, {"t": end, "H": H}) for end in ends}
        attained = _largest([attained, *(x[end] - _cusp_truth(end, H) for end in ends)])
        ceiling = (attained * (1 + _TOLERANCE)).upper()
        errors = [
            (a, b, x[a].union(x[b]) - X0 * (BETA * arb(a).union(b) + GAMMA * g[a].union(g[b])).exp())
            for a, b in slices
        ]
        open_slices = [(a, b) for a, b, error in errors if not error.abs_upper() <= ceiling]
        slices = [piece for a, b in open_slices for piece in pairwise([a, (a + b) / 2, b])]
        if len(slices) > _MOST_SLICES:
            raise UndecidedError("the error is too flat for its supremum to be found by halving")
    return attained.union(ceiling)
