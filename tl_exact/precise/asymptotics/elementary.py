"""Powers, exp, log, sin, cos and floor of an expansion."""

from collections.abc import Iterator
from itertools import count

import sympy as sp
from flint import arb, fmpq

from tl_exact.errors import NoValueError
from tl_exact.precise import values
from tl_exact.precise.asymptotics.constants import Constant, NoExpansionError
from tl_exact.precise.asymptotics.expansions import Expansion
from tl_exact.precise.asymptotics.monomials import LOG, LOG_LOG_LOG, Monomial
from tl_exact.precise.precision import exact_rational
from tl_exact.precise.values import HALF, ONE, is_exact, is_whole
from tl_exact.symbolic.building import product, raised
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.signs import multiplied_out

_MOST_FACTORS = 64


def _factorials() -> Iterator[fmpq]:
    """1/n!"""
    value = ONE
    for n in count(1):
        yield value
        value /= n


def power(base: Expansion, exponent: Constant) -> Expansion:
    region, scale, scope, p = base.region, base.scale, base.scale.scope, exponent.value
    if is_whole(p) and 0 <= p <= _MOST_FACTORS:
        return base.raised(int(p))
    if base.is_zero:
        return region.constant(values.power(fmpq(), p))
    (first, *others) = base.front() or [scale.one]
    if scale.is_discrete and is_whole(p) and not others and first.wave and first.wave.turns == sp.S.Half:
        alternating = region.term(scale.monomial(wave=first.wave))
        return power(base * alternating, exponent) * alternating.raised(int(p) % 2)
    c, lead, u = base.factored
    formula, bound = scale.exponent(exponent.formula()), u.sup()

    def binomials() -> Iterator[Constant]:
        binomial = Constant(ONE)
        for n in count():
            yield binomial
            binomial = binomial * exponent.plus(-n).times(fmpq(1, n + 1))

    def remainder(n: int, binomial: Constant) -> arb:
        return binomial.size * ((1 - bound) ** (p - n)).max((1 + bound) ** (p - n))

    front = region.term(scale.raised(lead, formula), c.applied(lambda x: raised(x, formula), scope))
    return front * u.series(binomials(), remainder)


def log(argument: Expansion) -> Expansion:
    region, scale, scope = argument.region, argument.scale, argument.scale.scope
    if argument.sign() <= 0:
        raise NoValueError("the logarithm of a number that is not positive is not real")
    c, lead, u = argument.factored
    if lead.rate(LOG_LOG_LOG) != 0:
        raise NoExpansionError("logarithms are nested too deeply")
    bases, bound = {LOG, *dict(lead.rates)}, u.sup()
    front = [region.term(scale.as_monomial(b), Constant.of(lead.rate(b), scope)) for b in bases]
    coefficients = (Constant(fmpq((-1) ** (n + 1), n)) if n else c.applied(fn.log, scope) for n in count())
    return region.total([*front, u.series(coefficients, lambda n, _: 1 / (n * (1 - bound)))])


def exp(argument: Expansion) -> Expansion:
    try:
        return _exp(argument)
    except NoExpansionError:
        return _falling(argument)


def _exponential(x: sp.Expr) -> sp.Expr:
    """With exp(p log b) as b^p, in which form it is seen to cancel."""
    factors = []
    for term in sp.Add.make_args(multiplied_out(x)):
        logarithm = next((f for f in sp.Mul.make_args(term) if isinstance(f, fn.log)), None)
        factors.append(fn.exp(term) if logarithm is None else raised(logarithm.args[0], term / logarithm))
    return product(*factors)


def _exp(argument: Expansion) -> Expansion:
    scale, scope = argument.scale, argument.scale.scope
    rising, constant, u = argument.parts()
    logs = {monomial: basis for basis, monomial in scale.logs.items()}
    if any(m.wave or (m not in logs and scale.compare(m, scale.logs[LOG]) < 0) for m in rising.terms):
        raise NoExpansionError("an exponent grows irregularly")
    monomial = scale.exponential([(logs.get(m, m), c.formula()) for m, c in rising.terms.items()])
    growth = u.sup().exp()
    rest = u.series(map(Constant, _factorials()), lambda _, c: c.size * growth)
    return argument.region.term(monomial, constant.applied(_exponential, scope)) * rest


def _falling(argument: Expansion) -> Expansion:
    """Only a bound on the exponential, for an argument of which little more than the sign is known."""
    scale, (c, lead, u) = argument.scale, argument.factored
    if not (c.value < 0 and scale.compare(lead, scale.logs[LOG]) > 0):
        raise NoExpansionError("an exponent is not known closely enough")
    rate = values.rational(exact_rational((c.value * (1 - u.sup()) * fmpq(255, 256)).upper()))
    return argument.region.bounded([(scale.exponential([(lead, rate)]), arb(1))])


def _is_whole_term(monomial: Monomial, c: Constant, expansion: Expansion) -> bool:
    """Whether it is c · x^n · b^x, and a whole number at each whole x of the region."""
    scale, start = expansion.scale, expansion.region.start
    is_plain = not monomial.wave and all(basis is scale.x for basis, _ in monomial.rates)
    is_natural = monomial.power.denominator == 1 and monomial.power >= 0 and monomial is not scale.one
    if not (scale.is_discrete and is_plain and is_natural and is_exact(c.value)):
        return False
    base, denominator = scale.exponent(_exponential(monomial.rate(scale.x))), int(c.value.q)
    return bool(base.is_Integer) and pow(int(base), start or denominator.bit_length(), denominator) == 0


def _in_turns(angle: Constant, expansion: Expansion) -> Constant:
    """π must cancel in the formula, or a multiple of it would not be seen."""
    return Constant.of(multiplied_out(angle.formula() / (2 * sp.pi)), expansion.scale.scope)


def cosine(angle: Expansion, quarter_turns: int = 0) -> Expansion:
    """cos(angle - quarter_turns · π/2). The angle may grow as x does, but no otherwise."""
    region, scale, scope = angle.region, angle.scale, angle.scale.scope
    rising, phase, u = angle.parts()
    turns = {monomial: _in_turns(c, angle) for monomial, c in rising.terms.items()}
    if not all(m is scale.x or _is_whole_term(m, c, angle) for m, c in turns.items()):
        raise NoExpansionError("an angle does not grow evenly")
    frequency = turns[scale.x].formula() if scale.x in turns else sp.S.Zero
    if phase.has_formula and is_whole((twelfths := _in_turns(phase, angle).times(24)).value):
        at_phase = [Constant.of(f(sp.pi * (twelfths.formula() % 24) / 12), scope) for f in (fn.cos, fn.sin)]
    else:
        at_phase = [phase.applied(f, scope) for f in (fn.cos, fn.sin)]
    slopes = [*at_phase, *(c.times(-1) for c in at_phase)]  # cos(phase - n · π/2)
    parts = []
    for is_sine in (False, True):
        for monomial, sign in scale.waved(scale.one, frequency, is_sine):
            shift = quarter_turns - is_sine
            coefficients = (slopes[(shift - n) % 4].times(f) for n, f in enumerate(_factorials()))
            parts.append(region.term(monomial, sign) * u.series(coefficients, lambda n, _: 1 / arb.fac_ui(n)))
    return region.total(parts)


def floor(argument: Expansion) -> Expansion:
    """If it is a polynomial with whole coefficients throughout the region."""
    region = argument.region
    whole = argument.only(lambda m: _is_whole_term(m, argument.terms[m], argument), with_errors=False)
    rest = argument.only(lambda monomial: monomial not in whole.terms)
    nearest = values.floor(arb(rest.parts()[1].value).mid() + HALF)
    rest -= region.constant(nearest)
    if not rest.sup() < 1:
        raise NoExpansionError("a floor does not settle")
    return whole + region.constant(nearest - (rest.sign() < 0))
