"""How simple a point is, and the simplest fraction in a range."""

import math

import sympy as sp
from flint import fmpq

from tl_exact.checking.domain import rational_near
from tl_exact.checking.judge import Sample
from tl_exact.precise.scope import Scope
from tl_exact.precise.values import fraction


def simplest_between(low: fmpq, high: fmpq) -> fmpq:
    """The fraction of least denominator strictly between two others."""
    if low < 0 < high:
        return fmpq(0)
    if high <= 0:
        return -simplest_between(-high, -low)
    convergents = [(0, 1), (1, 0)]
    top: fmpq | None = high
    while True:
        whole = int(low.floor())
        done = top is None or whole + 1 < top
        (p0, q0), (p1, q1) = convergents
        convergents = [(p1, q1), ((whole + done) * p1 + p0, (whole + done) * q1 + q0)]
        if done or top is None:
            return fmpq(*convergents[1])
        low, top = 1 / (top - whole), None if low == whole else 1 / (low - whole)


def complexity(sample: Sample) -> float:
    return sum(math.log2(abs(x.p) + x.q) + 0.1 * (x.p < 0) if x.is_Rational else 20 for x in sample.values())


def approximately(number: sp.Expr) -> fmpq:
    return fraction(number) if number.is_Rational else rational_near(Scope({}).value(number))
