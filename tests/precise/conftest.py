import mpmath
import pytest
from flint import arb

import tl_exact as tl
from tl_exact.precise.digits import accurate_value
from tl_exact.precise.evaluator import Policy
from tl_exact.precise.precision import midpoint_mpf, working_precision


@pytest.fixture(autouse=True)
def sixty_digits():
    """For the references, which are computed in mpmath."""
    with mpmath.workdps(60):
        yield


@pytest.fixture
def check():
    """Assert that a proven value agrees with a reference, by the rules or by the definition."""

    def run(text, t, expected, digits=30, by_definition=False, **symbols):
        numbers = {name: tl.parse(str(x)) for name, x in {"t": t, **symbols}.items()}
        value = accurate_value(tl.parse(text), numbers, digits, Policy(by_definition=by_definition))
        with working_precision(400):
            found = midpoint_mpf(arb(value))
        assert abs(found - expected) <= abs(expected) * mpmath.mpf(10) ** -digits

    return run
