"""The recurrence, multiplication and reflection formulas, for two gamma functions that one of them ties."""

from fractions import Fraction
from itertools import permutations

import sympy as sp

from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.core import Goal, Tactic
from tl_exact.checking.proving.rules.functions import applied, wave
from tl_exact.checking.proving.statement import Step
from tl_exact.checking.proving.structure import form_of, over, shifted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ONE, ZERO, Form, added, constant, minus, scaled

_FACTORS = (2, 3, 4)
_WIDEST_GAP = 8


def _multiplied(case: Case, x: Form, n: int) -> Form:
    parts = (case.gamma(over(shifted(x, i), n)) for i in range(n))
    turn = case.power(scaled(case.atom("leaf", sp.pi), 2), constant(Fraction(1 - n, 2)))
    return case.product(turn, case.power(constant(n), shifted(x, Fraction(-1, 2))), *parts)


def _reflected(case: Case, x: Form) -> Form:
    pi = case.atom("leaf", sp.pi)
    return case.times(
        case.quotient(pi, wave(case, fn.sin, case.times(pi, x))), case.reciprocal_gamma(minus(ONE, x))
    )


def _reflected_digamma(case: Case, x: Form) -> Form:
    pi = case.atom("leaf", sp.pi)
    cotangent = case.quotient(*(wave(case, kind, case.times(pi, x)) for kind in (fn.cos, fn.sin)))
    return minus(applied(case, fn.polygamma, ZERO, minus(ONE, x)), case.times(pi, cotangent))


def attempt(case: Case, goal: Goal) -> Step | None:
    gammas = {atom: case.atoms[atom].payload[0] for atom in case.atoms_of_kind(goal.form, fn.gamma)}
    if not goal.is_equation:
        return None
    unsigned = {atom: case.atoms[atom].payload[0] for atom in case.atoms_of_kind(goal.form, "1/gamma")}
    for (atom, x), (other, y) in permutations(unsigned.items(), 2):
        if 0 < (gap := forms.as_integer(minus(y, x)) or 0) <= _WIDEST_GAP:
            value = case.times(case.rising(x, gap), form_of(other))
            return _by(case, goal, atom, value, "Γ(x + 1) = x Γ(x)")
    for (atom, x), (_, y) in permutations(gammas.items(), 2):
        for n in _FACTORS:
            if case.leaves(x) and forms.as_integer(minus(x, scaled(y, n))) is not None:
                return _by(case, goal, atom, _multiplied(case, x, n), "Gauss's multiplication formula")
    for (atom, x), (_, y) in permutations(gammas.items(), 2):
        if forms.as_integer(added(x, y)) is not None:
            return _by(case, goal, atom, _reflected(case, x), "Euler's reflection formula")
    digammas = {
        atom: case.atoms[atom].payload[1]
        for atom in case.atoms_of_kind(goal.form, fn.polygamma)
        if not case.atoms[atom].payload[0]
    }
    for (atom, x), (_, y) in permutations(digammas.items(), 2):
        if forms.as_integer(added(x, y)) is not None and case.tactics.count("gamma") < 2:
            return _by(case, goal, atom, _reflected_digamma(case, x), "Euler's reflection formula")
    return None


def _by(case: Case, goal: Goal, atom: int, value: Form, rule: str) -> Step:
    proof = case.prove(case.remade(goal.form, {atom: value}), goal.signs, "gamma")
    case.rules.add(rule)
    return Step(f"Apply {rule} to {{}}.", (form_of(atom),), (proof,))


TACTIC = Tactic(attempt, steps=60_000)
