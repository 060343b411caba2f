"""A formula that oscillates ever faster in s, as a sum of a · cos(phase) + b · sin(phase)."""

import itertools
from collections.abc import Iterable, Iterator
from functools import reduce
from typing import NamedTuple, TypeAlias

import sympy as sp

from tl_exact.precise.germs import germ_algebra
from tl_exact.precise.germs.analytic import Z
from tl_exact.precise.germs.anchors import Anchor
from tl_exact.precise.germs.germ_algebra import Germ, product, total
from tl_exact.precise.germs.scales import Terms, added, times
from tl_exact.precise.germs.sites import NotAnalyticError
from tl_exact.precise.values import is_whole
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.powers import POWERS

# Those of the cosine and the sine of each angle. Angles are formulas, so that equal ones cancel exactly.
Amplitudes: TypeAlias = dict[sp.Expr, tuple[Germ, Germ]]

_MOST_WAVES = 24


class Wave(NamedTuple):
    """The phase grows to +oo, or is empty."""

    phase: Terms
    cosine: Germ
    sine: Germ


def waves_of(f: sp.Expr, anchor: Anchor) -> list[Wave]:
    """No two have the same phase. What cannot be taken apart stays in an amplitude."""
    groups: list[list[Wave]] = []
    for angle, (a, b) in _by_angle(f, anchor).items():
        phase, shift = germ_algebra.large_terms(anchor.part(angle))
        cosine, sine = (germ_algebra.applied(kind(Z), shift) for kind in (fn.cos, fn.sin))
        sign = anchor.site.sign(phase[0][0]) if phase else 0
        wave = Wave(
            times(sign, phase),
            total([product([a, cosine]), product([b, sine])]),
            total([_scaled(sign, b, cosine), _scaled(-sign, a, sine)]),
        )
        alike = (group for group in groups if not added(group[0].phase, times(-1, wave.phase)))
        if (group := next(alike, None)) is None:
            groups.append(group := [])
        group.append(wave)
    return [Wave(g[0].phase, total(w.cosine for w in g), total(w.sine for w in g)) for g in groups]


def _by_angle(f: sp.Expr, anchor: Anchor) -> Amplitudes:
    site = anchor.site
    zero, one = (germ_algebra.constant(n, site) for n in (0, 1))
    parts: list[Amplitudes] = []
    if site.varies(f) and (f.is_Add or f.is_Mul):
        parts = [_by_angle(part, anchor) for part in f.args]
    elif isinstance(f, POWERS) and site.varies(f.args[0]) and not site.varies(f.args[1]):
        count = site.value(f.args[1])
        parts = (
            [_by_angle(f.args[0], anchor)] * int(count)
            if is_whole(count) and 0 < count <= _MOST_WAVES
            else []
        )
    elif isinstance(f, fn.sin | fn.cos) and anchor.part(f.args[0]).scale.trend > 0:
        return {f.args[0]: (zero, one) if isinstance(f, fn.sin) else (one, zero)}
    elif site.varies(f) and (form := anchor.form(f)) is not None:
        return _by_angle(form, anchor)
    if all(angle == 0 for part in parts for angle in part):
        return {sp.S.Zero: (anchor.part(f), zero)}
    if f.is_Add:
        return _collected(wave for part in parts for wave in part.items())
    return reduce(lambda first, second: _collected(_multiplied(first, second)), parts)


def _scaled(factor: sp.Expr | int, *germs: Germ) -> Germ:
    return product([germ_algebra.constant(factor, germs[0].site), *germs])


def _multiplied(first: Amplitudes, second: Amplitudes) -> Iterator[tuple[sp.Expr, tuple[Germ, Germ]]]:
    for (x, (a, b)), (y, (c, d)) in itertools.product(first.items(), second.items()):
        for sign, share in ((1, sp.S.Half), (-1, sp.S.Half)) if x != 0 and y != 0 else ((1, sp.S.One),):
            yield x + sign * y, (_scaled(share, a, c), _scaled(share, b, c))
            yield x + sign * y, (_scaled(-sign * share, b, d), _scaled(sign * share, a, d))


def _collected(waves: Iterable[tuple[sp.Expr, tuple[Germ, Germ]]]) -> Amplitudes:
    groups: dict[sp.Expr, list[tuple[Germ, Germ]]] = {}
    for angle, (cosine, sine) in waves:
        sign = -1 if -angle in groups else 1
        groups.setdefault(sign * angle, []).append((cosine, _scaled(sign if angle != 0 else 0, sine)))
    if len(groups) > _MOST_WAVES:
        raise NotAnalyticError
    return {
        angle: (total(a for a, _ in group), total(b for _, b in group)) for angle, group in groups.items()
    }
