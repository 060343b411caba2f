"""A product as one series, in the index k >= 0: by the series of a factor, or by Cauchy's product of two."""

from contextlib import suppress
from itertools import permutations
from typing import NamedTuple

from tl_exact.checking.proving.case import Body, Case
from tl_exact.checking.proving.facts import SplitNeededError
from tl_exact.checking.proving.rules.functions import WAVES, expansion, wave
from tl_exact.checking.proving.rules.regularity import falls_fast
from tl_exact.checking.proving.rules.sums import summed
from tl_exact.checking.proving.structure import Hypergeometric, StuckError, form_of, natural, negated
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.identities import IN_DISC
from tl_exact.symbolic.normal.forms import ONE, ZERO, Form, Monomial, added, minus, scaled, single

Factor = tuple[int, Form]


class Series(NamedTuple):
    """It may be rearranged if each of ``factors`` falls fast."""

    term: Form
    factors: list[Form]


def as_series(case: Case, inner: Case, k: int, monomial: Monomial, x: int | None, most: int) -> Series | None:
    """With up to ``most`` factors expanded. Elementary ones are expanded only in x. ``inner`` has k."""
    found: list[Body] = []
    others = single(monomial)
    for factor in monomial:
        if len(found) < most and (series := _special(case, factor)):
            found.append(series)
            others = case.times(others, single(((factor[0], negated(factor[1])),)))
    if x is not None and len(found) < most:
        ((moving, fixed),) = case.by_part(others, x).items()
        growth = tuple(f for f in moving if not case.varies(f[0], x))
        found += [_term_of(case, fn.exp, case.logarithm(single(growth)))] if growth else []
        kept = []
        for factor in (f for f in moving if f not in growth):
            series = _elementary(case, factor, x) if len(found) < most else None
            found += [series] if series else []
            kept += [] if series else [factor]
        others = case.times(fixed, single(tuple(kept)))
    if not found:
        return None
    factors = [series(inner, form_of(k)) for series in found]
    if not found[1:]:
        return Series(inner.times(others, factors[0]), factors)
    if not all(falls_fast(inner, each, k) for each in factors):
        return None
    return Series(inner.times(others, _cauchy(inner, k, *found)), [])


def _cauchy(inner: Case, k: int, first: Body, second: Body) -> Form:
    near, j = inner.within("i", ZERO, form_of(k), whole=True)
    pairs = near.times(first(near, form_of(j)), second(near, minus(form_of(k), form_of(j))))
    inner.rules.add("Cauchy's product of two series")

    def total(part: Form) -> Form:
        return summed(inner, "i", lambda each, i: each.at(part, j, i), ZERO, form_of(k))

    return added(*(inner.times(c, total(single(m))) for m, c in near.by_part(pairs, j).items()))


def _term_of(case: Case, kind: object, *arguments: Form) -> Body:
    series = expansion(case, kind, arguments)
    assert series is not None
    return series.term


def _special(case: Case, factor: Factor) -> Body | None:
    atom, exponent = factor
    kind, payload = case.atoms[atom]
    if exponent != ONE or kind in ("leaf", "prime", "sum", *WAVES):
        return None
    if kind is fn.Sum and len(payload) == 3:
        _, body, low, _ = case.opened(atom)
        return lambda near, k: body(near, added(low, k))
    series = expansion(case, kind, payload)
    return series.term if series and series.is_power_series else None


def _elementary(case: Case, factor: Factor, x: int) -> Body | None:
    atom, exponent = factor
    kind, payload = case.atoms[atom]
    if kind in WAVES and exponent == ONE:
        return _wave(case, kind, payload[0], x)
    # A disc is used only where the case is known to lie inside it.
    with suppress(SplitNeededError):
        if kind in IN_DISC and exponent == ONE and (series := expansion(case, kind, payload, IN_DISC)):
            return series.term
    if kind == "sum" and len(payload) == 2 and natural(exponent) is None and not case.varies(exponent, x):
        for large, small in permutations(frozenset({term}) for term in sorted(payload, key=hash)):
            with suppress(StuckError, SplitNeededError):
                scale, ratio = case.power(large, exponent), case.quotient(small, large)
                if series := expansion(case, Hypergeometric(1), (negated(exponent), negated(ratio))):
                    return _multiple(scale, series.term)
    return None


def _multiple(scale: Form, term: Body) -> Body:
    return lambda near, k: near.times(scale, term(near, k))


def _wave(case: Case, kind: object, angle: Form, x: int) -> Body:
    """By the addition formula, if it has a phase."""
    phase = case.by_part(angle, x).get((), ZERO)
    other, side = (fn.cos, 1) if kind is fn.sin else (fn.sin, -1)
    weights = wave(case, fn.cos, phase), scaled(wave(case, fn.sin, phase), side)
    terms = [_term_of(case, each, minus(angle, phase)) for each in (kind, other)]
    return lambda near, k: added(
        *(near.times(c, term(near, k)) for c, term in zip(weights, terms, strict=True))
    )
