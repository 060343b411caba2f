"""The solvers against their peers. Install the ``bench`` extra, then run ``python benchmarks/solvers.py``.

The solvers keep nothing between calls, so every call computes its weights afresh. On long paths they
use BLAS's threads, which the peers do not: run this on an idle machine.
"""

import math
import sys
from collections.abc import Iterator
from functools import partial

import numpy as np
from differintP.core import GL
from pycaputo.controller import make_fixed_controller
from pycaputo.derivatives import CaputoDerivative
from pycaputo.events import StepCompleted
from pycaputo.fode.caputo import PECE, Trapezoidal
from pycaputo.grid import make_uniform_points
from pycaputo.quadrature import quad, riemann_liouville
from pycaputo.stepping import evolve
from scipy.signal import fftconvolve
from timing import Row, Work, best_times, duration, peak_bytes, report

import tl_exact as tl

ALPHA, THETA = 0.6, -1.5
REPEATS = 10  # a call of a millisecond needs more tries than one of seconds to find a quiet moment


def rough_path(samples: int) -> np.ndarray:
    return np.cumsum(np.random.default_rng(0).standard_normal(samples)) / math.sqrt(samples)


def solve(g: np.ndarray) -> np.ndarray:
    return tl.solve_volterra(g, ALPHA, THETA, 1).x


def pycaputo_solve(steps: int) -> np.ndarray:
    """D^α X = θX with X(0) = 1, which is the Volterra equation with g = 0."""
    method = Trapezoidal(
        ds=(CaputoDerivative(ALPHA),),
        control=make_fixed_controller(1 / steps, tstart=0.0, nsteps=steps),
        source=lambda _, y: THETA * y,
        source_jac=lambda _, y: np.full_like(y, THETA),
        y0=(np.ones(1),),
    )
    events = evolve(method, dtinit=1 / steps)
    return np.array([event.y[0] for event in events if isinstance(event, StepCompleted)])


def faster(work: str, ours: Work, theirs: Work, target: int, rounds: int, repeats: int = REPEATS) -> Row:
    peer, *tries = best_times(theirs, *[ours] * repeats, rounds=rounds)
    ratio = peer / min(tries)
    measured = f"{duration(min(tries))} against {duration(peer)}: {ratio:,.1f} times faster"
    return Row(work, measured, f"{target:,} times", ratio >= target)


def slower(work: str, ours: float, theirs: float, most: int) -> Row:
    measured = f"{duration(ours)} against {duration(theirs)}: {ours / theirs:.3g} times the time"
    return Row(work, measured, f"at most {most}", ours <= most * theirs)


def against_pycaputo() -> Iterator[Row]:
    steps = 2**14
    g = np.zeros(steps + 1)
    np.testing.assert_allclose(solve(g), pycaputo_solve(steps), rtol=1e-8)
    work = "Volterra solve, 2^14 steps, against pycaputo's `Trapezoidal`"
    yield faster(work, lambda: solve(g), lambda: pycaputo_solve(steps), 500, rounds=3)

    values, points = rough_path(2**14), make_uniform_points(2**14, 0.0, 1.0)

    def ours() -> np.ndarray:
        return tl.sampled.rl_integral(values, ALPHA)

    def theirs() -> np.ndarray:
        return quad(riemann_liouville.Trapezoidal(-ALPHA), values, points)

    np.testing.assert_allclose(ours()[1:], theirs()[1:], rtol=0, atol=1e-9)
    yield faster("Integral, 2^14 samples, against pycaputo's `quad`", ours, theirs, 2000, rounds=3)


def against_differintp(samples: int, name: str) -> Iterator[Row]:
    """`GL` takes FFTs as long as the path, so its time depends much on the factors of that length."""
    t = np.linspace(0, 1, samples)
    values, true = t**2, 2 * t ** (2 - ALPHA) / math.gamma(3 - ALPHA)

    def ours() -> np.ndarray:
        return tl.sampled.rl_derivative(values, ALPHA)

    def theirs() -> np.ndarray:
        return GL(ALPHA, values, 0.0, 1.0, samples)

    yield faster(
        f"Derivative, {name} samples, against differintP's `GL`", ours, theirs, 3, rounds=REPEATS, repeats=1
    )
    # GL's convolution is circular, which spoils the start of the path; at t = 1 it is at its best.
    our_error, their_error = np.abs(ours() - true).max(), abs(theirs()[-1] - true[-1])
    measured = f"{our_error:.1e} at worst against {their_error:.1e} at t = 1"
    yield Row("The same, error on t²", measured, "smaller", our_error < their_error)


def at_scale() -> Iterator[Row]:
    g, other = rough_path(2**20 + 1), rough_path(2**20 + 1)[::-1].copy()
    ours, fft = best_times(lambda: solve(g), lambda: fftconvolve(g, other), rounds=REPEATS)
    yield slower("Volterra solve, 2^20 steps, against one `fftconvolve`", ours, fft, 4)

    for steps in (10**5, 10**6):
        short, long = rough_path(steps + 1), rough_path(10 * steps + 1)
        first, second = best_times(lambda g=short: solve(g), lambda g=long: solve(g), rounds=REPEATS)
        yield slower(f"Volterra solve, {10 * steps:,} steps against {steps:,}", second, first, 14)

    per_step = peak_bytes(lambda: solve(g)) / 2**20
    yield Row(
        "Volterra solve, 2^20 steps, memory", f"{per_step:.0f} bytes a step", "under 200", per_step < 200
    )


def on_uneven_times() -> Iterator[Row]:
    steps = 2**18
    g, other = rough_path(steps + 1), rough_path(steps + 1)[::-1].copy()
    weekdays = np.where(np.arange(steps) % 5 == 4, 3.0, 1.0)
    for name, widths in (
        ("trading days", weekdays),
        ("Poisson times", np.random.default_rng(1).exponential(size=steps)),
    ):
        times = np.append(0, widths.cumsum()) / widths.sum()
        work = partial(tl.solve_volterra, g, ALPHA, THETA, 1, times=times)
        ours, *ffts = best_times(work, *[lambda: fftconvolve(g, other)] * 3, rounds=3)
        yield slower(
            f"Volterra solve, 2^18 uneven steps ({name}), against one `fftconvolve`", ours, min(ffts), 60
        )


def riccati(_: np.ndarray, x: np.ndarray) -> np.ndarray:
    return -0.5 - 0.3 * x + 0.045 * x**2


def solve_riccati(steps: int) -> np.ndarray:
    return tl.solve_fractional(riccati, ALPHA, 0, times=np.linspace(0, 1, steps + 1)).x


def pycaputo_riccati(steps: int) -> np.ndarray:
    method = PECE(
        ds=(CaputoDerivative(ALPHA),),
        control=make_fixed_controller(1 / steps, tstart=0.0, nsteps=steps),
        source=riccati,
        y0=(np.zeros(1),),
        corrector_iterations=1,
    )
    events = evolve(method, dtinit=1 / steps)
    return np.array([event.y[0] for event in events if isinstance(event, StepCompleted)])


def nonlinear() -> Iterator[Row]:
    steps = 2**14
    ours, theirs = partial(solve_riccati, steps), partial(pycaputo_riccati, steps)
    yield faster("Riccati equation, 2^14 steps, against pycaputo's `PECE`", ours, theirs, 100, rounds=3)

    # On equal steps the largest errors differ by under 1%, in PECE's favour; twice the steps settle it.
    finer = partial(solve_riccati, 2 * steps)
    yield faster("The same, with 2^15 steps for tl-exact", finer, theirs, 100, rounds=1)
    true = solve_riccati(2**6 * steps)[:: 2**6]
    our_error, their_error = np.abs(finer()[::2] - true).max(), np.abs(theirs() - true).max()
    measured = f"{our_error:.2e} against {their_error:.2e}"
    yield Row("The same, largest error at PECE's nodes", measured, "no larger", our_error <= their_error)

    for steps in (10**4, 10**5):
        short, long = partial(solve_riccati, steps), partial(solve_riccati, 10 * steps)
        first, second = best_times(short, long, rounds=3)
        yield slower(f"Riccati equation, {10 * steps:,} steps against {steps:,}", second, first, 14)
    first, second = peak_bytes(short), peak_bytes(long)
    measured = f"{second / first:.1f} times the memory, {second / (10 * steps):.0f} bytes a step"
    yield Row("The same, memory", measured, "at most 10", second <= 10 * first)


def rows() -> Iterator[Row]:
    yield from against_pycaputo()
    yield from against_differintp(2**20, "2^20")
    yield from against_differintp(2**20 + 1, "2^20 + 1")
    yield from at_scale()
    yield from on_uneven_times()
    yield from nonlinear()


if __name__ == "__main__":
    sys.exit(report(rows()))
