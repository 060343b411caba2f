"""Sums and integrals are linear and monotone: compare them term by term, on each range that they share."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from tl_exact.checking.proving.case import Body, Case
from tl_exact.checking.proving.core import Goal, Tactic
from tl_exact.checking.proving.facts import NONPOSITIVE, SplitNeededError
from tl_exact.checking.proving.rules.antidifferences import antidifference
from tl_exact.checking.proving.rules.functions import expansion
from tl_exact.checking.proving.rules.integrals import evaluated
from tl_exact.checking.proving.rules.sums import between, hinted_bounds, summed
from tl_exact.checking.proving.statement import Bound, Step
from tl_exact.checking.proving.structure import BINDERS, StuckError, form_of, negated, shifted
from tl_exact.checking.proving.tactics.gosper import total_by_gosper
from tl_exact.checking.relations import Comparison
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.operators import FractionalOperator
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ONE, ZERO, Form, added, minus, scaled, single
from tl_exact.symbolic.signs import POSITIVE


class _Piece(NamedTuple):
    """A sum runs up to ``end`` and leaves it out, so that sums and integrals are cut alike."""

    name: str
    body: Body
    start: Form
    end: Form | None


def has_integrals(goal: Comparison) -> bool:
    return any(side.has(fn.Integral, FractionalOperator) for side in goal.parts)


def _pieces(case: Case, form: Form, kind: Any) -> tuple[list[_Piece], Form]:
    """Its sums or its integrals, each with its coefficient inside; and the rest."""
    atoms = forms.atoms_of(form)
    series = {}
    for atom in atoms if kind is fn.Sum else ():
        if case.atoms[atom].kind not in ("leaf", "prime", "sum", *BINDERS):
            series[atom] = case.atoms[atom]
    has_series = any(len(case.atoms[atom].payload) == 3 for atom in case.atoms_of_kind(form, fn.Sum))
    expansions = {atom: found for atom, each in series.items() if (found := expansion(case, *each))}
    if not has_series:  # functions are left alone, unless they have no rule but their series
        expansions = {
            a: e
            for a, e in expansions.items()
            if not e.is_power_series and case.atoms[a].kind is not fn.polygamma
        }
        if len(expansions) + len(case.atoms_of_kind(form, fn.Sum)) < 2 and not case.hints_of(Bound):
            expansions = {}
    coefficients, rest = dict[int, Form](), ZERO
    for monomial, c in form:
        own = next(
            (a for a, e in monomial if e == ONE and (case.atoms[a].kind is kind or a in expansions)), None
        )
        others = scaled(single(tuple(f for f in monomial if f[0] != own)), c)
        if own is None:
            rest = added(rest, others)
        else:
            coefficients[own] = added(coefficients.get(own, ZERO), others)
    pieces = []
    for atom, coefficient in coefficients.items():
        if atom in expansions:
            rest = added(rest, case.times(coefficient, expansions[atom].constant))
            name, body, low, high = "m", expansions[atom].term, ZERO, None
        else:
            name, body, low, high = case.opened(atom)

        def weighted(near: Case, x: Form, body: Body = body, coefficient: Form = coefficient) -> Form:
            return near.times(near.remade(coefficient), body(near, x))

        pieces.append(_Piece(name, weighted, low, None if high is None else shifted(high, kind is fn.Sum)))
    return pieces, rest


def _moved(piece: _Piece, offset: Form, side: int = 1) -> _Piece:
    """In the index j = side·(k + offset)."""
    name, body, start, end = piece

    def moved(case: Case, j: Form) -> Form:
        return body(case, minus(scaled(j, side), offset))

    if side > 0 or end is None:
        return _Piece(name, moved, added(start, offset), None if end is None else added(end, offset))
    return _Piece(
        name, moved, shifted(negated(added(end, offset)), 1), shifted(negated(added(start, offset)), 1)
    )


def _stretched(case: Case, piece: _Piece, onto: _Piece) -> _Piece:
    """An integral over the range of another, by a linear substitution."""
    rate = case.quotient(*(minus(each.end or ZERO, each.start) for each in (piece, onto)))

    def moved(near: Case, x: Form) -> Form:
        return near.times(rate, piece.body(near, added(piece.start, near.times(rate, minus(x, onto.start)))))

    return onto._replace(body=moved)


def _centred(case: Case, piece: _Piece) -> _Piece:
    """With the index that its powers and functions are written in."""
    inner, k = case.within(
        piece.name, piece.start, None if piece.end is None else shifted(piece.end, -1), whole=True
    )
    for atom in inner.deep_atoms(piece.body(inner, form_of(k))):
        for part in inner.parts_of(atom):
            if (
                (line := inner.line(part, k))
                and len(line[1]) == 1
                and len(signs := inner.possible_signs(line[1])) == 1
            ):
                offset = inner.quotient(*line)
                whole = frozenset(term for term in offset if term[0] and case.is_whole(frozenset({term})))
                if whole:
                    return _moved(piece, whole, 1 if piece.end is None else min(signs))
    return piece


def _alignments(case: Case, pieces: list[_Piece], kind: Any) -> Iterator[list[_Piece]]:
    ranges = {(piece.start, piece.end) for piece in pieces if piece.end is not None}
    if kind is fn.Integral and len(pieces) == len(ranges) == 2 and pieces[0].name != pieces[1].name:
        with suppress(StuckError, SplitNeededError):
            yield [pieces[0], _stretched(case, pieces[1], pieces[0])]
    yield pieces
    if kind is fn.Sum and len(pieces) > 1:
        centred = [_centred(case, piece) for piece in pieces]
        if any(a is not b for a, b in zip(pieces, centred, strict=True)):
            yield centred
        if len(pieces) == 2:
            first, second = pieces
            yield from ([first, _moved(second, forms.constant(offset))] for offset in (1, -1))
            if second.end is not None and first.end is not None:
                yield [first, _moved(second, shifted(negated(added(first.start, second.end)), 1), -1)]


def _ranges(case: Case, pieces: list[_Piece]) -> Iterator[_Piece]:
    points: list[Form] = []
    for point in dict.fromkeys(
        end for piece in pieces for end in (piece.start, piece.end) if end is not None
    ):
        place = next((i for i, other in enumerate(points) if _is_before(case, point, other)), len(points))
        points.insert(place, point)
    for i, (start, end) in enumerate(zip(points, [*points[1:], None], strict=True)):
        bodies = [
            p.body
            for p in pieces
            if points.index(p.start) <= i and (p.end is None or i < points.index(p.end))
        ]
        if bodies and (end is None or case.decides(minus(end, start), POSITIVE)):
            yield _Piece(pieces[0].name, _together(bodies), start, end)


def _together(bodies: list[Body]) -> Body:
    return lambda case, x: added(*(body(case, x) for body in bodies))


def _is_before(case: Case, a: Form, b: Form) -> bool:
    return -1 in case.possible_signs(minus(a, b)) and case.decides(minus(a, b), NONPOSITIVE)


class _Comparison:
    def __init__(self, case: Case, goal: Goal, kind: Any, pieces: list[_Piece], rest: Form) -> None:
        self.case, self.goal, self.is_sum, self.rest = case, goal, kind is fn.Sum, rest
        self.names = list(dict.fromkeys(piece.name for piece in pieces))
        self.open: list[tuple[Case, Form, Form, Form, Form | None]] = []
        self.steps: list[Step] = []
        for _, body, low, end in _ranges(case, pieces):
            self._take(body, low, None if end is None else shifted(end, -self.is_sum), len(pieces) > 1)

    def _take(self, body: Body, low: Form, high: Form | None, is_new: bool) -> None:
        """Add a range to the rest if it has a closed form; or keep it to be compared."""
        case, name = self.case, self.names[0]
        if self.is_sum and high is not None and forms.as_integer(minus(high, low)) is not None:
            self.rest = added(self.rest, summed(case, name, body, low, high))
            return
        inner, x = case.within(name, low, high, whole=self.is_sum)
        inner.names = {**inner.names, **dict.fromkeys(self.names, form_of(x))}
        term, total = body(inner, form_of(x)), None
        with suppress(StuckError):
            if not inner.numerator(term):
                total = ZERO
            elif not self.is_sum:
                total = (
                    evaluated(case, name, body, low, high) if is_new and case.evaluates_integrals else None
                )
            elif is_new and (known := antidifference(inner, term, x)) is not None:
                total = between(case, lambda near, k: near.at(known, x, k), low, high)
            elif not case.hints_of(Bound):
                total = total_by_gosper(case, inner, term, x, low, high)
        if total is None:
            self.open.append((inner, form_of(x), term, low, high))
        else:
            self.rest = added(self.rest, total)
            self.steps.append(
                Step(
                    f"For {self._where(high)}, the terms together give {{}}.", (low, *self._top(high), total)
                )
            )

    def _where(self, high: Form | None) -> str:
        return f"{self.names[0]} from {{}} " + ("on" if high is None else "to {}")

    @staticmethod
    def _top(high: Form | None) -> tuple[Form, ...]:
        return () if high is None else (high,)

    def proof(self) -> Step:
        hinted = [found for name in self.names for found in hinted_bounds(self.case, name)]
        for option in (*(hinted if self.open and not self.goal.is_equation else ()), None):
            with suppress(StuckError), self.case.attempt(float("inf")):
                return self._with_bound(option)
        raise StuckError("the terms cannot be compared")

    def _with_bound(self, option: tuple[Bound, Body, Body] | None) -> Step:
        case, goal, rest, terms = self.case, self.goal, self.rest, []
        for inner, x, term, low, high in self.open:
            if option is not None:
                hint, formula, bound = option
                term = added(term, bound(inner, x))
                if hint.telescopes and self.is_sum:
                    rest = minus(rest, between(case, formula, low, high))
                else:
                    closed = case.fork()
                    closed.evaluates_integrals = True
                    rest = minus(
                        rest, (summed if self.is_sum else evaluated)(closed, hint.variable, bound, low, high)
                    )
            terms.append((inner, term, low, high))
        is_strict = goal.is_strict
        try:
            last = case.prove(rest, goal.signs, "termwise")
            is_strict = False
        except StuckError:
            if not is_strict or not terms:
                raise
            last = case.prove(rest, goal.weak, "termwise")
        steps = list(self.steps)
        for position, (inner, term, low, high) in enumerate(terms, start=1):
            try:
                proof = inner.prove(term, POSITIVE if is_strict else goal.weak, "termwise")
                is_strict = False
            except StuckError:
                if not is_strict or position == len(terms):
                    raise
                proof = inner.prove(term, goal.weak, "termwise")
            verb = (
                "agree"
                if goal.is_equation
                else "are in the right order"
                if option is None
                else "are within the bound"
            )
            steps.append(
                Step(f"For {self._where(high)}, the terms {verb}:", (low, *self._top(high)), (proof,))
            )
        if rest:
            steps.append(Step("What is left is {}:", (rest,), (last,)))
        case.rules.add("sums and integrals are linear and monotone")
        text = "Compare the sums term by term" if self.is_sum else "Compare the integrands"
        if option is None:
            return Step(text + ".", (), tuple(steps))
        how = (
            ", against the differences of {}, which telescope."
            if option[0].telescopes
            else ", against the bound {}."
        )
        return Step(text + how, (option[0].formula,), tuple(steps))


def attempt(case: Case, goal: Goal) -> Step | None:
    for kind in () if case.signs_of_binders(goal.form) else BINDERS:
        pieces, rest = _pieces(case, goal.form, kind)
        for aligned in _alignments(case, pieces, kind) if pieces else ():
            try:
                with case.attempt(float("inf")):
                    return _Comparison(case, goal, kind, aligned, rest).proof()
            except StuckError:
                continue
            except SplitNeededError as split:
                if case.leaves(split.quantity) <= case.scope:
                    raise
    return None


TACTIC = Tactic(attempt, steps=1_000_000)
