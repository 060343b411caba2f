"""A form as one variable tends to infinity, by Taylor's and Stirling's formulas with their remainders.

An expansion is a form in powers of x and log x, exponentials, and new variables of which nothing is known
but that they stay bounded.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import TypeVar

import sympy as sp

from tl_exact.checking.proving.case import Body, Case
from tl_exact.checking.proving.facts import SplitNeededError
from tl_exact.checking.proving.rules import arbitrary
from tl_exact.checking.proving.rules.functions import WAVES, applied, slope
from tl_exact.checking.proving.structure import (
    BINDERS,
    RAMP,
    StuckError,
    Unknown,
    form_of,
    natural,
    over,
    shifted,
)
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.identities import LIMITS
from tl_exact.symbolic.nodes.series import Takagi
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ONE, ZERO, Form, Monomial, added, constant, minus, scaled, single
from tl_exact.symbolic.signs import POSITIVE

Found = TypeVar("Found")

_ORDERS = (1, 3)  # of the remainder; the second is for leading terms that cancel
_MOST_DECISIONS = 24
_MOST_TERMS = 1000


class Far:
    """``case`` must know that x > 1."""

    def __init__(self, case: Case, x: int, order: int) -> None:
        self.case, self.x, self.order = case, x, order
        self.log = case.number_of(fn.log, (form_of(x),))
        self.unknowns: list[int] = []
        self._expanded: dict[int, Form] = {}

    def bounded(self) -> Form:
        self.unknowns.append(self.case.variable("θ"))
        return form_of(self.unknowns[-1])

    def terms(self, expansion: Form) -> list[tuple[Monomial, bool, Form]]:
        """Each scale, whether it is free of bounded unknowns, and its coefficient."""
        found = []
        for monomial, coefficient in self.case.by_part(expansion, self.x, *self.unknowns).items():
            scale = tuple(f for f in monomial if f[0] not in self.unknowns)
            if self.case.numerator(coefficient):
                found.append((scale, scale == monomial, coefficient))
        return found

    def trend(self, scale: Monomial, beyond_logs: bool = False) -> int:
        """1 if it grows, -1 if it vanishes, and 0 if it is 1 (or, ``beyond_logs``, a power of log x)."""
        case, logs, growth = self.case, ZERO, ZERO
        for atom, exponent in scale:
            if atom == self.log and not case.varies(exponent, self.x):
                logs = exponent
            elif atom == self.log:
                raise StuckError("a power of a logarithm is out of scale")
            else:
                growth = added(growth, case.times(exponent, case.logarithm(case.atom(*case.atoms[atom]))))
        if list(parts := case.by_part(growth, self.x)) == [((self.log, ONE),)]:
            sign = case.sign(*parts.values())
        else:
            sign = self.dominant(growth)[2]
        return sign or (0 if beyond_logs else case.sign(logs))

    def dominant(self, expansion: Form) -> tuple[Monomial, Form, int]:
        """The scale, the coefficient and the sign of the term that outgrows all the others."""
        terms = self.terms(expansion)
        while terms:
            top = [terms[0]]
            for term in terms[1:]:
                order = self.trend(forms.merged(term[0], forms.inverted(top[0][0])))
                top = [term] if order > 0 else [*top, term] if order == 0 else top
            if not all(is_exact for _, is_exact, _ in top):
                raise StuckError("the leading term is not known")
            if sign := self.case.sign(coefficient := added(*(c for _, _, c in top))):
                return top[0][0], coefficient, sign
            terms = [term for term in terms if term not in top]
        return (), ZERO, 0

    def parted(self, expansion: Form) -> tuple[Form, Form, Form, Form]:
        """The terms that grow, the constant, the bounded terms with no known limit, and those that vanish."""
        parts: list[list[Form]] = [[], [], [], []]
        for monomial, coefficient in self.case.by_part(expansion, self.x, *self.unknowns).items():
            scale = tuple(f for f in monomial if f[0] not in self.unknowns)
            if self.case.numerator(coefficient):
                place = {1: 0, -1: 3}.get(self.trend(scale), 1 if scale == monomial else 2)
                parts[place].append(self.case.times(coefficient, single(monomial if place != 1 else ())))
        return added(*parts[0]), added(*parts[1]), added(*parts[2]), added(*parts[3])

    def _taylor(self, coefficient: Callable[[int], Form], small: Form) -> Form:
        case = self.case
        known = (case.times(coefficient(n), case.power(small, constant(n))) for n in range(self.order))
        scales = dict.fromkeys(scale for scale, _, _ in self.terms(small))
        rest = (case.times(self.bounded(), case.power(single(s), constant(self.order))) for s in scales)
        return added(*known, *rest)

    def _relative(self, expansion: Form) -> tuple[Form, Form]:
        """(lead, small) such that it is lead·(1 + small)."""
        scale, coefficient, sign = self.dominant(expansion)
        if sign <= 0:
            raise StuckError("a base is not shown to stay positive")
        lead = self.case.times(coefficient, single(scale))
        return lead, self.case.quotient(minus(expansion, lead), lead)

    def expanded(self, form: Form) -> Form:
        case = self.case
        if not case.varies(form, self.x):
            return form
        terms = []
        for monomial, coefficient in form:
            terms.append(constant(coefficient))
            for factor in monomial:
                terms[-1] = case.times(terms[-1], self._factor(*factor))
                if sum(map(len, terms)) > _MOST_TERMS:
                    raise StuckError("an expansion is too long")
        return added(*terms)

    def _factor(self, atom: int, exponent: Form) -> Form:
        case, x = self.case, self.x
        kind, payload = case.atoms[atom]
        if not case.varies(single(((atom, exponent),)), x):
            return single(((atom, exponent),))
        if payload == -1:
            return self.bounded()
        if case.varies(exponent, x):
            logarithm = self.expanded(case.logarithm(case.atom(kind, payload)))
            return self._exponential(case.times(self.expanded(exponent), logarithm))
        if kind in (fn.gamma, "1/gamma") and (line := case.line(payload[0], x)):
            return self._stirling(*line, exponent if kind is fn.gamma else scaled(exponent, -1))
        if atom not in self._expanded:
            self._expanded[atom] = self._atom(atom)
        return self._power(self._expanded[atom], exponent)

    def _power(self, base: Form, exponent: Form) -> Form:
        case = self.case
        if natural(exponent) is not None:
            return case.power(base, exponent)
        if forms.as_integer(exponent) is not None and self.dominant(base)[2] < 0:
            return case.times(case.power(constant(-1), exponent), self._power(scaled(base, -1), exponent))
        lead, small = self._relative(base)

        def binomial(n: int) -> Form:
            return over(case.rising(shifted(exponent, 1 - n), n), math.factorial(n))

        return case.times(case.power(lead, exponent), self._taylor(binomial, small))

    def _exponential(self, exponent: Form) -> Form:
        growing, fixed, wandering, small = self.parted(exponent)
        if not self.case.leaves(growing).isdisjoint(self.unknowns):
            raise StuckError("an exponent is not known closely enough")
        series = self.bounded() if wandering else self._taylor(lambda n: over(ONE, math.factorial(n)), small)
        return self.case.times(self.case.exponential(added(growing, fixed)), series)

    def _stirling(self, offset: Form, rate: Form, exponent: Form) -> Form:
        case = self.case
        case.require_sign(rate, POSITIVE, "the argument of Γ grows")
        size = case.times(rate, form_of(self.x))
        return case.product(
            case.power(scaled(case.atom("leaf", sp.pi), 2), over(exponent, 2)),
            case.power(size, case.times(exponent, shifted(added(size, offset), Fraction(-1, 2)))),
            case.exponential(scaled(case.times(exponent, size), -1)),
            shifted(case.quotient(self.bounded(), form_of(self.x)), 1),
        )

    def _polygamma(self, order: int, z: Form, expanded: Form) -> Form:
        """The derivatives of Stirling's formula."""
        case = self.case
        if self.trend(self.dominant(expanded)[0]) <= 0:
            raise StuckError("the argument of ψ is not shown to grow")
        self._relative(expanded)  # which shows that it is positive
        first, rest = (self._power(expanded, constant(-max(order, 1) - i)) for i in (0, 1))
        if order:
            known = scaled(first, (-1) ** (order + 1) * math.factorial(order - 1))
        else:
            known = minus(self.expanded(case.logarithm(z)), over(first, 2))
        return added(known, case.times(self.bounded(), rest))

    def _atom(self, atom: int) -> Form:
        case = self.case
        kind, payload = case.atoms[atom]
        if atom in (self.x, self.log):
            return form_of(atom)
        if kind == "sum":
            return self.expanded(payload)
        if isinstance(kind, Unknown) and not kind.order and arbitrary.has(case, kind, "bounded"):
            return self.bounded()
        *fixed, last = payload[1::-1] if kind is RAMP else payload
        if kind in BINDERS or any(case.varies(part, self.x) for part in fixed):
            raise StuckError("there is no rule for the behaviour of this at the end of its range")
        if kind is Takagi:
            return self.bounded()
        argument = self.expanded(last)
        if kind is fn.log:
            lead, small = self._relative(argument)
            logarithm = case.logarithm(lead)
            if any(a not in (self.x, self.log) and case.varies(a, self.x) for a in forms.atoms_of(logarithm)):
                raise StuckError("an iterated logarithm is out of scale")
            return added(
                logarithm, self._taylor(lambda n: constant(Fraction((-1) ** (n + 1), n) if n else 0), small)
            )
        growing, limit, wandering, small = self.parted(argument)
        if kind is fn.floor:
            if growing or wandering:
                return minus(argument, self.bounded())
            whole = case.floor(limit)
            is_below = not case.decides(minus(limit, whole), POSITIVE) and self.dominant(small)[2] < 0
            return shifted(whole, -is_below)
        if kind is RAMP:
            if wandering and not growing and -1 not in case.possible_signs(fixed[0]):
                return self.bounded()
            return self._power(argument, fixed[0]) if self.dominant(argument)[2] > 0 else ZERO
        if not growing and not wandering:
            at = (*fixed, limit)
            slope(case, kind, at)  # which shows that it is smooth there

            def coefficient(n: int) -> Form:
                if isinstance(kind, Unknown) and not n:
                    return case.valued(kind, at)
                return (
                    over(slope(case, kind, at, order=n), math.factorial(n)) if n else applied(case, kind, *at)
                )

            return self._taylor(coefficient, small)
        if kind in WAVES:
            return self.bounded()
        if growing and kind is fn.polygamma and (order := natural(fixed[0])) is not None:
            return self._polygamma(order, last, argument)
        if growing and kind in LIMITS:
            sign = self.dominant(argument)[2]
            rest = case.times(self.bounded(), self._power(scaled(argument, sign), constant(-1)))
            return added(scaled(case.read(LIMITS[kind]), sign), rest)
        raise StuckError("there is no rule for the behaviour of this at the end of its range")


def far(case: Case, form: Form, x: int, question: Callable[[Far, Form], Found]) -> Found:
    """The answer to a question about the expansion of ``form``."""
    case = case.fork()
    case.record(shifted(form_of(x), -2), POSITIVE)
    for order in _ORDERS:
        scale = Far(case, x, order)
        try:
            return question(scale, scale.expanded(form))
        except StuckError:
            if order == _ORDERS[-1]:
                raise
        except SplitNeededError as split:
            if not case.leaves(split.quantity).isdisjoint((x, *scale.unknowns)):
                raise StuckError("the behaviour at the end of the range is not known") from None
            raise
    raise AssertionError


def eventually(
    case: Case, x: int, sign_near: Callable[[Case, Form], int], work: Callable[[Case], Found]
) -> Found:
    """Do some work for all x near enough to where it tends, with each sign as it is found there."""
    for _ in range(_MOST_DECISIONS):
        try:
            return work(case)
        except SplitNeededError as split:
            if not case.varies(split.quantity, x):
                raise
            if not (sign := sign_near(case, split.quantity)):
                break
            case = case.assuming(split.quantity, frozenset({sign}))
    raise StuckError("a sign near the end of the range is not known")


def at_infinity(
    case: Case,
    function: Callable[[Case, Form], Form],
    question: Callable[[Far, Form], Found],
    whole: bool = False,
) -> Found:
    """``case`` must not bound the variable: it is a new one."""
    inner, x = case.within("x", constant(2), None, whole)

    def sign_near(near: Case, form: Form) -> int:
        return far(near, form, x, lambda scale, expansion: scale.dominant(expansion)[2])

    return eventually(inner, x, sign_near, lambda near: far(near, function(near, form_of(x)), x, question))


def finite_limit(scale: Far, expansion: Form) -> Form:
    growing, limit, wandering, _ = scale.parted(expansion)
    if growing or wandering:
        raise StuckError("a limit is not shown to exist")
    return limit


def sign_of_infinite_limit(scale: Far, expansion: Form) -> int:
    lead, _, sign = scale.dominant(expansion)
    if not sign or scale.trend(lead) <= 0:
        raise StuckError("a limit is not shown to be infinite")
    return sign


def _is_summable(scale: Far, term: Monomial) -> bool:
    term = forms.merged(term, ((scale.x, ONE),))
    return (scale.trend(term, beyond_logs=True) or scale.trend(forms.merged(term, ((scale.log, ONE),)))) < 0


def summable(scale: Far, expansion: Form) -> None:
    """Its absolute value has a finite sum, or integral, from some point on."""
    if not all(_is_summable(scale, term) for term, _, _ in scale.terms(expansion)):
        raise StuckError("a sum or an integral is not shown to converge")


def sign_of_divergence(scale: Far, expansion: Form) -> int:
    lead, _, sign = scale.dominant(expansion)
    if not sign or _is_summable(scale, lead):
        raise StuckError("a sum is not shown to diverge")
    return sign


def along(form: Form, x: int) -> Body:
    """``form`` as a function of x."""
    return lambda case, value: case.at(form, x, value)


def near_point(
    point: Form, side: int, function: Callable[[Case, Form], Form]
) -> Callable[[Case, Form], Form]:
    """The function at point + side/x."""
    return lambda case, x: function(case, added(point, scaled(case.quotient(ONE, x), side)))


def sign_beside(case: Case, form: Form, x: int, point: Form, side: int) -> int:
    if line := case.line(form, x):
        return case.sign(added(line[0], case.times(line[1], point))) or side * case.sign(line[1])
    function = near_point(point, side, lambda near, value: near.at(form, x, value))
    return at_infinity(case, function, lambda scale, expansion: scale.dominant(expansion)[2])


def beside(
    case: Case,
    name: str,
    point: Form,
    side: int,
    work: Callable[[Case, int], Found],
    far_end: Form | None = None,
) -> Found:
    """Do some work for all x close enough to ``point`` on one side of it."""
    low, high = (point, far_end)[::side]
    inner, x = case.within(name, low, high)
    return eventually(
        inner, x, lambda _, form: sign_beside(case, form, x, point, side), lambda near: work(near, x)
    )
