"""The mean value theorem: from a point where the goal holds, by the sign of a derivative; or by concavity."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import product

from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.core import Goal, Tactic
from tl_exact.checking.proving.facts import NEGATIVE, NONPOSITIVE, SplitNeededError
from tl_exact.checking.proving.lemmas import factors_of
from tl_exact.checking.proving.rules.asymptotics import at_infinity, finite_limit
from tl_exact.checking.proving.rules.derivatives import derivative
from tl_exact.checking.proving.rules.operators import limit_from
from tl_exact.checking.proving.rules.regularity import is_continuous
from tl_exact.checking.proving.statement import Differentiate, Step
from tl_exact.checking.proving.structure import RAMP, StuckError, Unknown, form_of, negated, shifted
from tl_exact.checking.proving.witnesses import looks_false
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ONE, ZERO, Form, minus, scaled
from tl_exact.symbolic.signs import NONNEGATIVE, POSITIVE

_SETTLED = ("leaf", "prime", "sum", "1/gamma", fn.gamma, fn.floor, fn.Sum, RAMP)
_MOST_NESTED = 4
_STEPS_EACH = 60_000


def bounds_of(case: Case, x: int) -> Iterator[tuple[Form, int]]:
    """Each linear bound on x, with 1 for a lower one and -1 for an upper one."""
    for form, _ in case.facts:
        line = case.line(form, x) if case.varies(form, x) else None
        if line and len(line[1]) == 1 and (signs := case.possible_signs(line[1])) in (POSITIVE, NEGATIVE):
            yield negated(case.quotient(*line)), min(signs)


def movable_variables(case: Case, form: Form) -> list[int]:
    atoms = set(case.deep_atoms(form, into_binders=True))
    # An arbitrary function has its properties only where the claim reads it.
    fixed = [
        a
        for a in atoms
        if case.atoms[a].kind in (RAMP, fn.floor, fn.Sum) or isinstance(case.atoms[a].kind, Unknown)
    ]
    free = case.leaves(form).difference(*map(case.leaves, fixed))
    in_exponents = frozenset().union(
        *(case.leaves(exponent) for monomial, _ in form for _, exponent in monomial)
    )
    hinted = [case.names.get(hint.variable) for hint in case.hints_of(Differentiate)]
    return sorted(free, key=lambda x: (form_of(x) not in hinted, x in in_exponents, x in case.integers, -x))


class _Line:
    """The goal's formula along one variable, which is real here even if it stands for an integer."""

    def __init__(self, case: Case, goal: Goal, form: Form, x: int) -> None:
        self.case, self.goal, self.form, self.x = case, goal, form, x
        self.name = case.atoms[x].payload.name

    def at_end(self, point: Form | None, side: int) -> Form:
        """The limit at a point that x is on this side of; None is infinity."""
        if point is None:
            return at_infinity(
                self.case, lambda near, y: near.at(self.form, self.x, scaled(y, -side)), finite_limit
            )
        return limit_from(self.case, self.form, self.x, point, side)

    def slope(self, low: Form | None, high: Form | None, order: int = 1) -> tuple[Case, Form]:
        inner, y = self.case.within(self.name, low, high)
        found = inner.at(self.form, self.x, form_of(y))
        for _ in range(order):
            found = derivative(inner, found, y)
        return inner, found

    def from_end(self, point: Form | None, side: int) -> Step:
        case, goal = self.case, self.goal
        start = self.at_end(point, side)
        if looks_false(case, start, goal.weak):
            raise StuckError
        low, high = (point, form_of(self.x))[::side]
        inner, slope = self.slope(low, high)
        slope = scaled(slope, side)
        if looks_false(inner, slope, goal.weak):
            raise StuckError
        is_strict_start = goal.is_strict and bool(start)
        first = case.prove(start, POSITIVE if is_strict_start else goal.weak, "monotony")
        second = inner.prove(slope, goal.weak if is_strict_start else goal.signs, "monotony")
        case.rules.add("the mean value theorem")
        sign = "is 0" if goal.is_equation else f"is not {'negative' if side > 0 else 'positive'}"
        place = point if point is not None else "-∞" if side > 0 else "∞"
        steps = (
            Step(f"At {self.name} = {{}} it is {{}}.", (place, start), (first,)),
            Step(f"From there on, its derivative {{}} {sign}:", (scaled(slope, side),), (second,)),
        )
        return Step(f"Take {{}} as a function of {self.name}.", (self.form,), steps)

    def by_concavity(self, low: Form, high: Form) -> Step:
        case, goal = self.case, self.goal
        inner, curvature = self.slope(low, high, order=2)
        ends = [self.at_end(low, 1), self.at_end(high, -1)]
        if looks_false(inner, curvature, NONPOSITIVE) or any(
            looks_false(case, end, NONNEGATIVE) for end in ends
        ):
            raise StuckError
        proofs = [case.prove(end, NONNEGATIVE, "monotony") for end in ends]
        proofs.append(inner.prove(curvature, NEGATIVE if goal.is_strict else NONPOSITIVE, "monotony"))
        case.rules.add("a concave function lies above its chords")
        text = f"As a function of {self.name}, {{}} is concave, and is not negative at {{}} or at {{}}."
        return Step(text, (self.form, low, high), tuple(proofs))


def _scalings(case: Case, form: Form, x: int) -> Iterator[Form]:
    """With the same sign. One with a constant term loses that term when it is differentiated."""
    yield form
    parts = case.by_part(form, x)
    if len(parts) <= 3 and not (() in parts and len(parts) > 2):
        for part in parts:
            if part and all(case.is_positive_atom(atom) for atom, _ in part):
                yield case.times(form, forms.single(forms.inverted(part)))


def attempt(case: Case, goal: Goal) -> Step | None:
    # The normal form already settles equations in these.
    is_algebraic = all(case.atoms[a].kind in _SETTLED for a in case.deep_atoms(goal.form))
    if not case.derivatives_left or len(goal.form) > 80 or (goal.is_equation and is_algebraic):
        return None
    variables = [x for x in movable_variables(case, goal.form) if is_continuous(case, goal.form, x)]
    most = 1 if "side" in case.tactics else 2 if goal.is_equation else _MOST_NESTED
    wanted: list[SplitNeededError] = []
    # Short proofs are looked for first.
    for depth in range(most) if case.derivatives_left < 0 else [case.derivatives_left - 1]:
        child = case.fork()
        child.derivatives_left = depth
        lines = [_Line(child, goal, form, x) for x in variables for form in _scalings(child, goal.form, x)]
        for line in sorted(lines, key=lambda line: line.form != goal.form):
            for way in _ways(child, line, wanted):
                with suppress(StuckError, SplitNeededError), case.attempt(_STEPS_EACH):
                    return way()
        if wanted:
            raise wanted[0]
        if not (depth or goal.is_equation or case.tactics):
            for gap in (
                minus(form_of(x), point) for x in variables for point in _turning_points(case, goal.form, x)
            ):
                if {-1, 1} <= case.possible_signs(gap) and not _was_divided(case, gap):
                    raise SplitNeededError(gap)
    return None


def _turning_points(case: Case, form: Form, x: int) -> Iterator[Form]:
    """Zeros of those factors of its derivative that are linear in a power of x, in log x or in exp(q x).

    They only suggest where to divide the case.
    """
    with suppress(StuckError, SplitNeededError):
        for factor, _ in factors_of(case, case.primitive(derivative(case.fork(), form, x))):
            if len(parts := case.by_part(factor, x)) != 2:
                continue
            (top, c), (bottom, d) = sorted(parts.items(), key=lambda part: (-len(part[0]), hash(part[0])))
            ratio, value = forms.merged(top, forms.inverted(bottom)), negated(case.quotient(d, c))
            if ratio == ((x, ONE),):
                yield value
            elif ratio == ((case.number_of(fn.log, (form_of(x),)), ONE),):
                yield case.exponential(value)
            elif len(ratio) == 1 and case.possible_signs(value) == POSITIVE:
                ((base, exponent),) = ratio
                if base == x and not case.varies(exponent, x):
                    yield case.power(value, case.quotient(ONE, exponent))
                elif (line := case.line(case.logarithm(forms.single(ratio)), x)) and not line[0]:
                    yield case.quotient(case.logarithm(value), line[1])


def _was_divided(case: Case, quantity: Form) -> bool:
    return (quantity, SplitNeededError(quantity).parts) in case.splits


def _ways(case: Case, line: _Line, wanted: list[SplitNeededError]) -> Iterator[Callable[[], Step]]:
    x, bounds = form_of(line.x), list(dict.fromkeys(bounds_of(case, line.x)))
    inside = []
    for point in dict.fromkeys([*(point for point, _ in bounds), ZERO, ONE]):
        signs = case.possible_signs(minus(x, point))
        if signs in (POSITIVE, NEGATIVE):
            inside.append((point, min(signs)))
            yield partial(line.from_end, point, min(signs))
        elif (
            len(signs) > 1
            and line.form == line.goal.form
            and not (line.x in case.integers and _was_divided(case, minus(x, shifted(point, -1))))
            and not _was_divided(case, minus(x, point))
        ):
            # x may be at the point or on either side; that is worth a division if the goal is tight there.
            with suppress(StuckError, SplitNeededError):
                if not {-1, 1} <= signs or not case.numerator(case.at(line.form, line.x, point)):
                    wanted.append(SplitNeededError(minus(x, point)))
    for side in (1, -1):
        if not any(own == side for _, own in bounds):
            yield partial(line.from_end, None, side)
    if not line.goal.is_equation:
        for low, high in product(*([point for point, own in inside if own == side] for side in (1, -1))):
            yield partial(line.by_concavity, low, high)


TACTIC = Tactic(attempt, steps=200_000, first=lambda case: bool(case.hints_of(Differentiate)))
