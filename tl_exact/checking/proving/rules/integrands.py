"""The integral over (0, length) of one term: by a closed form, by parts, or term by term."""

from collections.abc import Callable

from tl_exact.checking.proving.case import Body, Case
from tl_exact.checking.proving.facts import SplitNeededError
from tl_exact.checking.proving.rules.asymptotics import along, at_infinity, finite_limit, near_point, summable
from tl_exact.checking.proving.rules.derivatives import derivative, require_no_branch
from tl_exact.checking.proving.rules.functions import WAVES, expansion, wave
from tl_exact.checking.proving.rules.power_integrals import (
    Power,
    PowerIntegral,
    as_power,
    gamma_integral,
    wave_integral,
)
from tl_exact.checking.proving.rules.regularity import falls_fast, is_tame
from tl_exact.checking.proving.rules.sums import moving_sum, require_majorant, summed
from tl_exact.checking.proving.rules.waves import linearised
from tl_exact.checking.proving.structure import StuckError, atom_in, form_of, natural, negated
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ONE, ZERO, Form, Monomial, added, minus, single

# Integrates a function of x over the same range, in a narrower case.
Again = Callable[[Case, Body], Form]


class Integrand:
    """``inner`` is ``case`` with x in the range."""

    def __init__(self, case: Case, inner: Case, x: int, length: Form | None, again: Again) -> None:
        self.case, self.inner, self.x, self.length, self.again = case, inner, x, length, again

    def integral(self, form: Form) -> Form:
        inner, x = self.inner, self.x
        if self.length is not None and (found := self._by_chain_rule(form, self.length)) is not None:
            return found
        groups: dict[Monomial, list[Form]] = {}
        for monomial, coefficient in inner.by_part(linearised(inner, form, x), x).items():
            plain = tuple(f for f in monomial if f[0] == x and natural(f[1]) is not None)
            rest = tuple(f for f in monomial if f not in plain)
            groups.setdefault(rest, []).append(inner.times(coefficient, single(plain)))
        try:
            return added(*(self._term(added(*parts), rest) for rest, parts in groups.items()))
        except StuckError:  # powers that diverge one by one may cancel on one side of a knot
            if all(as_power(inner, *factor, x) for rest in groups for factor in rest):
                require_no_branch(inner, form, x)
            raise

    def _by_chain_rule(self, form: Form, length: Form) -> Form | None:
        """For a constant times w' exp(w), where w is not a line."""
        case, inner, x = self.case, self.inner, self.x
        parts = inner.by_part(form, x)
        growths = {tuple(f for f in monomial if not inner.varies(f[0], x)) for monomial in parts}
        if len(growths) != 1 or all(inner.line(exponent, x) for _, exponent in min(growths)):
            return None
        require_no_branch(inner, form, x)
        function = single(min(growths))
        slope = derivative(inner, function, x)
        slopes = inner.by_part(slope, x)
        if slopes.keys() != parts.keys():
            return None
        monomial = min(slopes, key=lambda m: (len(slopes[m]), hash(m)))
        ratio = case.quotient(parts[monomial], slopes[monomial])
        if inner.numerator(minus(form, inner.times(ratio, slope))):
            return None
        case.rules.add("the chain rule")
        ends = (
            at_infinity(case, near_point(end, side, along(function, x)), finite_limit)
            for end, side in ((length, -1), (ZERO, 1))
        )
        return case.times(ratio, minus(*ends))

    def _term(self, polynomial: Form, monomial: Monomial) -> Form:
        inner, x = self.inner, self.x
        if inside := moving_sum(inner, monomial, x):
            return self._of_sum(inside[0], inner.times(polynomial, inside[1]))
        scale, powers, others = ONE, list[Power](), []
        for factor in monomial:
            if found := as_power(inner, *factor, x):
                scale = inner.times(scale, found[0])
                powers.append(found[1])
            else:
                others.append(factor)
        logs = sum(1 for atom, e in others if inner.atoms[atom] == (fn.log, (form_of(x),)) and e == ONE)
        if len(others) == logs:
            return PowerIntegral(self.case, x, self.length).of(inner.times(scale, polynomial), powers, logs)
        require_no_branch(inner, single(monomial), x)
        growth = tuple(f for f in others if not inner.varies(f[0], x))
        exponent = added(*(inner.times(e, inner.logarithm(inner.atom(*inner.atoms[a]))) for a, e in growth))
        functions, line = [f for f in others if f not in growth], inner.line(exponent, x)
        if (
            line
            and len(functions) == logs
            and self.length is None
            and [p.knot for p in powers] in ([], [ZERO])
        ):
            power = powers[0].exponent if powers else ZERO
            return gamma_integral(self.case, inner.times(scale, polynomial), x, power, line[1], logs)
        is_wave = (
            len(functions) == 1 and inner.atoms[functions[0][0]].kind in WAVES and functions[0][1] == ONE
        )
        angle = inner.line(inner.atoms[functions[0][0]].payload[0], x) if is_wave else (ZERO, ZERO)
        if line and angle and not powers and (is_wave or not functions):
            return self._by_parts(polynomial, single(monomial), line[1], angle[1])
        if line and angle and is_wave and self.length is None and [p.knot for p in powers] == [ZERO]:
            weight, kind = inner.times(scale, polynomial), inner.atoms[functions[0][0]].kind
            return wave_integral(self.case, weight, x, powers[0].exponent, line[1], kind, angle)
        rest = inner.times(polynomial, single(tuple(f for f in monomial if f not in others)))
        if len(functions) == 1 and functions[0][1] == ONE:
            return self._of_function(functions[0][0], inner.times(rest, single(growth)))
        if growth and not functions:
            return self._of_series(fn.exp, (exponent,), rest)
        raise StuckError("there is no rule for this integral")

    def _by_parts(self, polynomial: Form, function: Form, rate: Form, frequency: Form) -> Form:
        """y = exp(rate x) times a wave solves y'' - 2 rate y' + (rate² + frequency²) y = 0."""
        case, inner, x = self.case, self.inner, self.x
        size = added(case.times(rate, rate), case.times(frequency, frequency))
        if not case.sign(rate) and not case.sign(frequency):
            raise StuckError("a rate is 0 but cannot be solved for")
        found, side = ZERO, 1
        while polynomial:
            slope = derivative(inner, function, x)
            if frequency:
                function = inner.quotient(minus(forms.scaled(inner.times(rate, function), 2), slope), size)
            else:
                function = inner.quotient(function, rate)
            found = added(found, forms.scaled(inner.times(polynomial, function), side))
            polynomial, side = derivative(inner, polynomial, x), -side
        case.rules.add("integration by parts")
        if self.length is None:
            top = at_infinity(case, lambda c, value: c.at(found, x, value), finite_limit)
        else:
            top = case.at(found, x, self.length)
        return minus(top, case.at(found, x, ZERO))

    def _of_function(self, atom: int, factor: Form) -> Form:
        inner, x = self.inner, self.x
        kind, arguments = inner.atoms[atom]
        parts = inner.by_part(arguments[-1], x)
        if any(inner.varies(parameter, x) for parameter in arguments[:-1]):
            raise StuckError("there is no rule for this integral")
        if kind is fn.log and (line := inner.line(arguments[0], x)) and self.length is not None:
            return self._of_logarithm(line, factor)
        if kind in WAVES and () in parts:  # the addition formula
            phase = parts[()]
            angle, other = minus(arguments[0], phase), fn.cos if kind is fn.sin else fn.sin
            first = inner.times(wave(inner, fn.cos, phase), wave(inner, kind, angle))
            second = inner.times(wave(inner, fn.sin, phase), wave(inner, other, angle))
            both = added(first, second if kind is fn.sin else negated(second))
            return added(
                *(
                    self._of_function(m[0][0], inner.times(c, factor))
                    for m, c in inner.by_part(both, x).items()
                )
            )
        return self._of_series(kind, arguments, factor)

    def _of_logarithm(self, line: tuple[Form, Form], factor: Form) -> Form:
        """By parts, against a polynomial times a power of the distance to the far end."""
        case, inner, x, length = self.case, self.inner, self.x, self.length or ZERO
        case.require_sign(line[0], frozenset({1}), "a logarithm is smooth at the start")
        powers = [
            as_power(inner, *f, x)
            for m in inner.by_part(factor, x)
            for f in m
            if f[0] != x or natural(f[1]) is None
        ]
        if any(found is None or case.sign(minus(found[1].knot, length)) for found in powers):
            raise StuckError("there is no rule for this integral")
        # The integral of the factor from x to the end, with the variable measured from that end.
        near, z = inner.within("z", ZERO, minus(length, form_of(x)))
        flipped = near.at(factor, x, minus(length, form_of(z)))
        remaining = Integrand(inner, near, z, minus(length, form_of(x)), self.again).integral(flipped)
        rate = inner.quotient(line[1], added(line[0], inner.times(line[1], form_of(x))))
        case.rules.add("integration by parts")
        at_start = case.times(case.logarithm(line[0]), case.at(remaining, x, ZERO))
        return added(at_start, self.integral(inner.times(remaining, rate)))

    def _of_series(self, kind: object, arguments: tuple[Form, ...], factor: Form) -> Form:
        """Tonelli: each term keeps its sign, and the sum of their integrals converges absolutely."""
        inner, x = self.inner, self.x
        series = expansion(inner, kind, arguments) if len(inner.by_part(arguments[-1], x)) == 1 else None
        if series is None or not series.is_power_series:
            raise StuckError("there is no rule for this integral")
        found = []
        for monomial, coefficient in inner.by_part(factor, x).items():

            def general(case: Case, k: Form, value: Form, monomial: Monomial = monomial) -> Form:
                # The series is made again at the new variable, where its own conditions are checked.
                own = expansion(case, kind, tuple(case.at(argument, x, value) for argument in arguments))
                if own is None:
                    raise StuckError("a series is not shown to hold")
                return case.times(own.term(case, k), case.at(single(monomial), x, value))

            found.append(self.case.times(coefficient, self._tonelli("j", general, ZERO)))
        return added(*found)

    def _tonelli(self, name: str, general: Callable[[Case, Form, Form], Form], low: Form) -> Form:
        def signed(case: Case, k: Form, value: Form) -> Form:
            term, variable = general(case, k, value), atom_in(value)
            parts = {} if variable is None else case.by_part(term, variable)
            if (
                variable is None
                or len(parts) > 1
                or any({-1, 1} <= case.monomial_signs(part) for part in parts)
            ):
                raise StuckError("the terms of a series may change sign")
            return term

        converges = []  # for each range of the index

        def integrated(case: Case, k: Form) -> Form:
            term = self.again(case, lambda c, value: signed(c, k, value))
            if (index := atom_in(k)) is not None and index not in self.case.scope:
                converges.append(falls_fast(case, term, index))
            return term

        total = summed(self.case, name, integrated, low, None, exists=True)
        if not (converges and all(converges)):
            at_infinity(self.case, integrated, summable, whole=True)
        self.case.rules.add("Tonelli's theorem")
        return total

    def _of_sum(self, atom: int, factor: Form) -> Form:
        case, inner, x = self.case, self.inner, self.x
        name, body, low, high = inner.opened(atom)
        variable, shape = inner.atoms[atom].payload[:2]
        (bound,) = inner.leaves(variable)

        def general(near: Case, k: Form, value: Form, factor: Form = factor) -> Form:
            return near.times(near.remade(shape, {bound: k, x: value}), near.at(factor, x, value))

        def integrated(near: Case, k: Form) -> Form:
            return self.again(near, lambda c, value: general(c, k, value))

        if high is not None:
            return summed(case, name, integrated, low, high)
        try:
            parts = inner.by_part(factor, x).items()
            each = ((c, lambda near, k, value, m=m: general(near, k, value, single(m))) for m, c in parts)
            return added(*(case.times(c, self._tonelli(name, part, low)) for c, part in each))
        except (StuckError, SplitNeededError) as error:
            if isinstance(error, SplitNeededError) and case.leaves(error.quantity) <= case.scope:
                raise
        # Dominated convergence: the series converges uniformly, and each part of the factor is integrable.
        require_majorant(inner, name, body, low, uniform_in=x)
        for monomial in inner.by_part(factor, x):
            if not (self.length is not None and is_tame(inner, single(monomial), x)):
                if {-1, 1} <= inner.monomial_signs(monomial):
                    raise StuckError("an integral is not shown to converge absolutely")
                self.integral(single(monomial))
        case.rules.add("dominated convergence")
        return summed(case, name, integrated, low, None, exists=True)
