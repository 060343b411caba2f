"""Seeded searches across the vocabulary."""

from collections import Counter
from random import Random

import pytest
from flint import arb, ctx

import tl_exact as tl
from tl_exact.precise.digits import accurate_value
from tl_exact.precise.evaluator import Policy
from tl_exact.symbolic.nodes.base import names_in
from tl_exact.symbolic.words import WORDS

ORDINARY = [
    *("t^b", "exp(-b*t)", "t*cos(t)", "log(1 + t)", "Abs(t - a)", "truncated_power(t - a, b)", "exp(t^2)"),
    *("haar(m, k)", "schauder(m, k)", "Piecewise((t, t < a), (1, True))", "Min(t, 1 - t)*sin(t)"),
]
FUNCTIONS = [*ORDINARY, "takagi(H)", "t*at(takagi(H), 1 - t)"]
OPERATORS = [
    *("rl_integral({}, b)", "rl_integral({}, a, end=1)", "rl_derivative({}, a)"),
    *("rl_derivative({}, a, end=9/8)", "caputo_derivative({}, a)", "stieltjes({}, t^2)"),
]
TEMPLATES = [
    *OPERATORS,
    *("haar(m, k)", "schauder(m, k)", "takagi(H)", "at(takagi(H), t^2)", "truncated_power(t - a, b)"),
    *("weighted_takagi(H, sin(m + k), bound=1)", "rl_derivative(weighted_takagi(H, (-1)^m, bound=1), a/2)"),
    *("stieltjes(takagi(H), takagi(3/4))", "volterra_solution({}, 1 + a, -b, 1)"),
    *("linear_solution(takagi(H) + t^2, -1, b, 2)", "mittag_leffler(1/2 + a, b, -60*t)"),
    *("fgn_covariance(a, 1e9*t)", "tau_left(b, m, k)", "tau_right(a, m, k, 1)", "level_sum_constant(a)"),
    *("delta_kernel(b, m, k, 1, 1)", "moment_kernel(1, 1, m, k)"),
    *("prabhakar(1/2 + a, b, H, -9*t)", "hadamard_integral(t^a, b, start=t/2)"),
    "at(fractional_solution(t - a*x^2, 1/2 + a/2, H), t/2000)",
]


def case(random, template, functions):
    expr = tl.parse(template.format(random.choice(functions)))
    m = random.choice([0, 1, 2, 30])
    numbers = {
        "t": random.choice(["1/2", "1", "1e-9", "1/pi", "sqrt(3)/2", f"{random.randrange(1, 97)}/97"]),
        "a": random.choice(["0.01", "1/4", "1/2", "1/sqrt(7)"]),
        "b": random.choice(["1/3", "1", "1.001", "2", "sqrt(2)", "7/2"]),
        "H": random.choice(["3/4", "1", "pi/4", "3/2"]),
        "m": m,
        "k": random.randrange(2**m),
    }
    return expr, {name: tl.parse(str(x)) for name, x in numbers.items() if name in names_in(expr)}


def test_the_templates_cover_the_vocabulary():
    assert [word for word in WORDS if not any(f"{word}(" in template for template in TEMPLATES)] == []


@pytest.mark.parametrize("rounds", [3, pytest.param(40, marks=pytest.mark.deep)])
@pytest.mark.parametrize("template", TEMPLATES)
def test_the_value_at_d_digits_is_within_the_enclosure_at_3d(template, rounds):
    random = Random(template)
    for _ in range(rounds):
        (expr, numbers), digits = case(random, template, FUNCTIONS), random.choice([1, 4, 11])
        value = tl.evaluate(expr, digits=digits, **numbers)
        coarse, fine = (tl.enclose(expr, digits=d, **numbers) for d in (digits, 3 * digits))
        with ctx.workprec(400):
            assert coarse.overlaps(fine), (expr, numbers)
            assert abs(arb(value) - fine) <= abs(fine) / 10**digits, (expr, numbers)


@pytest.mark.parametrize("rounds", [10, pytest.param(150, marks=pytest.mark.deep)])
@pytest.mark.parametrize("template", OPERATORS)
def test_the_rules_agree_with_the_definitions(template, rounds):
    random, outcomes = Random(template), Counter()
    for _ in range(rounds):
        expr, numbers = case(random, template, ORDINARY)
        roads = []
        for by_definition in (False, True):
            try:
                roads.append(accurate_value(expr, numbers, 15, Policy(by_definition=by_definition)))
            except (tl.NoValueError, tl.UndecidedError) as refusal:
                roads.append(refusal)
        refusals = [type(road) for road in roads if isinstance(road, Exception)]
        outcomes[bool(refusals)] += 1
        assert refusals != [tl.NoValueError], (expr, numbers)
        with ctx.workprec(400):
            assert refusals or arb(roads[0]).overlaps(arb(roads[1])), (expr, numbers)
    assert outcomes[False] >= 0.8 * rounds
