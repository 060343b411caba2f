"""The fundamental theorem of calculus, with an antiderivative that SymPy suggests and we check."""

from contextlib import suppress

import sympy as sp
from sympy.integrals.manualintegrate import manualintegrate
from sympy.integrals.rationaltools import ratint

from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.core import Goal, Tactic
from tl_exact.checking.proving.facts import ZERO_SIGN, SplitNeededError
from tl_exact.checking.proving.rules.asymptotics import along, at_infinity, finite_limit
from tl_exact.checking.proving.rules.derivatives import derivative
from tl_exact.checking.proving.rules.operators import limit_from
from tl_exact.checking.proving.statement import Step
from tl_exact.checking.proving.structure import StuckError, form_of
from tl_exact.checking.proving.tactics.gosper import env_of
from tl_exact.symbolic.building import rebuilt
from tl_exact.symbolic.conversion import held, released
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import Form, minus

# SymPy's search is not counted in steps, so it is only given integrands that it is quick on.
_ELEMENTARY = ("leaf", "sum", fn.sin, fn.cos, fn.log, fn.atan)
_MOST_ATOMS = 4
_COST = 20_000


def _suggested(case: Case, form: Form, x: int) -> sp.Expr | None:
    moving = [atom for atom in set(case.deep_atoms(form)) if case.varies(atom, x)]
    powers = [e for monomial, _ in form for a, e in monomial if case.varies(a, x)]
    if len(moving) > _MOST_ATOMS or len(form) > 4 or len(case.leaves(form)) > 2:
        return None
    if any(case.atoms[a].kind not in _ELEMENTARY for a in moving) or not all(
        (forms.as_number(e) or 0.1) * 2 % 1 == 0 for e in powers
    ):
        return None
    case.spend(_COST)
    integrand, variable = released(case.expression(form)), case.atoms[x].payload
    with suppress(sp.PolynomialError, NotImplementedError, TypeError, ValueError, RecursionError):
        is_rational = integrand.is_rational_function(variable)
        found = (
            ratint(integrand, variable, real=True) if is_rational else manualintegrate(integrand, variable)
        )
        return None if found.has(sp.Integral, sp.RootSum, sp.I, sp.Piecewise) else held(found)
    return None


def attempt(case: Case, goal: Goal) -> Step | None:
    for atom in case.atoms_of_kind(goal.form, fn.Integral, deep=True) if case.evaluates_integrals else ():
        name, body, low, high = case.opened(atom)
        inner, x = case.within(name, low, high)
        integrand = body(inner, form_of(x))
        if case.tactics.count("side") or (suggestion := _suggested(inner, integrand, x)) is None:
            continue
        # A logarithm may have been meant as that of a size.
        for guess in dict.fromkeys([suggestion, _with_sizes(suggestion)]):
            with suppress(StuckError, SplitNeededError):
                known = inner.read(guess, env_of(inner, forms.added(integrand, form_of(x))))
                check = inner.prove(
                    minus(derivative(inner, known, x), integrand), ZERO_SIGN, "antiderivative"
                )
                if high is None:
                    top = at_infinity(case, along(known, x), finite_limit)
                else:
                    top = limit_from(case, known, x, high, -1)
                value = minus(top, limit_from(case, known, x, low, 1))
                proof = case.prove(case.remade(goal.form, {atom: value}), goal.signs, "antiderivative")
                case.rules.add("the fundamental theorem of calculus")
                return Step("An antiderivative is {}, as differentiating it shows.", (known,), (check, proof))
    return None


def _with_sizes(expr: sp.Expr) -> sp.Expr:
    parts = tuple(map(_with_sizes, expr.args))
    return fn.log(fn.Abs(*parts)) if isinstance(expr, fn.log) else rebuilt(expr, parts)


TACTIC = Tactic(attempt, steps=80_000)
