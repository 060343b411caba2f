"""Arbitrary functions and sequences, of which only their stated properties are known."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import permutations

from tl_exact.checking.proving.case import MAKERS, READERS, Case, Values, registered
from tl_exact.checking.proving.linear import Fact
from tl_exact.checking.proving.statement import formulas_in
from tl_exact.checking.proving.structure import StuckError, Unknown, form_of
from tl_exact.symbolic.nodes.arbitrary import SIGN_PROPERTIES, Arbitrary
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import Form, added, minus, scaled
from tl_exact.symbolic.signs import ANY_SIGN, HOLDS_FOR_SIGNS, Signs

# A property holds only between the points at which the claim reads the function, and a hint or a tactic may
# read it elsewhere. That is harmless if the function can be extended with all its properties. A shape cannot
# always be kept together with these:
_CLASHES = {
    "convex": ("negative", "nonpositive", "bounded"),
    "concave": ("positive", "nonnegative", "bounded"),
}
_MOVING_TACTICS = ("induction", "contraction", "monotony")


@registered(READERS, Arbitrary)
def _call(case: Case, node: Arbitrary) -> Form:
    return _applied(case, Unknown(node.name), tuple(map(case.form, node.arguments)))


@registered(MAKERS, Unknown)
def _call_again(case: Case, atom: int, values: Values) -> Form:
    return _applied(case, case.atoms[atom].kind, case.arguments(atom, values))


def _applied(case: Case, kind: Unknown, arguments: tuple[Form, ...]) -> Form:
    if kind.name in case.statement.sequences and not all(map(case.is_whole, arguments)):
        raise StuckError(f"{kind.name} may be read between whole numbers")
    return case.valued(kind, arguments)


def has(case: Case, kind: Unknown, word: str) -> bool:
    words = {given.word for given in case.statement.properties if given.name == kind.name}
    return word in words and (words.isdisjoint(_CLASHES.get(word, ())) or not _may_stray(case, kind.name))


def _may_stray(case: Case, name: str) -> bool:
    """Whether the function may be read at a point that the claim does not reach."""
    formulas = (formula for hint in case.statement.hints for formula in formulas_in(hint))
    is_hinted = any(call.name == name for formula in formulas for call in formula.atoms(Arbitrary))
    return is_hinted or any(tactic in _MOVING_TACTICS for tactic in case.tactics)


def hints_may_stray(case: Case) -> bool:
    """Whether a hint names a function that may have no extension with its properties, as -√t has none.

    A value from beyond the interval would then bound a slope, and so make a divergent sum converge.
    """
    own = case.statement
    named = {call.name for formula in formulas_in(own.hints) for call in formula.atoms(Arbitrary)}
    return any(
        given.name in named - own.sequences and given.word not in ("continuous", "smooth", "holder")
        for given in own.properties
    )


def slope(case: Case, kind: Unknown, arguments: tuple[Form, ...], order: int) -> Form:
    if not has(case, kind, "smooth"):
        raise StuckError(f"{kind.name} is not known to be smooth")
    return case.valued(Unknown(kind.name, kind.order + order), arguments)


def signs(case: Case, kind: Unknown) -> Signs:
    words = {
        0: {word: operator for operator, word in SIGN_PROPERTIES.items()},
        1: {"increasing": ">=", "decreasing": "<="},
        2: {"convex": ">=", "concave": "<="},
    }.get(kind.order, {})
    return ANY_SIGN.intersection(*(HOLDS_FOR_SIGNS[words[word]] for word in words if has(case, kind, word)))


def facts(case: Case, atom: int) -> Iterator[Fact]:
    kind = case.atoms[atom].kind
    for given in case.statement.properties if not kind.order else ():
        if given.name == kind.name and given.word == "bounded":
            bound = case.read(given.parameter, case.symbols)
            yield from (Fact(added(bound, scaled(form_of(atom), side)), False) for side in (1, -1))


def shape_facts(case: Case, target: Form) -> Iterator[Fact]:
    """Monotony between two values in ``target``, and convexity between three."""
    calls = [
        a
        for a in forms.atoms_of(target)
        if isinstance(kind := case.atoms[a].kind, Unknown) and not kind.order
    ]
    for kind in dict.fromkeys(case.atoms[atom].kind for atom in calls):
        own = [(case.atoms[a].payload[0], form_of(a)) for a in calls if case.atoms[a].kind == kind][:5]
        for word, side in (("increasing", 1), ("decreasing", -1)):
            for (x, fx), (y, fy) in permutations(own if has(case, kind, word) else (), 2):
                if -1 not in case.possible_signs(minus(y, x)):
                    yield Fact(scaled(minus(fy, fx), side), False)
        for word, side in (("convex", 1), ("concave", -1)):
            for (x, fx), (y, fy), (z, fz) in permutations(own if has(case, kind, word) else (), 3):
                left, right = minus(y, x), minus(z, y)
                if left == right:
                    yield Fact(scaled(minus(scaled(added(fx, fz), Fraction(1, 2)), fy), side), False)
                elif -1 not in case.signs(left) | case.signs(right):
                    chord = added(case.times(right, minus(fx, fy)), case.times(left, minus(fz, fy)))
                    yield Fact(scaled(chord, side), False)
