"""Limits: from the expansion where there is one, and otherwise as an estimate."""

from contextlib import suppress

import sympy as sp
from flint import arb, fmpq

from tl_exact.errors import InputError, NoValueError, UndecidedError
from tl_exact.precise.arithmetic import settled
from tl_exact.precise.asymptotics.constants import Constant, NoExpansionError
from tl_exact.precise.asymptotics.expander import Expander
from tl_exact.precise.asymptotics.expansions import Expansion, Region
from tl_exact.precise.asymptotics.monomials import Scale
from tl_exact.precise.infinite.convergence import Behaviour, DivergenceError, eventually, infinity, limit_of
from tl_exact.precise.infinite.extrapolation import estimated_limit
from tl_exact.precise.infinite.series import by_residues
from tl_exact.precise.scope import Scope, evaluates
from tl_exact.precise.values import Value
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Binder, Functional, Word, names_in
from tl_exact.symbolic.nodes.operators import FRACTIONAL, FractionalOperator
from tl_exact.symbolic.nodes.powers import POWERS
from tl_exact.symbolic.rules.closed_forms import closed_form
from tl_exact.symbolic.symbols import key_of

Outcome = Constant | Behaviour


@evaluates(fn.Limit)
def _limit(node: fn.Limit, scope: Scope) -> Value:
    outcomes = [_one_sided(node, side, scope) for side in ([node.side] if node.side else [1, -1])]
    try:
        outcome = _common(outcomes, scope)
    except NoExpansionError:
        scope.policy.estimate("the agreement of two one-sided limits")
        outcome = outcomes[0]
    if isinstance(outcome, Constant):
        if outcome.has_formula and not outcome.is_zero(scope):
            # The formula may give a fraction where the arithmetic gave a ball.
            return scope.value(outcome.formula())
        return outcome.value
    what = f"is {infinity(outcome.sign)}" if outcome.sign else "does not exist"
    what += ", by an estimate" * bool(scope.policy.estimated)
    raise DivergenceError(f"the limit of {brief(node.function)} {what}", node, outcome.sign)


def _common(outcomes: list[Outcome], scope: Scope) -> Outcome:
    """The limit, given those along sets that together hold every point."""
    first, *others = outcomes
    for other in others:
        if isinstance(first, Constant) and isinstance(other, Constant):
            if (first + other.times(-1)).sign(scope):
                return Behaviour(False)
        elif first != other:
            return Behaviour(False)
    return first


def _one_sided(node: fn.Limit, side: int, scope: Scope) -> Outcome:
    f, variable = node.function, node.variable
    is_whole = bool(node.point.is_infinite) and (
        variable.is_integer or _needs_whole(f, key_of(variable), scope)
    )
    if node.point is -sp.oo:
        f = substituted(f, {variable: -variable})
    scale = Scale(scope, is_discrete=bool(is_whole))

    def expansion(region: Region, formula: sp.Expr) -> Expansion:
        if node.point.is_infinite:
            return Expander(region, variable)(formula)
        step = region.term(scale.monomial(power=-1), side)
        return Expander(region, variable, region.constant(Constant.of(node.point, scope)) + step)(formula)

    def proven(formula: sp.Expr) -> Outcome:
        return eventually(scale, lambda region: limit_of(expansion(region, formula)))

    def value(x: fmpq, finer: Scope) -> Value:
        place = x if node.point.is_infinite else finer.value(node.point) + side / x
        return finer.bind(variable, place).value(f)

    with suppress(UndecidedError):
        if node.point.is_infinite and (outcome := _of_range(f, variable, scope)) is not None:
            return outcome
    with suppress(NoExpansionError):
        return proven(f)
    with suppress(NoExpansionError):
        if is_whole and (parts := by_residues(f, variable, 0, scope)):
            return _common(list(map(proven, parts)), scope)
    what = f"the limit of {brief(node.function)}"
    counts = {stair for binder in f.atoms(Binder) for stair in binder.atoms(fn.floor, fn.ceiling)}
    for part in sp.ordered(f.atoms(fn.sin, fn.cos, fn.tan, fn.Stair) - counts):
        with suppress(NoExpansionError, InputError):  # it may lie in a sum, with an index of its own
            if expansion(Region(scale, None, 2), part.args[0]).parts()[0].terms:
                raise UndecidedError(
                    f"{what} is not known, and a few values say nothing, as {brief(part)} oscillates"
                )
    scope.policy.estimate(what)
    estimate = estimated_limit(value, bool(is_whole), scope)
    if estimate is None:
        raise UndecidedError(f"{what} is not known, and its values do not settle")
    return Constant(settled(estimate)) if isinstance(estimate, arb) else estimate


def _of_range(f: sp.Expr, variable: sp.Symbol, scope: Scope) -> Outcome | None:
    """For a sum, a product or an integral up to the variable itself: the infinite one, by its definition."""
    if not isinstance(f, fn.Sum | fn.Product | fn.Integral):
        return None
    low, high = f.ends
    endless = type(f)(f.function, (f.variable, low, sp.oo))
    if not (high - variable).is_Integer or key_of(variable) in names_in(endless):
        return None
    try:
        return Constant.of(endless, scope)
    except DivergenceError as error:
        return Behaviour(False, error.sign) if error.node == endless else None
    except NoValueError:
        return None


def _needs_whole(f: sp.Basic, name: str, scope: Scope) -> bool:
    """Whether the variable is a count: an end of a sum, a level, or the power of a negative number."""

    def shows(x: sp.Basic) -> bool:
        return (
            name in names_in(x) and not isinstance(x, fn.Stair) and (x.is_Symbol or any(map(shows, x.args)))
        )

    if name not in names_in(f):
        return False
    counts = list(f.ends) if isinstance(f, fn.Sum | fn.Product) else []
    if isinstance(f, Word):
        counts = [required.value for required in f.ranges() if required.whole]
    if isinstance(f, POWERS) and name not in names_in(base := f.args[0]) and scope.knows(base):
        counts = [f.args[1]] if scope.value(base) < 0 else []
    is_hidden = isinstance(f, Binder) and name in map(key_of, f.scoped().variables)
    parts = f.scoped().outside if is_hidden else f.args
    return any(map(shows, counts)) or any(_needs_whole(part, name, scope) for part in parts)


def _expanded_operator(expander: Expander, node: FractionalOperator) -> Expansion:
    """By its closed form, where the evaluator would use that too."""
    formula = closed_form(node)
    is_plain = not node.function.has(Word, Binder) and not node.limit_point.is_infinite
    if is_plain and not (expander.scope.policy.by_definition or formula.has(Functional)):
        with suppress(NoValueError):
            if expander.sign(node.point - node.limit_point) == node.side:
                return expander(formula)
    raise NoExpansionError(f"no expansion is known for {brief(node)}")


Expander.binders |= dict.fromkeys(FRACTIONAL, _expanded_operator)
