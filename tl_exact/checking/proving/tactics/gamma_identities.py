"""Gauss's multiplication formula and Euler's reflection formula, for two gamma functions that they tie."""

from fractions import Fraction
from itertools import permutations

import sympy as sp

from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.core import Goal, Tactic
from tl_exact.checking.proving.rules.functions import wave
from tl_exact.checking.proving.statement import Step
from tl_exact.checking.proving.structure import over, shifted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ONE, Form, added, constant, minus, scaled

_FACTORS = (2, 3, 4)


def _multiplied(case: Case, x: Form, n: int) -> Form:
    parts = (case.gamma(over(shifted(x, i), n)) for i in range(n))
    turn = case.power(scaled(case.atom("leaf", sp.pi), 2), constant(Fraction(1 - n, 2)))
    return case.product(turn, case.power(constant(n), shifted(x, Fraction(-1, 2))), *parts)


def _reflected(case: Case, x: Form) -> Form:
    pi = case.atom("leaf", sp.pi)
    return case.times(
        case.quotient(pi, wave(case, fn.sin, case.times(pi, x))), case.reciprocal_gamma(minus(ONE, x))
    )


def attempt(case: Case, goal: Goal) -> Step | None:
    gammas = {atom: case.atoms[atom].payload[0] for atom in case.atoms_of_kind(goal.form, fn.gamma)}
    if not goal.is_equation:
        return None
    for (atom, x), (_, y) in permutations(gammas.items(), 2):
        for n in _FACTORS:
            if case.leaves(x) and forms.as_integer(minus(x, scaled(y, n))) is not None:
                return _by(case, goal, atom, _multiplied(case, x, n), "Gauss's multiplication formula")
    for (atom, x), (_, y) in permutations(gammas.items(), 2):
        if forms.as_integer(added(x, y)) is not None:
            return _by(case, goal, atom, _reflected(case, x), "Euler's reflection formula")
    return None


def _by(case: Case, goal: Goal, atom: int, value: Form, rule: str) -> Step:
    proof = case.prove(case.remade(goal.form, {atom: value}), goal.signs, "gamma")
    case.rules.add(rule)
    return Step(f"Apply {rule} to Γ({{}}).", case.atoms[atom].payload, (proof,))


TACTIC = Tactic(attempt, steps=60_000)
