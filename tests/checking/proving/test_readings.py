"""What the prover makes of a random integral, sum, operator or limit must have the same value, or none."""

from contextlib import suppress
from random import Random

import pytest
import sympy as sp

import tl_exact as tl
from tl_exact.budget import OutOfStepsError, Steps, time_limit
from tl_exact.checking.claim import statement_of
from tl_exact.checking.proving import prover  # noqa: F401 (it registers the rules)
from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.facts import EmptyCaseError, SplitNeededError
from tl_exact.checking.proving.structure import StuckError
from tl_exact.checking.proving.tactics.closed_sums import closed_form
from tl_exact.precise.precision import working_precision
from tl_exact.symbolic.conversion import released
from tl_exact.symbolic.nodes import functions as fn

pytestmark = pytest.mark.filterwarnings("ignore::tl_exact.errors.TLExactWarning")

# A hole is filled afresh wherever it occurs: Q with a number, L with a line in the variable V.
HOLES = {
    "Q": "(1/2) 1 2 3 (1/3) (3/2) (-1) (-2) (-1/2) (-3/2)",
    "L": "V V V (Q*V) (V+Q) (Q-V) (Q*V+Q)",
    "F": "L^Q L^Q V^Q Abs(L)^Q truncated_power(L,Q) log(L) log(V)^2 exp(L) exp(-V) exp(-V^2) sin(L) cos(L)"
    " sign(L) floor(L) (1+V^2)^Q (1-V^2)^Q Max(L,Q) erf(L) besselj(1,L) atan(L) exp(-sqrt(V))",
    "T": "L^Q 1/L 1/L 1/L^2 Q^V (-1)^V 1/gamma(L) Abs(L) binomial(Q,V) rf(Q,V) cos(pi*L) V log(1+Q/L)",
    "G": "F F*F F*F F*F*F",
    "U": "T T*T T*T T*T*T",
    "X": "0 0 0 1 1 2 -1 1/2 oo oo -oo pi/2",
    "O": "rl_integral rl_derivative caputo_derivative",
    "Z": "start=0 start=0 start=-1 start=-oo end=2 end=oo",
    "N": "0 1 1 2 -oo",
    "W": "oo oo oo 300",
}
SHAPES = [
    ("Integral(G,(u,X,X))", "u"),
    ("Integral(G,(u,0,oo))", "u"),
    ("at(O(G,Abs(Q),Z),1)", "t"),
    ("Sum(U,(k,N,W))", "k"),
    ("Sum(U,(k,N,W))", "k"),
    ("Limit(G,u,X)", "u"),
]


def filled(pattern, variable, random):
    holes = {**HOLES, "V": variable}
    return "".join(
        filled(random.choice(holes[sign].split()), variable, random)
        if sign in holes and not pattern[place + 1 : place + 2].islower()
        else sign
        for place, sign in enumerate(pattern)
    )


def reading(text):
    declined = (tl.TLExactError, StuckError, SplitNeededError, EmptyCaseError, OutOfStepsError)
    with suppress(*declined), working_precision(176):
        statement = statement_of(tl.Claim("trial", f"{text} == x", "x real"))
        case = Case(statement, Steps(20_000))
        form = case.read(statement.goals[0].left)
        sums = {atom: closed_form(case, atom) for atom in case.atoms_of_kind(form, fn.Sum)}
        return released(case.expression(case.remade(form, {a: x for a, x in sums.items() if x is not None})))
    return None


def compared(text):
    """Whether there was anything to compare."""
    if (read := reading(text)) is None or read.has(sp.Integral):
        return False
    values = []
    with suppress(tl.UndecidedError, tl.LimitError), time_limit(2):
        values = [tl.evaluate(x, digits=12) for x in (text, read)]
    if not values:
        return False
    assert abs(values[0] - values[1]) <= 1e-10 * (1 + abs(values[0])), f"{text} is read as {read}"
    return True


@pytest.mark.parametrize("batch", [0, *(pytest.param(n, marks=pytest.mark.deep) for n in range(1, 40))])
def test_a_reading_has_the_value_of_its_formula(batch):
    random = Random(batch)
    assert sum(compared(filled(*random.choice(SHAPES), random)) for _ in range(200)) >= 20


@pytest.mark.parametrize(
    ("relation", "where"),
    [
        # The ends close on a pole, where the integral does not tend to 0.
        ("Integral(exp(-u)/u, (u, x, 2*x)) < 0", "x > 0"),
        ("Integral(exp(-u)/u^(1 + 10^-6), (u, x, 2*x)) <= 1", "x > 0"),
        ("Integral(1/log(u), (u, x, x^2)) <= x^2 - 1", "x > 1"),
        ("Derivative(x*Integral(exp(-u^2)/u, (u, x, 2*x)), x) == 0", "x == 0"),
        ("rl_derivative((t - 1)*Integral(exp(-u^2)/u, (u, 1 - t, 2 - 2*t)), 1) == 0", "t == 1"),
        # A range with no upper end cannot be measured from it.
        ("Integral(log(u), (u, 1, oo)) == -1", ()),
        ("Integral(log(u)^2/u^p, (u, 1, oo)) > 0", "p < 1"),
    ],
)
def test_the_ends_of_an_integral_are_respected(refuses, relation, where):
    refuses(relation, where)
