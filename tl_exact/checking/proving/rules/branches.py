"""Jumps, kinks and floors. Each is kept as an atom, so that a case is divided only for those that matter."""

import math
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from itertools import pairwise

import sympy as sp
from sympy.logic.boolalg import BooleanAtom, BooleanFunction

from tl_exact.checking.proving.case import HOOKS, MAKERS, READERS, Case, Values, registered
from tl_exact.checking.proving.facts import NEGATIVE, SplitNeededError
from tl_exact.checking.proving.linear import Extent
from tl_exact.checking.proving.structure import RAMP, StuckError, form_of, negated, shifted
from tl_exact.symbolic.branches import branch_of
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ZERO, Form, added, constant, minus, scaled, single
from tl_exact.symbolic.signs import HOLDS_FOR_SIGNS


@registered(HOOKS, "holds")
def holds(case: Case, condition: sp.Basic) -> bool:
    if isinstance(condition, sp.Rel):
        difference = minus(case.form(condition.lhs), case.form(condition.rhs))
        return case.decides(difference, frozenset(HOLDS_FOR_SIGNS[condition.rel_op]))
    if not isinstance(condition, (BooleanAtom, BooleanFunction)):
        raise StuckError("a condition is not made of equations and inequalities")
    if not isinstance(condition, (sp.And, sp.Or)):
        return bool(type(condition)(*(holds(case, part) for part in condition.args)))
    deciding, splits = isinstance(condition, sp.Or), []
    for part in sp.ordered(condition.args):
        try:
            if holds(case, part) == deciding:
                return deciding
        except SplitNeededError as split:
            splits.append(split)
    if splits:
        raise splits[0]
    return not deciding


def switched_on(case: Case, value: Form, switch: Form) -> Form:
    """``value`` where ``switch`` is positive, and 0 elsewhere."""
    if value and forms.as_number(switch) is None:
        rest = case.factored(switch)[2]
        for monomial, coefficient in value:
            own, size = case.leading(rest)
            ratio = forms.merged(monomial, forms.inverted(own))
            if all(case.is_positive_atom(a) or forms.constant_part(e) > 0 for a, e in ratio):
                factor = scaled(single(ratio), Fraction(coefficient) / size)
                if case.times(factor, rest) == value:
                    return case.times(factor, case.ramp(rest))
    return case.times(value, case.ramp(switch, ZERO))


@registered(READERS, fn.Abs, fn.sign, fn.Heaviside)
def _branching(case: Case, node: sp.Expr) -> Form:
    case.require(*node.args)
    branch = branch_of(node)
    switch, (below, at, above) = case.form(branch.switch), map(case.form, branch.outcomes)
    return added(
        at, switched_on(case, minus(above, at), switch), switched_on(case, minus(below, at), negated(switch))
    )


@registered(READERS, fn.Max, fn.Min)
def _extreme(case: Case, node: fn.Extreme) -> Form:
    return reduce(case.larger if node.side > 0 else case.smaller, map(case.form, node.args))


@registered(READERS, RAMP)
def _truncated_power(case: Case, node: sp.Expr) -> Form:
    return case.ramp(*map(case.form, node.args))


@registered(MAKERS, RAMP)
def _ramp_again(case: Case, atom: int, values: Values) -> Form:
    return case.ramp(*case.arguments(atom, values))


@registered(READERS, fn.Piecewise)
def _cases(case: Case, node: fn.Piecewise) -> Form:
    with suppress(StuckError, SplitNeededError):
        return _chain(case, node)
    for value, condition in node.args:
        if holds(case, condition):
            return case.form(value)
    raise StuckError("no case of a Piecewise applies")


def _chain(case: Case, node: fn.Piecewise) -> Form:
    """Cases that follow one another along a line, and whose formulas all have values throughout."""
    *conditions, last = (condition for _, condition in node.args)
    if last is not sp.true or not all(getattr(c, "rel_op", "==") not in ("==", "!=") for c in conditions):
        raise StuckError
    # Each condition fails where its switch is positive, and perhaps where it is zero.
    switches = [scaled(case.form(c.lhs - c.rhs), 1 if "<" in c.rel_op else -1) for c in conditions]
    case.require(*(side for c in conditions for side in c.args))
    if any(case.possible_signs(minus(b, a)) != NEGATIVE for a, b in pairwise(switches)):
        raise StuckError
    values = [case.form(value) for value, _ in node.args]
    found = values[0]
    for condition, switch, (before, after) in zip(conditions, switches, pairwise(values), strict=True):
        jump = minus(after, before)
        if "=" in condition.rel_op:
            found = added(found, switched_on(case, jump, switch))
        else:
            found = minus(added(found, jump), switched_on(case, jump, negated(switch)))
    return found


def _whole_part(ends: Extent) -> int | None:
    """The floor, if it is the same all through the extent."""
    if ends.low is None or ends.high is None:
        return None
    highest = math.ceil(ends.high) - 1 if ends.high_open else math.floor(ends.high)
    return highest if highest == math.floor(ends.low) else None


@registered(HOOKS, "floor")
def floor(case: Case, argument: Form) -> Form:
    whole = frozenset(term for term in argument if term[0] and case.is_whole(frozenset({term})))
    whole = shifted(whole, math.floor(forms.constant_part(argument)))
    rest = minus(argument, whole)
    if forms.as_number(rest) is not None:
        return whole
    if (count := _whole_part(case.extent(rest))) is not None:
        return shifted(whole, count)
    own = case.number_of(fn.floor, (rest,))
    near = (
        f.form for f in case.facts if not case.leaves(f.form).isdisjoint(case.leaves(rest) - case.integers)
    )
    for atom in sorted({atom for form in near for atom in forms.atoms_of(form)}):
        is_candidate = atom in case.integers or (case.atoms[atom].kind is fn.floor and atom < own)
        if not is_candidate or case.varies(rest, atom):
            continue
        if (count := _whole_part(case.extent(minus(rest, form_of(atom))))) is not None:
            return added(whole, case.values.get(atom, form_of(atom)), constant(count))
    return added(whole, case.valued(fn.floor, (rest,)))


@registered(MAKERS, fn.floor)
def _floor_again(case: Case, atom: int, values: Values) -> Form:
    return floor(case, *case.arguments(atom, values))
