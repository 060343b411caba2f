"""An expansion must enclose its formula at every point of its region, however few terms it has."""

from contextlib import suppress
from random import Random

import pytest
import sympy as sp
from flint import arb, fmpq

import tl_exact as tl
from tl_exact.precise.asymptotics.expander import Expander
from tl_exact.precise.asymptotics.expansions import Region
from tl_exact.precise.asymptotics.monomials import Monomial, Scale
from tl_exact.precise.evaluator import Scope, value_at
from tl_exact.precise.infinite.series import Series
from tl_exact.precise.infinite.tails import tail
from tl_exact.precise.precision import working_precision
from tl_exact.precise.values import within
from tl_exact.symbolic.conversion import held

x = sp.Symbol("x")

LEAVES = [
    "x",
    "x",
    "1/x",
    "(x + 7/2)",
    "(2*x - 9)",
    "sqrt(x)",
    "log(x)",
    "(1 + 3/x)",
    "(2/3)^x",
    "(-1)^x",
    "pi",
]
LEAVES += ["Sum(1/j, (j, 1, x))", "Sum(1/(j^2 + 1), (j, x, oo))", "x/3", "-x", "(x^2 - x)"]
LEAVES += ["Sum((-1)^j/sqrt(j), (j, 1, x))", "Sum(sin(j*x)*j, (j, 1, x))", "Product(-1 - 1/j, (j, 1, x))"]
UNARY = "exp log sqrt sin cos tan atan Abs floor frac gamma loggamma digamma zeta erf"
UNARY += " erfc tanh sinh asinh Si Ci Ei"
FORMS = [f"{name}({{}})" for name in UNARY.split()] + ["asin(1/(2 + ({})^2))", "takagi(1/2)*{}", "1/({})"]
FORMS += ["({})^(-5/3)", "({})^sqrt(2)", "besselj(1/3, {})", "bessely(2, {})", "besselk(5/2, {})", "sign({})"]
FORMS += ["uppergamma(7/3, {})", "polygamma(2, {})", "expint(2, {})", "binomial(1/3, {})", "rf({}, 1/2)"]
FORMS += [
    "mittag_leffler(2/3, 1/2, -({}))",
    "besseli({}, 2)",
    "lowergamma({}, 3)",
    "mittag_leffler(1/2, {}, -2)",
]
FORMS += ["({}) + ({})", "({}) - ({})", "({})*({})", "({})/({})"] * 6 + ["({})^({})", "Max({}, {})"]


def formula(random, depth):
    if depth == 0:
        return random.choice(LEAVES)
    return random.choice(FORMS).format(formula(random, depth - 1), formula(random, random.randrange(depth)))


def value_of(basis, point, scope):
    if not isinstance(basis, Monomial):
        return (arb(point) if basis == 1 else value_of(basis - 1, point, scope)).log()
    logarithm = sum(scope.value(basis.rate(b)) * value_of(b, point, scope) for b in {1, *dict(basis.rates)})
    turns, is_sine = basis.wave or (sp.S.Zero, False)
    return logarithm.exp() * arb(2 * scope.value(turns) * point).sin_cos_pi()[not is_sine]


def enclosure(expansion, point, scope):
    terms = (c.value * value_of(m, point, scope) for m, c in expansion.terms.items())
    return sum(terms, arb(0)) + sum(
        within(b * value_of(m, point, scope)) for m, b in expansion.errors.items()
    )


def compared(seed):
    """How many points were compared."""
    random, scope = Random(seed), Scope({})
    text, start = formula(random, random.randint(1, 3)), random.choice([16, 40, 700])
    region = Region(Scale(scope, is_discrete=random.random() < 0.7), start, random.choice([4, 12, 50]))
    try:
        f = held(tl.parse(text.replace("takagi(1/2)", "at(takagi(1/2), 1/3 + 1/x)")))
        expansion = Expander(region, x)(f)
    except tl.TLExactError:
        return 0
    count = 0
    for point in (start, start + 1, start + random.randrange(start), 30 * start + 1):
        point += fmpq(0 if region.scale.is_discrete else random.randrange(7), 7)
        with suppress(tl.UndecidedError, tl.LimitError):
            true = arb(value_at(f, scope.bind(x, point)))
            assert true.overlaps(enclosure(expansion, point, scope)), (text, start, point)
            count += true.is_finite()
    return count


@pytest.mark.parametrize("seeds", [range(80), pytest.param(range(80, 3000), marks=pytest.mark.deep)])
def test_random_expansions_enclose_their_formulas(seeds):
    with working_precision(200):
        assert sum(map(compared, seeds)) > len(seeds)


@pytest.mark.parametrize(
    "term",
    [
        "1/(x^2 + 30)",
        "log(x + 1)^(1/2)/x^(11/10)",
        "1/((x + 2)*log(x + 2)^3)",
        "(-1)^x/log(x + 3)",
        "sin(2*x + 1)/sqrt(x + 5)",
        "cos(x/500)/(x + 1/3)",
        "0.999^x*sqrt(x)",
        "0.9^x*sin(x)*log(x)",
    ],
)
def test_a_rough_tail_holds_the_fine_one(term):
    with working_precision(200):
        series = Series(held(tl.parse(term)), x, 1, Scope({}))
        fine = series.value() - series.head(1, 256)
    with working_precision(70):
        series = Series(series.term, x, 1, Scope({}))
        rough = tail(series.expansion(Region(series.scale, 256, 20)), 256)
    assert rough.contains(fine)
    assert fine.rel_accuracy_bits() > 120
    assert rough.rel_accuracy_bits() > 4
