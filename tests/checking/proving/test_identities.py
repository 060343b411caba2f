"""What the prover takes as the definitions of functions, against Arb's own values at random points."""

from contextlib import suppress
from random import Random

import pytest
import sympy as sp
from flint import arb

from tl_exact.errors import TLExactError
from tl_exact.precise.evaluator import Policy, Scope, value_at
from tl_exact.precise.precision import working_precision
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import unevaluated
from tl_exact.symbolic.nodes.identities import FORMULAS, IN_DISC, LIMITS, ODD, SERIES
from tl_exact.symbolic.nodes.series import Takagi
from tl_exact.symbolic.nodes.special import MittagLeffler, Prabhakar

K = sp.Dummy("k")
TERMS = 90
ARITY = {MittagLeffler: 3, Prabhakar: 4, Takagi: 2}
SLOW = (fn.zeta, fn.dirichlet_eta, fn.polygamma)  # their tails need a bound
COUNTS = pytest.mark.parametrize("count", [3, pytest.param(60, marks=pytest.mark.deep)])


@pytest.fixture(autouse=True)
def _precision():
    with working_precision(128):
        yield


def value(expr):
    return arb(value_at(expr, Scope({}, Policy())))


def arguments(kind, random):
    def number():
        return sp.Rational(random.randint(-21, 21), random.choice([7, 11, 29]))

    if kind is fn.hyper:
        upper, lower = (sp.Tuple(*(number() for _ in range(random.randint(0, 2)))) for _ in range(2))
        return upper, lower, number() / 5
    found = [
        number() for _ in range(ARITY.get(kind) or sum("?" not in name for name in kind.parameters.split()))
    ]
    if kind is fn.polygamma:
        found[0] = sp.Integer(random.randint(0, 3))
    if kind in ARITY:
        found[0] = abs(found[0]) + sp.Rational(4, 5)
    return found


def points(kind, count, admits=lambda *_: True):
    """Arguments at which it has a value, with that value."""
    random = Random(kind.__name__)
    for _ in range(300 * count):
        given = arguments(kind, random)
        with suppress(TLExactError):
            if admits(*given) and (ball := value(unevaluated(kind, given))).is_finite():
                yield given, ball
                if not (count := count - 1):
                    return
    raise AssertionError("too few points have values")


def named(table):
    return pytest.mark.parametrize("kind", table, ids=lambda kind: kind.__name__)


@COUNTS
@named(FORMULAS)
def test_a_formula_gives_its_function(kind, count):
    for given, ball in points(kind, count, lambda *x: kind is not fn.uppergamma or x[0] > 0):
        assert abs(value(FORMULAS[kind](*given)) - ball) < 1e-25, given


@COUNTS
@named(SERIES)
def test_a_series_gives_its_function(kind, count):
    for given, ball in points(kind, count, lambda *x: SERIES[kind](K, *x).condition is sp.true):
        series = SERIES[kind](K, *given)
        if kind in SLOW:
            total = value(fn.Sum(series.term, (K, 0, sp.oo)))
        else:
            total = sum(value(substituted(series.term, {K: sp.Integer(k)})) for k in range(TERMS))
        assert abs(value(series.constant) + total - ball) < 1e-12 * (1 + abs(ball)), given


@COUNTS
@named(IN_DISC)
def test_a_series_gives_its_function_in_a_disc(kind, count):
    for given, ball in points(kind, count, lambda *x: IN_DISC[kind](K, *x).condition is sp.true):
        term = IN_DISC[kind](K, *given).term
        total = sum(value(substituted(term, {K: sp.Integer(k)})) for k in range(8 * TERMS))
        assert abs(total - ball) < 1e-12, given


@COUNTS
@named(dict.fromkeys([*ODD, *LIMITS]))
def test_a_function_that_is_taken_for_odd_is(kind, count):
    for (x,), ball in points(kind, count):
        assert abs(value(unevaluated(kind, [-x])) + ball) < 1e-25, x


@named(LIMITS)
def test_a_function_rises_to_within_one_over_x_of_its_limit(kind):
    places = [sp.Rational(n, 8) for n in range(1, 50)]
    gaps = [value(LIMITS[kind]) - value(unevaluated(kind, [x])) for x in places]
    for x, gap, later in zip(places, gaps, gaps[1:], strict=False):
        assert 0 < later < gap < 1 / value(x), x
