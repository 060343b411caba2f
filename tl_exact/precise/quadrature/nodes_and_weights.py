"""Nodes and weights on [0, 1]: Gauss's, and Chebyshev's nodes for the weight y^power."""

from functools import lru_cache
from typing import NamedTuple

from flint import acb, arb, ctx, fmpq

from tl_exact.precise.precision import working_precision
from tl_exact.precise.values import Exactly, Value


class Rule(NamedTuple):
    nodes: list[arb]
    weights: list[arb]
    degree: int  # up to which it is exact
    norm: arb  # the sum of the sizes of the weights


def rule_for(power: Value, degree: int) -> Rule:
    """One that is exact at least up to ``degree``. The counts are few, so that rules are used again."""
    count = degree // 2 + 1 if power == 0 else degree + 1
    step = 2 ** max(count.bit_length() - 3, 1)
    count, bits = -(-count // step) * step, (ctx.prec // 64 + 1) * 64
    return _gauss(count, bits) if power == 0 else _weighted(Exactly(power), count, bits)


@lru_cache(maxsize=128)
def _gauss(count: int, bits: int) -> Rule:
    with working_precision(bits):
        half = [arb.legendre_p_root(count, k, weight=True) for k in range(count // 2)]
        nodes = [(1 + side * x) / 2 for side in (1, -1) for x, _ in half]
        return Rule(nodes, [weight / 2 for _, weight in half] * 2, 2 * count - 1, arb(1))


@lru_cache(maxsize=64)
def _chebyshev(count: int, bits: int) -> list[arb]:
    with working_precision(bits):
        return [arb.cos_pi_fmpq(fmpq(2 * i + 1, 4 * count)) ** 2 for i in range(count)]


@lru_cache(maxsize=128)
def _weighted(power: Exactly, count: int, bits: int) -> Rule:
    """The interpolating polynomial is integrated exactly, from the moments of Chebyshev's polynomials."""
    with working_precision(bits + 32):
        p, first = arb(power.value), 1 / arb(power.value + 1)
        moments = [first, first * p / (p + 2)]
        for k in range(2, count):
            moments.append(-(1 + k * (k - p - 2) * moments[-1]) / ((k - 1) * (k + p + 1)))
        sums = acb.dft([first / 2, *moments[1:], *[0] * (3 * count)])
        weights = [2 * sums[2 * i + 1].real / count for i in range(count)]
        return Rule(_chebyshev(count, bits), weights, count - 1, sum(map(abs, weights), arb(0)))
