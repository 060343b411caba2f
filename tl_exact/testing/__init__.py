"""Tools for testing your own code: Hypothesis strategies, checks of digits and order, claims as tests."""

from tl_exact.testing.accuracy import assert_digits, convergence_order
from tl_exact.testing.claims import claim_tests
from tl_exact.testing.class_members import functions, sequences
from tl_exact.testing.equations import manufactured_equation
from tl_exact.testing.strategies import (
    awkward_points,
    dyadic_points,
    expansions,
    holder_paths,
    indices,
    orders,
)

__all__ = [
    "assert_digits",
    "awkward_points",
    "claim_tests",
    "convergence_order",
    "dyadic_points",
    "expansions",
    "functions",
    "holder_paths",
    "indices",
    "manufactured_equation",
    "orders",
    "sequences",
]
