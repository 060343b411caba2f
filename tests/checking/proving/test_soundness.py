"""No false proof, certificate or pass: known traps, and random formulas held against their values."""

from contextlib import suppress
from random import Random

import pytest
import sympy as sp

import tl_exact as tl
from tl_exact.budget import OutOfStepsError, Steps
from tl_exact.checking.certifier import certify
from tl_exact.checking.checker import Effort, check_claim
from tl_exact.checking.claim import goals_of
from tl_exact.checking.domain import Domain
from tl_exact.checking.judge import Finding, judge
from tl_exact.checking.points import scope_at
from tl_exact.checking.proving import prover, witnesses
from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.facts import SplitNeededError
from tl_exact.checking.proving.lemmas import function_facts, power_facts
from tl_exact.checking.proving.statement import Statement
from tl_exact.checking.relations import Comparison
from tl_exact.errors import TLExactError
from tl_exact.precise.scope import Policy
from tl_exact.precise.values import AmbiguousError
from tl_exact.precise.zeros import exact_sign
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.conversion import held
from tl_exact.symbolic.normal.algebra import IrreducibleError
from tl_exact.symbolic.signs import HOLDS_FOR_SIGNS

pytestmark = pytest.mark.filterwarnings("ignore:.*variable:tl_exact.errors.TLExactWarning")


@pytest.mark.parametrize(
    ("relation", "true_for", "false_for"),
    [
        # SymPy takes 0 · 0^p for 0.
        ("caputo_derivative(t*t^p, 1/2) == rl_derivative(t*t^p, 1/2)", "p > 0, t > 0", "p >= -1, t > 0"),
        ("at(rl_derivative(t^2*(-t)^p, 1, start=-1), 0) == 0", "p > 1", "p real"),
        # At its limit an inner operator reads the function beside the limit, not on it.
        ("rl_derivative(rl_integral(sign(t), 1), 1) == sign(t)", "t > 0", "t >= 0"),
        # What cancels, or is never looked at, must exist all the same.
        ("Integral(u/x, (u, -1, 1)) == 0", "x > 0", "x >= 0"),
        ("rl_derivative(1/x, 1) == 0", "x > 0, t > 0", "x >= 0, t > 0"),
        ("rl_derivative(log(t - x), 1) == 1/(t - x)", "x < 0, t > 0", "x > t, t > 0"),
        ("Sum((-1)^k/x, (k, 0, 1)) == 0", "x > 0", "x >= 0"),
        ("truncated_power(-1 - x^2, 1/x) == 0", "x > 0", "x >= 0"),
        ("Piecewise((1, 1/x < 1/x + 1), (0, True)) == 1", "x > 0", "x >= 0"),
        # A condition may itself need a division into cases.
        ("x^2 < 1", "abs(x) < 1", "abs(x) <= 1"),
    ],
)
def test_a_trap_blocks_the_proof(proof_of, refuses, relation, true_for, false_for):
    assert proof_of(relation, true_for)
    refuses(relation, false_for)


def test_a_sum_with_an_infinite_part_is_not_proved(proof_of, refuses):
    assert proof_of("Sum(1/(1 + 1/k), (k, 1, 1)) == 1/2", ())
    refuses("Sum(1/(1 + 1/k), (k, 0, 1)) == 1/2", ())


def test_a_kink_that_sympy_makes_out_of_a_root_has_no_derivative(refuses):
    x = sp.Symbol("x", real=True)
    slope = sp.Derivative(sp.sqrt(sp.Max(x, -5) ** 2, evaluate=False), x)
    refuses(sp.Eq(slope, sp.sign(x), evaluate=False), [x > -1])


def test_symbols_of_one_name_are_one_variable(refuses):
    slope = sp.Derivative(tl.t**2, sp.Symbol("t", positive=True))
    refuses(sp.Eq(slope, 0, evaluate=False), "t > 0")


def test_the_slope_of_a_rough_series_is_declined(refuses):
    refuses("at(rl_derivative(takagi(1/2), 1), 1/3) == 0", ())


def test_a_box_with_a_pole_is_not_certified():
    relation = "Heaviside(1/(x^2 - 1/3)) + exp(x) < 5"
    assert tl.check(relation, "0 < x < 1/2").verdict in ("proved", "certified")
    assert tl.check(relation, "0 < x < 1").verdict not in ("proved", "certified")


def finding(relation):
    return judge(goals_of(tl.Claim("trial", relation))[0], {}, Policy()).finding


def test_huge_sides_do_not_hide_a_plain_difference():
    assert finding("exp(200) + 1 == exp(200)") is Finding.FAILS
    assert finding("exp(2000)*(sin(1)^2 + cos(1)^2) == exp(2000)") is Finding.HOLDS


def test_a_tiny_factor_does_not_make_sides_agree():
    assert finding("1e-100*sign(exp(1e-400) - 1) == 0") is not Finding.HOLDS
    assert finding("1e-100*(sin(1)^2 + cos(1)^2 - 1) == 0") is Finding.HOLDS


# Each # is a smaller formula, and each $ a parameter.
PARAMETERS = ["x", "y", "a", "n", "m", "x", "a", "1", "2", "1/2", "-1", "3/2", "a + 1", "1 - a", "x - y"]
LEAVES = [*PARAMETERS, "t", "t", "t", "t - x", "2^m", "(-1)^n", "pi", "2^m*t - n", "1 - t"]
ALGEBRA = ["# + #", "# - #", "#*#", "#/#", "#^$", "#^$", "#^2", "sqrt(#)", "#^a - #^a", "#^a + #^a - #^a"]
BRANCHES = ["abs(#)", "sign(#)", "min(#, #)", "max(#, #, #)", "truncated_power(#, $)", "Heaviside(#)"]
BRANCHES += ["Piecewise((#, # < #), (#, True))", "Piecewise((#, # == #), (#, # >= #))"]
FUNCTIONS = ["floor(#)", "ceiling(#)", "frac(#)", "gamma(#)", "#/gamma(#)", "log(#)", "exp(#)", "sin(#)"]
FUNCTIONS += ["beta(#, #)", "Sum(#^k, (k, -1, 1))", "Sum(#*k, (k, 0, m))", "diff(#, x)", "diff(#, t, 2)"]
KERNELS = ["haar(m, 0)", "schauder(m, n)", "tau_left($, m, 0)", "tau_right($, 1, 1, $)", "takagi($)"]
KERNELS += ["fgn_covariance($, #)"]
INTEGRANDS = ["t^$", "t*t^$", "($ - t)^$", "abs(t - $)", "sign(t - $)", "truncated_power(t - $, $)", "t", "$"]
INTEGRANDS += [
    "haar(0, 0)",
    "schauder(m, 0)",
    "@ + @",
    "@*@",
    "max(t, $)",
    "Piecewise((@, t < $), (@, True))",
]
OPERATORS = [
    f"{name}(@, {order}{limit})"
    for name in ("rl_integral", "rl_derivative", "caputo_derivative")
    for order in ("$", "1/2", "1")
    for limit in ("", ", start=$", ", end=$")
]
INTEGRANDS += ["rl_integral(@, $)", "rl_derivative(@, $)"]
OPERATORS += 3 * ["stieltjes(@, @)", "at(Integral(@, (t, $, $)), 0)", "at(rl_derivative(@, $), $)"]
POWERS = ["#^a - #^a", "(x + y)^a - x^a - y^a", "(x + 2*y)^a - 2*(x + y)^a + x^a", "#^$ - #", "#^$ - 1"]
POWERS += ["2^(m*a)*x^a - #", "x^a*y - y^a*x", "fgn_covariance(a, #)", "#*# - #", "floor(#) - #", "log(#)"]
SPECIAL = [
    f"{name}(#)"
    for name in [
        "tan",
        "tanh",
        "sinh",
        "asin",
        "acos",
        "atan",
        "asinh",
        "acosh",
        "atanh",
        "sinc",
        "erf",
        "erfc",
        "erfi",
        "Si",
    ]
]
SPECIAL += ["sin(# + n*pi/2)", "cos(#*pi)", "sin(#)*cos(#)", "loggamma(#)", "polygamma(m, # + 1)", "rf(#, n)"]
SPECIAL += ["lowergamma($, #)", "uppergamma($, #)", "besselj($, #)", "besseli($, #)", "binomial(#, $)"]
SPECIAL += ["mittag_leffler($, $, #)", "prabhakar($, $, $, #)", "hyper([$, $], [$], #)", "hyper([$], [$], #)"]
SPECIAL += ["log(#) - #", "exp(#) - #", "atan(#) - atan(#)", "digamma(#) - log(#)", "gamma($)/gamma($ + 2)"]
# Each % is a term of a sum in k, and each & a function of u.
TERMS = ["k^2", "$^k", "k*$^k", "1/((k + $)*(k + $ + 1))", "(k + 1)^a - k^a", "abs(k - $)", "sign(k - $)"]
TERMS += ["Piecewise((%, k < $), (%, True))", "% + %", "(k + 1)^-$", "(-1)^k*%", "$^k/k!", "min(k, $)*2^-k"]
SUMS = [f"Sum(%, (k, {ends}))" for ends in ("0, m", "n, m", "-m, n", "1, n + m", "0, oo", "n, oo", "m, oo")]
SUMS += ["Product(1 + %, (k, n, m))", "Sum(k^2*2^-k, (k, n, m + 2)) - Sum(2^-k/(k^2 + 1), (k, 0, m))"]
CURVES = ["u^$", "(1 - u)^$", "(u + $)^$", "exp(-$*u)", "sin($*u)", "cos(u + $)", "log(u)", "log(1 + $*u)"]
CURVES += ["&*&", "&*&", "& + &", "abs(u - $)", "floor(u)", "truncated_power(u - $, $)", "erf(u)", "atan(u)"]
INTEGRALS = [f"Integral(&, (u, {ends}))" for ends in ("0, 1", "0, t", "$, $", "0, $", "0, oo", "$, oo")]
LIMITS = [f"Limit({f}, u, {at})" for f in ("&", "(&)/(&)") for at in ("0", "$", "$, dir='-'", "oo")]
LIMITS += ["at(Derivative(&, u), $, var=u)", "at(Derivative(&, u, 2), $, var=u)"]
PARTS = {"@": INTEGRANDS, "%": TERMS, "&": CURVES}
GRAMMARS = {
    "special": SPECIAL,
    "sums": SUMS,
    "integrals": INTEGRALS,
    "limits": LIMITS,
    "powers": POWERS,
    "algebra": ALGEBRA,
    "everything": ALGEBRA + BRANCHES + FUNCTIONS + KERNELS,
    "operators": OPERATORS,
}
REALS = ["-2", "-1", "-1/2", "0", "0", "1/4", "1/3", "1/2", "1/2", "3/4", "1", "1", "3/2", "2", "3"]


def written(random, rule, rules, depth):
    def part(sign):
        if sign == "#":
            inner = random.choice(rules if depth and random.random() < 0.6 else LEAVES)
        elif sign in PARTS:
            inner = random.choice([f for f in PARTS[sign] if depth > 0 or sign not in f])
        else:
            inner = random.choice(PARAMETERS)
        return f"({written(random, inner, rules, depth - 1)})"

    return "".join(part(sign) if sign in "#@%&$" else sign for sign in rule)


def random_point(random):
    point = {name: sp.Rational(random.choice(REALS)) for name in "xya"}
    point["t"] = sp.Rational(random.choice(REALS[2:]))
    return point | {"n": sp.Integer(random.randint(-2, 3)), "m": sp.Integer(random.randint(0, 2))}


def facts_at(random, point):
    """Conditions that the point meets, often at their very edge."""
    texts = [f"{name} - {end}" for name in point for end in (0, 1) if random.random() < 0.7 - end / 3]
    texts += [written(random, "# - #", ALGEBRA + BRANCHES[:3] + FUNCTIONS[:1], 1) for _ in range(2)]
    for text in texts:
        with suppress(TLExactError, AmbiguousError):
            quantity = held(tl.parse(text))
            sign = exact_sign(quantity, scope_at(point, Policy()))
            signs = random.choice([signs for signs in HOLDS_FOR_SIGNS.values() if sign in signs])
            yield quantity, frozenset(signs)


def hold_against_a_point(seed, rules):
    """Follow the one case that holds a random point. All that is derived there must be true at the point."""
    random = Random(seed)
    text, point = written(random, random.choice(rules), rules, 1), random_point(random)
    facts, policy = list(facts_at(random, point)), Policy(by_definition=True, frugal=True)
    trial = f"seed {seed}: {text} at {point}, given {facts}"
    names = tuple(Comparison(symbol, "==", symbol) for symbol in sp.symbols(list(point)))
    case, scope = Case(Statement(names, integers=frozenset("mn")), Steps(40_000)), scope_at(point, policy)

    def expression(form):
        return substituted(
            case.expression(form), {case.expression(x): sp.Symbol(n) for n, x in case.names.items()}
        )

    try:
        expr = held(tl.parse(text))
        for _ in range(30):
            try:
                while facts:
                    with suppress(IrreducibleError):
                        case = case.assuming(case.read(held(facts[-1][0])), facts[-1][1])
                    facts.pop()
                form = case.read(expr)
                signs = case.signs(form)
                known = case.system(form, [*power_facts(case, form), *function_facts(case, form)])
                break
            except SplitNeededError as split:
                if not case.leaves(split.quantity) <= case.scope:
                    return False
                sign = exact_sign(expression(split.quantity), scope)
                case = case.assuming(split.quantity, next(part for part in split.parts if sign in part))
        else:
            return False
    except (IrreducibleError, OutOfStepsError, TLExactError, AmbiguousError):
        return False
    judgement = judge(Comparison(expr, "==", expression(form)), point, policy)
    if judgement.finding is Finding.UNDEFINED:  # an inner operator's closed form may miss a whole order
        placed = substituted(expr, {sp.Symbol(name): value for name, value in point.items()})
        judgement = judge(Comparison(placed, "==", expression(form)), point, policy)
    assert judgement.finding not in (Finding.FAILS, Finding.UNDEFINED), (trial, judgement)
    with suppress(TLExactError, AmbiguousError):
        assert exact_sign(expression(form), scope) in signs, trial
    for fact in random.sample(known, min(len(known), 6)):
        with suppress(TLExactError, AmbiguousError):
            assert exact_sign(expression(fact.form), scope) >= fact.strict, (trial, expression(fact.form))
    return judgement.finding is Finding.HOLDS


@pytest.mark.parametrize("count", [20, pytest.param(1500, marks=pytest.mark.deep)])
@pytest.mark.parametrize("grammar", GRAMMARS)
def test_normal_forms_and_signs_are_true_at_random_points(grammar, count):
    assert sum(hold_against_a_point(seed, GRAMMARS[grammar]) for seed in range(count)) > count / 8


LAWS = [
    "(x*y)^a == x^a*y^a",
    "(x + y)^a <= x^a + y^a",
    "abs(x + y) <= abs(x) + abs(y)",
    "gamma(x + 2) == x*(x + 1)*gamma(x)",
    "floor(x + n) + ceiling(1 - x) == n + 1",
    "log(x^2*y) == 2*log(x) + log(y)",
    "(-1)^(n + 1)*(-x)^n == -x^n",
    "fgn_covariance(a/2, x + 1) <= 0",
    "rl_integral(t^x, a) == gamma(x + 1)*t^(x + a)/gamma(x + a + 1)",
    "rl_derivative(schauder(m, 0), a) == 2^(m/2)*tau_left(1 - a, m, 0)",
    "caputo_derivative(1 + t, a) == t^(1 - a)/gamma(2 - a)",
    "stieltjes(t, abs(t - x)) == t^2/2 - min(t, x)^2",
]
SAFE = "0 < x < 2, 0 < y, 0 < a < 1, 0 < t < 1, 0 <= m, n integer, m integer"
SLIPS = [
    ("<", "<="),
    ("<=", "<"),
    ("0", "-1"),
    ("0 <", "0 !="),
    ("1", "2"),
    ("2", "1"),
    ("+", "-"),
    ("x", "y"),
]


def slipped(random, text):
    old, new = random.choice([slip for slip in SLIPS if slip[0] in text])
    place = random.choice([i for i in range(len(text)) if text.startswith(old, i)])
    return text[:place] + new + text[place + len(old) :]


@pytest.mark.parametrize("count", [2, pytest.param(40, marks=pytest.mark.deep)])
@pytest.mark.parametrize("law", LAWS)
def test_a_near_miss_that_is_proved_survives_the_search(proof_of, monkeypatch, law, count):
    assert proof_of(law, SAFE)
    monkeypatch.setattr(witnesses, "points_of", lambda case: [])
    monkeypatch.setattr(prover, "_STEPS", 5_000 * count)
    monkeypatch.setattr(prover, "prove", prover.prove.__wrapped__)
    random = Random(law)
    for _ in range(count):
        relation, where = (
            (slipped(random, law), SAFE) if random.random() < 0.3 else (law, slipped(random, SAFE))
        )
        with suppress(TLExactError):  # a slip may not be readable
            if proof_of(relation, where):
                result = check_claim(tl.Claim("trial", relation, where), Effort(examples=count + 10))
                assert result.verdict == "proved", (relation, where, result)


@pytest.mark.parametrize("count", [40, pytest.param(800, marks=pytest.mark.deep)])
def test_a_certified_bound_holds_throughout_its_box(count):
    rules, certified = ALGEBRA + BRANCHES + FUNCTIONS[:9], 0
    where = "n, m integers, -1 <= n <= 1, 0 <= m <= 1, 0 <= x <= 1, x <= y <= 1, 1/2 <= a <= 1, 0 <= t <= 1"
    for seed in range(count):
        random, policy = Random(seed), Policy()
        relation = f"{written(random, random.choice(rules), rules, 1)} {random.choice(['< 3', '>= -1'])}"
        try:
            claim = tl.Claim("trial", relation, where)
        except TLExactError:
            continue
        domain = Domain(claim, policy)
        if certify(goals_of(claim), domain, None, 60, lambda _: None):
            certified += 1
            for _ in range(30):
                point = {name: sp.Rational(random.randint(0, 4), 4) for name in "xyat"}
                point |= {"n": sp.Integer(random.randint(-1, 1)), "m": sp.Integer(random.randint(0, 1))}
                if domain.admits(point):
                    judgement = judge(goals_of(claim)[0], point, policy)
                    assert judgement.finding not in (Finding.FAILS, Finding.UNDEFINED), (relation, point)
    assert certified > count / 10
