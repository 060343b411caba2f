"""Proven bounds, from below and above, on the paper's norms of X_p - X in its two worked examples.

X is the true solution. The error is computed at finitely many places; what it can do between them is bounded
by a modulus of continuity. h is the step 2^-(p + 1).
"""

from collections.abc import Iterable
from functools import reduce
from itertools import pairwise

import sympy as sp
from flint import arb, fmpq

from tl_exact import Solution, UndecidedError, computed, solve_linear, solve_volterra

from ..notation import H, alpha, ball, half, t
from .truncated import guaranteed, level, put, remembered, solved

# Sections 6.3 and 6.4.
power_driver, power_theta = t**H * (1 - t**alpha), sp.gamma(alpha + H + 1) / sp.gamma(H + 1)
BETA, GAMMA, X0 = -2, 3, 1
cusp_driver = half**H - sp.Abs(t - half) ** H

_SLICES = 16
_MOST_SLICES = 20_000
_TOLERANCE = fmpq(1, 1000)


def largest(balls: Iterable[arb]) -> arb:
    return reduce(arb.max, map(abs, balls))


def nodes(solution: Solution) -> dict[fmpq, arb]:
    return {fmpq(r, len(solution.x) - 1): guaranteed(x) for r, x in enumerate(solution.x)}


def power_solved(p: fmpq, hurst: fmpq, order: fmpq, method: str = "fast") -> Solution:
    g, theta = (put(part, {H: hurst, alpha: order}) for part in (power_driver, power_theta))
    return solved(solve_volterra, p, g, order, theta, 0, method=method)


def cusp_solved(p: fmpq, hurst: fmpq) -> Solution:
    return solved(solve_linear, p, put(cusp_driver, {H: hurst}), BETA, GAMMA, X0)


def _cusp(point: fmpq, hurst: fmpq) -> arb:
    return arb(0.5) ** hurst - arb(abs(point - fmpq(1, 2))) ** hurst


def cusp_truth(point: fmpq, hurst: fmpq) -> arb:
    return X0 * (BETA * point + GAMMA * _cusp(point, hurst)).exp()


def power_error(p: fmpq, hurst: fmpq, order: fmpq, method: str = "fast") -> arb:
    """The largest error at the nodes: a lower bound on the supremum norm."""
    return largest(x - arb(time) ** hurst for time, x in nodes(power_solved(p, hurst, order, method)).items())


@computed(r"\max_r |X_p - X|(r/N)")
def nodal_error(p: fmpq, H: fmpq, alpha: fmpq) -> arb:
    return power_error(p, H, alpha)


@computed(r"\overline{\|X_p - X\|}_\infty")
def volterra_norm_bound(p: fmpq, H: fmpq, alpha: fmpq) -> arb:
    """An upper bound on the supremum norm, for H and alpha in (0, 1).

    By (48) the error is θ I^α D with D = S_p X_p - X, and over a distance δ, I^α D moves by at most
    2 ‖D‖ δ^α / Γ(1 + α). X is t^H, whose chords are within (1 - H) h^H of it.
    """
    h, at_nodes = arb(2) ** -(p + 1), power_error(p, H, alpha)
    theta = ball(power_theta, H=H, alpha=alpha)
    return at_nodes + 2 * theta * (at_nodes + (1 - H) * h**H) * (h / 2) ** alpha / arb(1 + alpha).gamma()


@remembered
def _cusp_sizes(p: fmpq, hurst: fmpq) -> tuple[arb, arb, arb]:
    """The largest error at the nodes, and upper bounds on |X_p'| and on X."""
    (times, x), h = zip(*nodes(cusp_solved(p, hurst)).items(), strict=True), arb(2) ** -(p + 1)
    truth = [cusp_truth(time, hurst) for time in times]
    # On a cell X_p' is z/h times S_p X_p, and the trapezoidal rule gives z.
    slopes = (2 * (b - a) / (a + b) / h * largest([a, b]) for a, b in pairwise(x))
    highest = largest(truth) * _exponent_change(h / 2, hurst).exp()
    return largest(a - b for a, b in zip(x, truth, strict=True)), largest(slopes), highest


@computed(r"\max_r |X_p - X|(r/N)")
def cusp_nodal_error(p: fmpq, H: fmpq) -> arb:
    return _cusp_sizes(p, H)[0]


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
    x = [*map(guaranteed, cusp_solved(p, H)(points))]
    truth = [cusp_truth(point, H) for point in points]
    at_cusp, total = x[-1] - truth[-1], arb(0)
    for cut in range(_SLICES):
        least_rise = (x[cut] - truth[cut + 1] - at_cusp).max(arb(0))
        far, near = map(arb, distances[cut : cut + 2])
        total += least_rise * (near**-alpha - far**-alpha) / alpha
    return abs(at_cusp) + total


@computed(r"\|X_p - X\|_\infty")
def linear_supremum(p: fmpq, H: fmpq) -> arb:
    """The supremum norm, to about three digits, by halving each slice on which it may be reached.

    The solver refuses steps on which X_p would change its sign. So within a cell X_p and both terms of log X
    are monotone, and the ends of a slice bound them on it.
    """
    solution = cusp_solved(p, H)
    slices, attained = list(pairwise(nodes(solution))), arb(0)
    while slices:
        ends = sorted({end for piece in slices for end in piece})
        x = dict(zip(ends, map(guaranteed, solution(ends)), strict=True))
        g = {end: _cusp(end, H) for end in ends}
        attained = largest([attained, *(x[end] - cusp_truth(end, H) for end in ends)])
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
