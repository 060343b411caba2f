"""The implicit steps x = known + W f(x), solved for as many nodes at once as will converge.

Plain iteration is tried first, and Newton's method where the equation is stiff. Both must contract from the
last value, so that they find the root that continues the solution and not another.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple, Protocol

import numpy as np

from tl_exact.floats.grid import Block, Floats

_TOLERANCE = 4 * np.finfo(float).eps
_NOISE = 1e-9  # of a component's size: a single step that stalls below this has met the rounding in f
_UNDERFLOW = 1e-300
_DIFFERENCE = 2.0**-26
_MOST_ITERATIONS, _MOST_NEWTON_STEPS, _MOST_DAMPED_STEPS = 40, 12, 200
_LEAST_DAMPING = 2.0**-40
_NEWTON_UNKNOWNS = 128
_NEWTON_RUNS = 8  # before plain iteration is tried again
_KEEPS_JACOBIAN = 0.02
_FIRST_AND_THIRD_DIFFERENCE = np.array([[0.0, 0, -1, 1], [-1, 3, -3, 1]]).T
_SINGULAR = 1 - 1e-7  # the Jacobian is a difference quotient

Weights = Floats | Sequence[Floats]  # one matrix for all components, or one for each
Found = tuple[Floats, Floats]  # x, and f there


class RightSide(Protocol):
    """f on the times of one grid. x has a row for each component; a value that does not exist is NaN."""

    def __call__(self, nodes: Any, x: Floats) -> Floats: ...

    def confirms(self, nodes: slice, x: Floats, values: Floats) -> bool: ...


@dataclass
class StepFailure(Exception):
    node: int
    is_singular: bool  # it has a root, but one past the singular point
    size: float  # of f at the node before
    path: int = 0


class _Run(NamedTuple):
    nodes: slice
    known: Floats
    weights: Weights

    def image(self, values: Floats) -> Floats:
        return self.known + _applied(self.weights, values)

    def scale(self, x: Floats) -> Floats:
        """What rounding is relative to. A later value has no part in it."""
        return np.maximum.accumulate(np.abs(x), axis=1) + np.abs(self.known) + _UNDERFLOW

    def stacked_weights(self) -> Floats:
        return np.array(self.weights, ndmin=3)


class Stepper:
    """Turns ``x`` from x0 + g into the solution, and fills ``values`` with f there. Node 0 is given."""

    def __init__(self, f: RightSide, x: Floats, values: Floats) -> None:
        self._f, self._x, self._values = f, x, values
        self.stiff_nodes = np.zeros(x.shape[1], dtype=bool)
        self._length, self._newton_length = x.shape[1], max(1, _NEWTON_UNKNOWNS // len(x))
        self._newton_runs_left = 0
        self._largest = np.abs(x[:, :1])
        self._was_singular = False

    def advance(self, blocks: Sequence[Block]) -> None:
        """Through one block, which is given for each component."""
        first, stop = blocks[0].nodes.start, blocks[0].nodes.stop
        known = self._x[:, first:stop] + np.concatenate([block.history for block in blocks])
        shared = all(block.weights is blocks[0].weights for block in blocks)

        def weights(rows: slice, columns: slice) -> Weights:
            return blocks[0].weights[rows, columns] if shared else [b.weights[rows, columns] for b in blocks]

        done = 0
        while first + done < stop:
            length = min(self._length, stop - first - done)
            part, nodes = slice(done, done + length), slice(first + done, first + done + length)
            past = _applied(weights(part, slice(done)), self._values[:, first : nodes.start]) if done else 0
            found = self._solved(_Run(nodes, known[:, part] + past, weights(part, part)))
            if found is None and length == 1:
                size = float(np.abs(self._values[:, nodes.start - 1]).max())
                raise StepFailure(nodes.start, self._was_singular, size)
            if found is None:
                self._length = length // 2
            elif self._f.confirms(nodes, *found):
                self._x[:, nodes], self._values[:, nodes] = found
                self._largest = np.maximum(self._largest, np.abs(found[0]).max(axis=1, keepdims=True))
                most = self._newton_length if self._newton_runs_left else stop - first
                self._length, done = min(self._length + self._length // 4 + 1, most), done + length

    def _solved(self, run: _Run) -> Found | None:
        before, length = slice(run.nodes.start - 1, run.nodes.start), run.known.shape[1]
        self._was_singular = False
        if self._newton_runs_left:
            self._newton_runs_left -= 1
        elif found := self._iterated(run, run.image(self._extrapolated(before.start, length))):
            return found
        elif length > self._newton_length:
            return None
        else:
            self._newton_runs_left = _NEWTON_RUNS
        found = self._newton(run, np.repeat(self._x[:, before], length, axis=1))
        if found is None and length == 1:
            return self._newton(run, run.image(self._values[:, before])) or self._newton(run, run.known)
        return found

    def _extrapolated(self, last: int, length: int) -> Floats:
        """A guess of f at the next nodes: a cubic through earlier values, if they look smooth."""
        if last >= 3 * length:
            earlier = self._values[:, last - 3 * length : last + 1 : length]
            slope, jerk = np.abs(earlier @ _FIRST_AND_THIRD_DIFFERENCE).max(axis=0)
            if 8 * jerk < slope:
                return earlier @ _cubic(length)
        return np.repeat(self._values[:, last : last + 1], length, axis=1)

    def _iterated(self, run: _Run, x: Floats) -> Found | None:
        near, sizes = 0.0, [np.inf, np.inf]  # in an oscillator, only every second change need be smaller
        for _ in range(_MOST_ITERATIONS):
            values = self._f(run.nodes, x)
            x, old = run.image(values), x
            change = np.abs(x - old)
            size = change.max()
            near = near or _TOLERANCE * (np.abs(x).max() + np.abs(run.known).max() + _UNDERFLOW)
            if size <= near < np.inf:
                if (change <= _TOLERANCE * run.scale(x)).all():
                    return x, values
            elif not size < sizes[-2] / 2:
                return None
            sizes.append(size)
        return None

    def _newton(self, run: _Run, x: Floats) -> Found | None:
        """Damped for a single step, which has no shorter run to fall back on."""
        alone, values, is_fresh = x.shape[1] == 1, self._f(run.nodes, x), True
        for _ in range(_MOST_DAMPED_STEPS if alone else _MOST_NEWTON_STEPS):
            if is_fresh:
                jacobian = self._jacobian(run, x, values)
                if not (np.isfinite(jacobian).all() and np.isfinite(run.known).all()):
                    return None
                correction = _newton_correction(run, jacobian)
            # f's own rounding is that of its terms, which |J| |x| stands for.
            terms = np.abs(values) + np.einsum("ijn,jn->in", np.abs(jacobian), np.abs(x))
            rounding = _TOLERANCE * (run.scale(x) + _applied(run.weights, terms))
            residual = run.image(values) - x
            step = correction(residual)
            damping, size = 1.0, _size(step, x)
            if (size == 0 or (np.abs(residual) <= rounding).all()) and np.isfinite(rounding).all():
                return self._if_regular(run, jacobian, (x, values))
            while True:
                trial = x + damping * step
                trial_values = self._f(run.nodes, trial)
                left = _size(correction(run.image(trial_values) - trial), x)
                if left <= (1 - damping / 2) * size:
                    break
                noise = (_NOISE if alone else 16 * _TOLERANCE) * np.maximum(self._largest, np.abs(x))
                if (np.abs(step) <= noise).all():
                    return self._if_regular(run, jacobian, (x, values))
                if alone and not is_fresh:
                    trial, trial_values, left = x, values, np.inf
                    break
                if not alone or damping < _LEAST_DAMPING:
                    return None
                damping /= 2
            x, values, is_fresh = trial, trial_values, left > _KEEPS_JACOBIAN * size
        return None

    def _jacobian(self, run: _Run, x: Floats, values: Floats) -> Floats:
        """∂f_i/∂x_j at each node, with the indices in that order."""
        count = len(x)
        sizes = np.maximum(np.abs(x), self._largest / 2**10)
        nodes = np.tile(np.arange(run.nodes.start, run.nodes.stop), count)

        def quotient(sign: int) -> Floats:
            shifts = (x + sign * _DIFFERENCE * np.where(sizes > _UNDERFLOW, sizes, 1)) - x
            moved = x[:, None] + np.eye(count)[..., None] * shifts
            return (self._f(nodes, moved.reshape(count, -1)).reshape(moved.shape) - values[:, None]) / shifts

        forward = quotient(1)
        return (
            forward if np.isfinite(forward).all() else np.where(np.isfinite(forward), forward, quotient(-1))
        )

    def _if_regular(self, run: _Run, jacobian: Floats, found: Found) -> Found | None:
        """A root that repels at a rate above 1/weight does not tend to the solution as the step shrinks."""
        own = run.stacked_weights().diagonal(axis1=1, axis2=2)
        gains = (own[:, None] * jacobian).transpose(2, 0, 1)
        reach, diagonal = np.abs(gains).sum(axis=2), gains.diagonal(axis1=1, axis2=2)
        unclear = (reach + diagonal - np.abs(diagonal)).max(axis=1) >= _SINGULAR  # by Gershgorin's discs
        if unclear.any():
            rates = np.linalg.eigvals(gains[unclear])
            if ((rates.real >= _SINGULAR) & (np.abs(rates.imag) < 1e-3 * rates.real)).any():
                self._was_singular = True
                return None
        self.stiff_nodes[run.nodes] = reach.max(axis=1) > 1
        return found


@cache
def _cubic(length: int) -> Floats:
    """From values at -3, -2, -1 and 0 to their cubic at ``length`` even steps up to 1."""
    known, wanted = np.arange(-3.0, 1), np.arange(1, length + 1) / length
    return np.linalg.solve(np.vander(known).T, np.vander(wanted, 4).T)


def _size(step: Floats, x: Floats) -> float:
    """Without what is lost in rounding, which in a large component would hide the progress of a small one."""
    return float(np.where(np.abs(step) <= _TOLERANCE / 2 * np.abs(x), 0, np.abs(step)).max())


def _applied(weights: Weights, values: Floats) -> Floats:
    if isinstance(weights, np.ndarray):
        return values @ weights.T
    return np.array([matrix @ row for matrix, row in zip(weights, values, strict=True)])


def _newton_correction(run: _Run, jacobian: Floats) -> Callable[[Floats], Floats]:
    """Solves (1 - W J) step = residual. The unknowns go by node, which makes that block triangular."""
    from scipy.linalg.lapack import dgetrf, dgetrs, dtrtrs

    count, _, length = jacobian.shape
    weights = run.stacked_weights().transpose(1, 0, 2)
    matrix = (weights[..., None] * -jacobian.transpose(0, 2, 1)).reshape(count * length, -1)
    matrix.flat[:: count * length + 1] += 1
    if count == 1:
        return lambda residual: dtrtrs(matrix.T, residual[0], trans=1)[0][None]
    factors, pivots, _ = dgetrf(matrix)
    return lambda residual: dgetrs(factors, pivots, residual.T.ravel())[0].reshape(length, count).T
