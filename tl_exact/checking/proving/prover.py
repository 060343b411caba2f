"""A statement and its hints, to a proof or the reason why none was found."""

from collections.abc import Iterator
from functools import lru_cache

from tl_exact.budget import OutOfStepsError, Steps
from tl_exact.checking.proving import linear
from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.core import IMPOSSIBLE, TACTICS, by_cases, divided, solve
from tl_exact.checking.proving.facts import NEGATIVE, ZERO_SIGN
from tl_exact.checking.proving.learning import Given, learn_conditions, sides_of
from tl_exact.checking.proving.narration import sentences
from tl_exact.checking.proving.rules import branches as _branches  # noqa: F401 (each registers its rules)
from tl_exact.checking.proving.rules import equations, operators, solutions  # noqa: F401
from tl_exact.checking.proving.statement import Have, Hint, Split, Statement, Step, Substitute, Termwise, Use
from tl_exact.checking.proving.structure import StuckError
from tl_exact.checking.proving.tactics import (
    antiderivative,
    branching,
    closed_sums,
    contraction,
    cutting,
    divergence,
    enumeration,
    factoring,
    gamma_identities,
    induction,
    logarithms,
    monotony,
    polynomial,
    power_series,
    recurrence,
    shapes,
    termwise,
    trigonometry,
)
from tl_exact.checking.relations import Comparison
from tl_exact.checking.results import Proof
from tl_exact.errors import TLExactError
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import minus
from tl_exact.symbolic.signs import HOLDS_FOR_SIGNS, POSITIVE

_IN_ORDER = (
    *(trigonometry, gamma_identities, shapes, power_series, termwise, cutting, contraction),
    *(antiderivative, enumeration, branching, closed_sums, factoring, polynomial, logarithms),
    *(recurrence, monotony, induction),
)
TACTICS[:] = [module.TACTIC for module in _IN_ORDER]

_STEPS = 250_000
_HINTED_FACTOR = 8
_MOST_SENTENCES = 120


def _lemmas(hints: tuple[Hint, ...]) -> Iterator[Statement]:
    for hint in hints:
        if isinstance(hint, Use):
            yield hint.lemma
        elif isinstance(hint, Have):
            yield from _lemmas(hint.hints)


@lru_cache(maxsize=512)
def prove(statement: Statement, effort: int = 1) -> Proof | str:
    lemmas = {lemma: prove(lemma, effort) for lemma in _lemmas(statement.hints)}
    for lemma, found in lemmas.items():
        if isinstance(found, str):
            return f"its lemma {lemma.name} is not proved: {found}"
    forms.forget()
    linear.forget()
    case = Case(statement, Steps(_STEPS * effort * (_HINTED_FACTOR if statement.hints else 1)))
    conditions = sorted(statement.conditions, key=lambda c: sum(len(part.atoms()) for part in c.parts))
    case.hints += tuple(Given(condition, case.names, is_condition=True) for condition in conditions)
    try:
        step = _following(case, statement.goals, statement.hints)
    except (StuckError, OutOfStepsError, TLExactError) as reason:
        return str(reason)
    except RecursionError:
        return "the proof grew too deep"
    if step is IMPOSSIBLE:
        return "the conditions contradict one another"
    told, rules = [], set(case.rules)
    for lemma, proof in lemmas.items():
        assert isinstance(proof, Proof)
        formula = "; ".join(map(str, lemma.goals)).replace("**", "^")
        told += [f"Use {lemma.name}: {formula}. It is proved thus:", *(f"  {line}" for line in proof.steps)]
        rules.update(proof.rules)
    remarks = {(remark.text, _first_sentence(case, remark)): remark for remark in case.remarks}
    told += (line for each in (*remarks.values(), step) for line in sentences(case, each))
    return Proof(step.cases, tuple(sorted(rules)), _shortened(told))


def _first_sentence(case: Case, remark: Step) -> str:
    return next(sentences(case, remark))


def _shortened(told: list[str]) -> tuple[str, ...]:
    """The deepest details go first."""
    depth = max(len(line) - len(line.lstrip()) for line in told)
    while len(told) > _MOST_SENTENCES and depth:
        told, depth = [line for line in told if not line.startswith(" " * depth)], depth - 2
    return tuple(told)


def _following(case: Case, goals: tuple[Comparison, ...], hints: tuple[Hint, ...]) -> Step:
    """Take the hints that change the case in their order; the others are at hand throughout."""
    hint, *rest = hints or (None,)

    def onward(each: Case) -> Step:
        return _following(each, goals, tuple(rest))

    def work(each: Case) -> Step:
        learn_conditions(each)
        if hint is None:
            steps = [_goal(each.fork(), goal) for goal in goals]
            if IMPOSSIBLE in steps or len(goals) == 1:
                return IMPOSSIBLE if IMPOSSIBLE in steps else steps[0]
            return Step(
                "", (), tuple(Step("To show {}:", (str(g),), (s,)) for g, s in zip(goals, steps, strict=True))
            )
        if isinstance(hint, Split):
            quantity = each.read(hint.quantity)
            return divided(each, [(quantity, signs) for signs in (POSITIVE, NEGATIVE, ZERO_SIGN)], onward)
        if isinstance(hint, Substitute):
            if hint.new in each.names or hint.old not in each.names:
                raise StuckError(
                    f"a hint must put a new symbol in place of one of the claim's; got {hint.new}, {hint.old}"
                )
            value = each.read(hint.value)
            child = power_series.with_symbol(each, hint.new, value, min(each.leaves(each.names[hint.old])))
            return _after(Step(f"Let {hint.new} = {{}}.", (value,)), onward(child))
        child = each.fork()
        if isinstance(hint, Have):
            child.hints += hint.hints
            proof = _following(child, hint.goals, hint.hints)
            child = each.fork()
            child.hints += tuple(Given(goal, each.names) for goal in hint.goals)
            return _after(Step("First, {}:", ("; ".join(map(str, hint.goals)),), (proof,)), onward(child))
        child.evaluates_integrals &= not isinstance(hint, Termwise)
        return onward(child)

    return by_cases(case, work)


def _after(first: Step, then: Step) -> Step:
    return (
        then
        if then is IMPOSSIBLE
        else Step("", (), (first, then if not then.is_routine else Step("Then:", (), (then,))))
    )


def _goal(case: Case, goal: Comparison) -> Step:
    if goal.is_infinite:
        return by_cases(case, lambda each: divergence.shown(each, goal))
    names, signs = case.names, frozenset(HOLDS_FOR_SIGNS[goal.operator])

    def direct(each: Case) -> Step:
        return solve(each, lambda part: minus(*sides_of(part, goal, names)[:2]), signs)

    def attempts(each: Case) -> Step:
        # Short sums are written out at once, and an integral is compared if its value does not help.
        lengths = [end for side in goal.parts for node in side.atoms(fn.Sum, fn.Product) for end in node.ends]
        if not each.hints_of(Use) and (step := enumeration.of_symbols(each, lengths, attempts)):
            return step
        try:
            with each.attempt(float("inf")):
                return direct(each.fork())
        except StuckError:
            if step := enumeration.of_symbols(each, list(goal.parts), attempts):
                return step
            if not (goal.is_bound and each.evaluates_integrals and termwise.has_integrals(goal)):
                raise
        child = each.fork()
        child.evaluates_integrals = False
        return direct(child)

    return by_cases(case, attempts)
