"""A formula that oscillates ever faster in s, as a sum of a · cos(phase) + b · sin(phase)."""

from typing import NamedTuple

import sympy as sp

from tl_exact.precise.germs import algebra
from tl_exact.precise.germs.algebra import Germ, product, total
from tl_exact.precise.germs.analytic import Z
from tl_exact.precise.germs.anchors import Anchor
from tl_exact.precise.germs.scales import Terms, added, times
from tl_exact.precise.germs.sites import NotAnalyticError
from tl_exact.precise.values import is_whole
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.powers import POWERS

_MOST_WAVES = 24


class Wave(NamedTuple):
    """The phase grows to +oo, or is empty."""

    phase: Terms
    cosine: Germ
    sine: Germ


def waves_of(f: sp.Expr, anchor: Anchor) -> list[Wave]:
    """No two have the same phase. What cannot be taken apart stays in an amplitude."""
    site = anchor.site
    if not site.varies(f):
        return _steady(f, anchor)
    if f.is_Add:
        return _collected([wave for term in f.args for wave in waves_of(term, anchor)])
    factors = f.args if f.is_Mul else ()
    if isinstance(f, POWERS) and not site.varies(f.args[1]):
        count = site.value(f.args[1])
        factors = (f.args[0],) * int(count) if is_whole(count) and 0 < count <= _MOST_WAVES else ()
    if factors:
        first, *others = parts = [waves_of(factor, anchor) for factor in factors]
        if not any(wave.phase for part in parts for wave in part):
            return _steady(f, anchor)
        for other in others:
            first = _collected([wave for a in first for b in other for wave in _multiplied(a, b)])
        return first
    if isinstance(f, fn.sin | fn.cos) and (argument := anchor.part(f.args[0])).scale.trend > 0:
        phase, shift = algebra.large_terms(argument)
        cosine, sine = (algebra.applied(kind(Z), shift) for kind in (fn.cos, fn.sin))
        pair = (sine, cosine) if isinstance(f, fn.sin) else (cosine, _scaled(-1, sine))
        return [_upright(phase, *pair)]
    form = anchor.form(f)
    return _steady(f, anchor) if form is None else waves_of(form, anchor)


def _steady(f: sp.Expr, anchor: Anchor) -> list[Wave]:
    return [Wave((), anchor.part(f), algebra.constant(0, anchor.site))]


def _scaled(factor: sp.Expr | int, *germs: Germ) -> Germ:
    return product([algebra.constant(factor, germs[0].site), *germs])


def _upright(phase: Terms, cosine: Germ, sine: Germ) -> Wave:
    sign = cosine.site.sign(phase[0][0]) if phase else 0
    return Wave(times(sign, phase), cosine, _scaled(sign, sine))


def _multiplied(a: Wave, b: Wave) -> list[Wave]:
    if not (a.phase and b.phase):
        steady, wave = (b, a) if a.phase else (a, b)
        return [Wave(wave.phase, *(product([steady.cosine, part]) for part in wave[1:]))]
    half, waves = sp.S.Half, []
    for sign in (1, -1):
        phase = added(a.phase, times(sign, b.phase))
        cosine = total([_scaled(half, a.cosine, b.cosine), _scaled(-sign * half, a.sine, b.sine)])
        sines = [_scaled(half, a.sine, b.cosine), _scaled(sign * half, a.cosine, b.sine)]
        waves.append(_upright(phase, cosine, total(sines) if phase else cosine))
    return waves


def _collected(waves: list[Wave]) -> list[Wave]:
    groups: list[list[Wave]] = []
    for wave in waves:
        alike = (group for group in groups if not added(group[0].phase, times(-1, wave.phase)))
        if (group := next(alike, None)) is None:
            groups.append(group := [])
        group.append(wave)
    if len(groups) > _MOST_WAVES:
        raise NotAnalyticError
    return [Wave(g[0].phase, total(w.cosine for w in g), total(w.sine for w in g)) for g in groups]
