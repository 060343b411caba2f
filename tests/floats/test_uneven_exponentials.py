import numpy as np
import pytest
from numpy.testing import assert_allclose

from tl_exact.floats import uneven, uneven_exponentials

STEPS = 4200  # several batches of blocks, and a last block that is not full


def widths_of(kind):
    random = np.random.default_rng(0)
    if kind == "bursts":  # fast modes die in one batch and are needed again at the very start of the next
        return np.where(np.arange(STEPS) % 2048 < 40, 1e-7, 1.0)
    if kind == "growing":
        return np.geomspace(1e-9, 1, STEPS)
    return random.exponential(size=STEPS) if kind == "Poisson" else np.geomspace(1, 1e-6, STEPS)


@np.errstate(invalid="ignore")  # as the callers do, for the steps of no length that fill the last block
def integral(method, times, values, order, stepwise):
    blocks = method.blocks(times, values, order, stepwise)
    return np.hstack([history + values[:, nodes] @ weights.T for nodes, history, weights in blocks])


@pytest.mark.parametrize("kind", ["Poisson", "bursts", "growing", "shrinking"])
@pytest.mark.parametrize(("order", "stepwise"), [(0.05, False), (0.6, True), (1, False), (2.3, False)])
def test_exponentials_agree_with_the_direct_sum_at_every_node(kind, order, stepwise):
    times = np.append(0, widths_of(kind).cumsum())
    values = np.random.default_rng(1).uniform(0.1, 1, (2, STEPS + 1))
    fast, direct = (integral(way, times, values, order, stepwise) for way in (uneven_exponentials, uneven))
    assert_allclose(fast, direct, rtol=1e-14)
