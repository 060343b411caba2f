"""The pictures of ``tl-exact reproduce``. Each function draws one and returns its caption."""

import math
from collections.abc import Callable
from typing import Any

import mpmath
import numpy as np
import sympy as sp
from matplotlib.figure import Figure

from tl_exact.evaluation.points import evaluate
from tl_exact.experiments.brownian import fractional_brownian_path
from tl_exact.experiments.random_driver import RandomDriver
from tl_exact.experiments.tables import BETA, GAMMA, X0
from tl_exact.floats.compiler import to_numpy
from tl_exact.floats.grid import Floats
from tl_exact.reports.figures import COLOURS
from tl_exact.solvers.solve import solve_linear
from tl_exact.vocabulary import rl_derivative, takagi, tau_left

SIZE = (10.0, 6.5)

_POINTS = np.linspace(0, 1, 2**11 + 1)
_LEVEL = 6
_EQUATION = f"β = {BETA}, γ = {GAMMA}, x₀ = {X0}".replace("-", "−")
_HALF = sp.S.Half
_LEVELS_SUMMED = 12


def figure_1(figure: Figure, seed: int) -> str:
    driver = RandomDriver.drawn(seed)
    panels = figure.subplot_mosaic("gg;67")
    panels["g"].plot(_POINTS, driver.g()(_POINTS), color=COLOURS[-1])
    panels["g"].set(
        title=f"The driver g: levels 0 to 7, coefficients uniform on [−1, 1], seed {seed}", xlabel="t"
    )
    errors = []
    for level in (_LEVEL, _LEVEL + 1):
        solution, panel = driver.solution(level), panels[str(level)]
        errors.append(driver.error(solution))
        _compare(panel, driver.truth(_POINTS), _POINTS, solution(_POINTS))
        panel.set(title=f"p = {level}: sup |X − X$_p$| = {errors[-1]:.3g}", xlabel="t")
    figure.suptitle(f"Figure 1: the linear equation, {_EQUATION}")
    return (
        f"Figure 1 for seed {seed}: the supremum error is {errors[0]:.3g} at p = 6 and {errors[1]:.3g} at "
        "p = 7. The paper gives neither its coefficients nor their law, so its curves and its error of "
        "0.01888 at p = 7 cannot be reproduced, only the experiment."
    )


def figure_2(figure: Figure, seed: int) -> str:
    driver = RandomDriver.drawn(seed)
    right, truth = driver.solution(_LEVEL), driver.truth(_POINTS)
    nodes = np.linspace(0, 1, len(driver.g().values))
    panels = figure.subplots(2, 2, sharex=True, sharey=True)
    changes, errors = [], []
    for (upper, lower), H in zip(panels.T, (0.6, 0.8), strict=True):
        recomputed, reused = driver.by_matrix(_LEVEL, H), driver.solution(_LEVEL, H)
        changes.append(np.abs(recomputed - right(nodes)).max())
        errors.append(driver.error(reused))
        _compare(upper, truth, nodes, recomputed)
        upper.set_title(f"H = {H}, the same g: X$_p$ does not depend on H")
        _compare(lower, truth, _POINTS, reused(_POINTS))
        lower.set(title=f"H = {H}, the same coefficients: a smoother driver", xlabel="t")
    figure.suptitle(f"Figure 2: two meanings of a mis-specified H, at p = {_LEVEL}; seed {seed}")
    return (
        "Figure 2 cannot show that a wrong H changes X_p for a given g: with g's coefficients recomputed for "
        f"H = 0.6 and 0.8 (top), the paper's system gives the same X_p to within "
        f"1e{math.floor(math.log10(max(*changes, 1e-16))) + 1}. It can show what reusing the coefficients "
        f"under another H does (bottom): that solves for a smoother driver, and the error of "
        f"{driver.error(right):.3g} becomes {errors[0]:.3g} and {errors[1]:.3g}. That the paper's figure "
        "arose so is a conjecture."
    )


def takagi_derivatives(figure: Figure, seed: int) -> str:
    panels = figure.subplots(2, 2, sharex=True).ravel()
    # Dyadic points are the graphs' downward cusps, so a grid of them alone would misplace the curves.
    points = np.linspace(0, 1, 3 * 2**8 + 1)
    panels[0].plot(points, to_numpy(takagi(_HALF))(points), color=COLOURS[-1], linewidth=0.7)
    panels[0].set_title("$x^H$")
    for panel, order in zip(panels[1:], ("0.1", "0.2", "0.3"), strict=True):
        panel.plot(points, to_numpy(rl_derivative(takagi(_HALF), order))(points), linewidth=0.6)
        panel.set_title(rf"$D_{{0+}}^\alpha\, x^H$, α = {order}")
    for panel in panels[2:]:
        panel.set_xlabel("t")
    figure.suptitle("The Takagi-Landsberg function for H = 1/2, and its left derivatives")
    return "x^H for H = 1/2 and its left derivatives of order 0.1, 0.2 and 0.3, from the infinite series."


def level_terms(H: sp.Rational, point: sp.Rational, levels: int) -> Floats:
    """d_m of Proposition 3.3: the term of each level in the series for the derivative of order H."""
    kernel = to_numpy(tau_left(1 - H, *sp.symbols("m k")))
    sums = [kernel(float(point), m=m, k=np.arange(2**m)).sum() for m in range(levels)]
    return np.asarray(2 ** (np.arange(levels) * float(1 - H)) * sums)


def limit_of_terms(H: float) -> float:
    return float(-(2**H) * mpmath.fp.altzeta(H - 1) / math.gamma(2 - H))


def divergence(figure: Figure, seed: int) -> str:
    panels, limit = figure.subplot_mosaic("ds;aa"), limit_of_terms(0.5)
    gaps = [sp.Rational(1, round(2 ** (power / 2))) for power in range(4, 15)]
    for point in (_HALF, sp.Rational(3, 8), sp.Rational(1, 32)):
        terms, label = level_terms(_HALF, point, _LEVELS_SUMMED + 1), f"t = {point}"
        panels["d"].plot(terms, ".-", label=label)
        panels["s"].plot(np.cumsum(terms), ".-", label=label)
        values = [evaluate(rl_derivative(takagi(_HALF), _HALF - gap), t=point, digits=8) for gap in gaps]
        panels["a"].plot([float(_HALF - gap) for gap in gaps], [*map(float, values)], ".-", label=label)
    label = f"limit {limit:.6f}".replace("-", "−")
    panels["d"].axhline(limit, color="black", linestyle="--", linewidth=0.8, label=label)
    panels["d"].set(title="α = H: the term $d_m$ of level m does not tend to 0", xlabel="m")
    panels["s"].set(title="α = H: so the partial sums fall without bound", xlabel="m")
    panels["a"].axvline(0.5, color="black", linestyle="--", linewidth=0.8)
    panels["a"].set(title=r"α < H: the derivative $D_{0+}^\alpha\, x^H(t)$ as α nears H", xlabel="α")
    for name, panel in panels.items():
        panel.legend(loc="upper right" if name == "d" else "lower left")
    figure.suptitle("Divergence at dyadic points for α = H = 1/2 (Proposition 3.3)")
    return (
        f"At alpha = H = 1/2 and dyadic t > 0 the terms of the series tend to {limit:.6f}, not to 0. That "
        "limit is the reason for the divergence; the partial sums only illustrate it."
    )


def brownian(figure: Figure, seed: int) -> str:
    panels = figure.subplots(2, 2, sharex=True)
    for (upper, lower), H in zip(panels.T, (0.55, 0.8), strict=True):
        g = fractional_brownian_path(H, len(_POINTS) - 1, seed=seed)
        upper.plot(_POINTS, g, color=COLOURS[-1], linewidth=0.7)
        upper.set_title(f"The driver g, H = {H}")
        solution = solve_linear(g, BETA, GAMMA, X0, level=_LEVEL)
        _compare(lower, X0 * np.exp(BETA * _POINTS + GAMMA * g), _POINTS, solution(_POINTS))
        lower.set(title=f"p = {_LEVEL}", xlabel="t")
    figure.suptitle(f"The linear equation driven by fractional Brownian motion, {_EQUATION}; seed {seed}")
    return f"The linear equation driven by exact fractional Brownian paths, H = 0.55 and 0.8, seed {seed}."


def _compare(panel: Any, truth: Floats, times: Floats, values: Floats) -> None:
    panel.plot(_POINTS, truth, color="black", label="X, exact")
    panel.plot(times, values, color=COLOURS[1], linewidth=0.9, label="X$_p$")
    panel.legend(loc="best")


PICTURES: dict[str, Callable[[Figure, int], str]] = {
    "figure1": figure_1,
    "figure2": figure_2,
    "takagi": takagi_derivatives,
    "divergence": divergence,
    "brownian": brownian,
}
