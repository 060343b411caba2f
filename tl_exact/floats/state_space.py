"""Triangular Toeplitz products and solves, as linear recurrences run a block at a time.

An FFT spreads the rounding error of the largest value over every other. A recurrence is causal, and
where its terms are positive it keeps the relative accuracy of each value, however small.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tl_exact.floats.grid import Block, Floats

_BLOCK_DOUBLINGS = 6
_CHUNK_DOUBLINGS = 16  # the work arrays of 2^16 steps stay in cache
_LARGEST_POWER = 1e100  # its square is still finite, so a zero state stays zero
_ONE_THREAD_PRODUCT = 2**19  # multiplications
_ROWS_WORTH_THREADS = 1024


@dataclass(frozen=True)
class Recurrence:
    """y_k = s_k · readout + direct u_k and s_(k+1) = s_k transition + u_k feed, from s_1 = u_0 start.

    ``drift`` is the transition's diagonal less one, kept apart because 1 + drift rounds it away.
    A one-dimensional ``transition`` holds the logarithms of a diagonal matrix.
    """

    transition: Floats
    drift: Floats
    feed: Floats
    start: Floats
    readout: Floats
    direct: float

    def matrix(self) -> Floats:
        return np.diag(np.exp(self.transition)) if self.transition.ndim == 1 else self.transition

    def with_feedback(self, gain: float) -> "Recurrence":
        """The recurrence that takes r to the solution u of u = r + gain y."""
        direct = 1 / (1 - gain * self.direct)
        readout = gain * direct * self.readout
        return Recurrence(
            self.matrix() + np.outer(readout, self.feed),
            self.drift + readout * self.feed,
            direct * self.feed,
            self.start,
            readout,
            direct,
        )

    def summed(self, step: float) -> "Recurrence":
        """The recurrence whose output is ``step`` times the running sum of this one's."""
        readout = np.append(step * self.readout, 1.0)
        transition = np.pad(self.matrix(), (0, 1))
        transition[:, -1] = readout
        direct = step * self.direct
        return Recurrence(
            transition,
            np.append(self.drift, 0.0),
            np.append(self.feed, direct),
            np.append(self.start, 0.0),
            readout,
            direct,
        )


@dataclass(frozen=True)
class _Blocks:
    """A recurrence in steps of one block."""

    inflow: Floats  # a block's inputs to the state after it
    outflow: Floats  # a block's inputs, followed by the state before it, to its outputs
    powers: list[Floats]  # the transitions over 1, 2, 4, ... blocks


def run(recurrence: Recurrence, first: Floats, inputs: Floats, out: Floats) -> None:
    """Write y_1, y_2, ... to ``out``, given u_0 in ``first`` and u_1, u_2, ... in ``inputs``.

    Each row is a path, and ``out`` may be ``inputs``.
    """
    paths, steps = inputs.shape
    blocks = _in_blocks(recurrence, min(max(1, (steps - 1).bit_length()), _CHUNK_DOUBLINGS))
    count, width = 2 ** (len(blocks.powers) - 1), len(blocks.outflow)
    chunk = count * len(blocks.inflow)
    together = min(paths, max(1, 2**_CHUNK_DOUBLINGS // (count * width)))
    space = np.empty((together * count + 1, width))  # a fresh array for every chunk would double the time
    for top in range(0, paths, together):
        rows = slice(top, top + together)
        state = np.outer(first[rows], recurrence.start)
        for left in range(0, steps, chunk):
            part = np.s_[rows, left : left + chunk]
            state = _run_chunk(blocks, state, inputs[part], out[part], space)
            if np.isnan(state).any(axis=1).all():
                out[rows, left + chunk :] = np.nan
                break


def marching(recurrence: Recurrence, values: Floats, size: int, scale: float) -> Iterator[Block]:
    """``scale`` times the outputs, in blocks of ``size`` steps, a power of 2, as the inputs become known."""
    doublings, steps = size.bit_length() - 1, values.shape[1] - 1
    blocks = _in_blocks(recurrence, doublings, doublings)
    weights, reading = np.ascontiguousarray(scale * blocks.outflow[:size].T), scale * blocks.outflow[size:]
    state, ageing = np.outer(values[:, 0], recurrence.start), blocks.powers[0]
    for first in range(1, steps + 1, size):
        count = min(size, steps + 1 - first)
        yield Block(slice(first, first + count), state @ reading[:, :count], weights[:count, :count])
        if count == size:
            state = state * ageing if ageing.ndim == 1 else state @ ageing
            state += values[:, first : first + size] @ blocks.inflow


def _run_chunk(blocks: _Blocks, state: Floats, inputs: Floats, out: Floats, space: Floats) -> Floats:
    """Write the outputs, and return the state after the last block."""
    (paths, steps), size = inputs.shape, len(blocks.inflow)
    whole, count = steps // size, -(-steps // size)
    rows = space[: paths * count]  # each is a block's inputs, followed by the state before it
    table = rows.reshape(paths, count, -1)
    table[:, :whole, :size] = inputs[:, : whole * size].reshape(paths, whole, size)
    if whole < count:
        table[:, -1, :size] = 0
        table[:, -1, : steps % size] = inputs[:, whole * size :]
    arrivals = _times(rows[:, :size], blocks.inflow, space[1 : len(rows) + 1, size:])
    last_arrival, states = arrivals[count - 1 :: count].copy(), table[..., size:]
    states[:, 0] = state
    _accumulate(states, blocks.powers)
    if whole == count and out.flags.c_contiguous:
        _times(rows, blocks.outflow, out.reshape(-1, size))
    else:
        out[:] = _times(rows, blocks.outflow).reshape(paths, -1)[:, :steps]
    return last_arrival + _times(states[:, -1], blocks.powers[0])


def _accumulate(states: Floats, powers: list[Floats]) -> None:
    """Add to each state what the earlier ones have become by then: a Brent-Kung prefix scan."""
    strides = [(2**level, power) for level, power in enumerate(powers[:-1])]
    upward = [(stride - 1, stride, power) for stride, power in strides]
    downward = [(2 * stride - 1, stride, power) for stride, power in reversed(strides)]
    for source, stride, power in upward + downward:
        later = states[:, source + stride :: 2 * stride]
        if later.size:
            later += _times(states[:, source : -stride : 2 * stride], power)


def _times(rows: Floats, matrix: Floats, out: Floats | None = None) -> Floats:
    if matrix.ndim == 1:
        return rows * matrix
    inner, outer = matrix.shape
    flat = rows.reshape(-1, inner)
    # BLAS's threads pay only on a large product, so a smaller one is cut into pieces that it keeps on one.
    piece = max(8, (_ONE_THREAD_PRODUCT - 1) // matrix.size // 8 * 8)
    height = len(flat) if len(flat) >= _ROWS_WORTH_THREADS else piece
    product, whole = np.empty((len(flat), outer)) if out is None else out, len(flat) - len(flat) % height
    np.matmul(flat[:whole].reshape(-1, height, inner), matrix, out=product[:whole].reshape(-1, height, outer))
    np.matmul(flat[whole:], matrix, out=product[whole:])
    return product.reshape(*rows.shape[:-1], outer)


def _in_blocks(recurrence: Recurrence, doublings: int, most_inner: int = _BLOCK_DOUBLINGS) -> _Blocks:
    """Blocks for chunks of 2^doublings steps, or of fewer if the transition grows too fast."""
    if recurrence.transition.ndim == 1:
        inner = min(doublings, most_inner)
        decay = _decay(recurrence.transition, np.arange(2.0**inner))
        fed, read = decay * recurrence.feed, decay * recurrence.readout
        powers = list(_decay(recurrence.transition, np.exp2(np.arange(inner, doublings + 1))))
    else:
        powers = list(_squares(recurrence, doublings))
        inner = min(len(powers) - 1, most_inner)
        fed, read = recurrence.feed[None], recurrence.readout[None]
        for power in powers[:inner]:
            fed = np.concatenate([fed, _times(fed, power)])
            read = np.concatenate([read, _times(read, power.T)])
        powers = powers[inner:]
    size = 2**inner
    response = np.concatenate([np.zeros(size - 1), [recurrence.direct], read[:-1] @ recurrence.feed])
    toeplitz = sliding_window_view(response, size)[::-1]
    return _Blocks(fed[::-1].copy(), np.concatenate([toeplitz, read.T]), powers)


def _decay(logarithms: Floats, steps: Floats) -> Floats:
    # The slowest mode dwarfs e^-80, and the subnormal numbers further down are slow.
    return np.exp(np.maximum(np.multiply.outer(steps, logarithms), -80.0))


def _squares(recurrence: Recurrence, doublings: int) -> Iterator[Floats]:
    """The transitions over 1, 2, 4, ... steps, their diagonals as accurate as the drift."""
    power, drift = recurrence.transition, recurrence.drift
    yield power
    for _ in range(doublings):
        if not np.abs(power).max() < _LARGEST_POWER:
            return
        round_trips = power * power.T
        np.fill_diagonal(round_trips, 0.0)
        drift = drift * (2 + drift) + round_trips.sum(axis=1)
        power = _times(power, power)
        np.fill_diagonal(power, np.where(np.abs(drift) < 0.5, 1 + drift, power.diagonal()))
        yield power
