"""Conditions and lemmas become facts of a case, as soon as they can be read in it."""

from contextlib import suppress
from dataclasses import dataclass

from tl_exact.checking.proving.case import HOOKS, Case, Names, registered
from tl_exact.checking.proving.facts import SplitNeededError
from tl_exact.checking.proving.statement import Hint, Statement, Use
from tl_exact.checking.proving.structure import UNSOLVED, StuckError
from tl_exact.checking.relations import Comparison
from tl_exact.symbolic.nodes.base import names_in
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import Form, minus
from tl_exact.symbolic.signs import HOLDS_FOR_SIGNS, Signs

# A function with one of these on an interval has it on any other too, once it is suitably extended.
_EXTENDABLE = ("continuous", "smooth", "bounded", "holder")


@dataclass(frozen=True, eq=False)
class Given(Hint):
    """A relation that is known to hold. A condition may divide the case, in order to be read."""

    relation: Comparison
    names: Names
    is_condition: bool = False


def sides_of(case: Case, relation: Comparison, names: Names) -> tuple[Form, Form, Signs]:
    if relation.is_infinite:
        raise StuckError("an infinite side is not a number")
    left, right = (case.read(side, names) for side in relation.parts)
    return left, right, frozenset(HOLDS_FOR_SIGNS[relation.operator])


def _assume(case: Case, relation: Comparison, names: Names, is_condition: bool = False) -> None:
    left, right, signs = sides_of(case, relation, names)
    opaque = [a for a in forms.atoms_of(left) if case.atoms[a].kind not in ("leaf", "prime", "sum")]
    # A lemma's equation rewrites its left side; a condition is solved for a symbol.
    case.assume(minus(left, right), signs, None if is_condition else opaque[-1] if opaque else UNSOLVED)


def learn_conditions(case: Case) -> None:
    splits = []
    for given in case.hints_of(Given):
        if given.is_condition and given not in case.learnt:
            try:
                _assume(case, given.relation, given.names, is_condition=True)
                case.learnt |= {given}
            except SplitNeededError as split:
                splits.append(split)
            except StuckError:  # assuming less is safe
                pass
    if case.values:
        case.settle()
    if splits:
        raise splits[0]


@registered(HOOKS, "learn")
def learn(case: Case, equations_only: bool = False) -> bool:
    """Whether anything new was learnt."""
    before = case.learnt
    for hint in case.hints:
        with suppress(StuckError, SplitNeededError):
            if isinstance(hint, Given) and hint not in case.learnt and not equations_only:
                _assume(case, hint.relation, hint.names, hint.is_condition)
                case.learnt |= {hint}
            elif isinstance(hint, Use) and not (equations_only and any(g.is_bound for g in hint.lemma.goals)):
                _instantiate(case, hint)
    return case.learnt != before


def _instantiate(case: Case, hint: Use) -> None:
    needed = sorted(frozenset().union(*(names_in(value) for _, value in hint.values)))
    key = id(hint), *map(case.names.get, needed)
    if key in case.learnt or None in key:
        return
    lemma, names = hint.lemma, {name: case.read(value) for name, value in hint.values}
    if not all(case.is_whole(names[name]) for name in lemma.integers if name in names):
        return
    for condition in lemma.conditions:
        left, right, signs = sides_of(case, condition, names)
        if not any(found(minus(left, right)) <= signs for found in (case.possible_signs, case.signs)):
            return
    if _fits_functions(case, lemma, names):
        case.learnt |= {key}
        for goal in lemma.goals:
            try:
                _assume(case, goal, names)
            except (StuckError, SplitNeededError):
                case.learnt -= {key}  # it may be readable in a narrower case


def _fits_functions(case: Case, lemma: Statement, names: Names) -> bool:
    """The lemma's arbitrary functions are the claim's of the same names, with no more asked of them."""
    own = case.statement
    return all(
        wanted.word in _EXTENDABLE
        and (wanted.name in lemma.sequences) == (wanted.name in own.sequences)
        and any(
            (given.name, given.word) == (wanted.name, wanted.word)
            and [case.remade(case.read(x, case.symbols)) for x in given.parts]
            == [case.read(x, names) for x in wanted.parts]
            for given in own.properties
        )
        for wanted in lemma.properties
    )
