"""The integral up to an end where the integrand is singular, or which is infinite, from its germ there.

A power times an analytic function takes a weighted rule. Anything else is integrated in L = log(1/s), and the
last sliver is enclosed, not dropped. A wave is integrated along a ray off the real axis, where it dies away.
"""

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp
from flint import acb, arb, ctx

from tl_exact.errors import NoValueError
from tl_exact.precise import values
from tl_exact.precise.germs.analytic import NAN, is_wide, narrower
from tl_exact.precise.germs.anchors import Anchor
from tl_exact.precise.germs.germ_algebra import Germ, Term, product
from tl_exact.precise.germs.scales import LIMIT, Probe, Scale, Sliver, Terms
from tl_exact.precise.germs.waves import Wave, waves_of
from tl_exact.precise.quadrature.panels import Panel, Run, Stretch, UnprovenError

Values = Callable[[Probe], acb]

WIDEST = arb(0.25)  # sliver
_DEEPEST_WITHOUT_BOUND = 2**14
_LATEST_TURN = 14  # the depth by which the path must have left the real axis
_I = acb(0, 1)


@dataclass(frozen=True)
class Integrand:
    """A function of s near 0. ``plain`` gives its values as written, where the germ gives poor ones."""

    germ: Germ
    plain: Values | None = None
    phase: Terms = ()
    factor: Values | None = None  # smooth at s = 0, and a part of neither of those

    def _weighted(self, value: acb, probe: Probe) -> acb:
        return value if self.factor is None else value * self.factor(probe)

    def rest(self, probe: Probe) -> acb:
        return self._weighted(self.germ.rest(probe), probe)

    def value(self, probe: Probe, scale: Scale | None = None) -> acb:
        """Or, given the germ's scale times s, the density against ds/s."""
        # Behind the end, a formula as it is written need not continue its germ.
        found, plain = NAN, self.plain if probe.winds or probe.s.real > 0 else None
        if plain is None or not self.germ.scale.growth:
            found = (scale or self.germ.scale).at(probe, self.phase) * self.germ.rest(probe)
        if plain and not (found.is_finite() and (is_wide(probe.s) or found.rel_accuracy_bits() > _good())):
            found = narrower(found, plain(probe) * probe.s if scale else plain(probe))
        return self._weighted(found, probe)

    def panels(self, length: arb) -> list[Panel]:
        """For 0 < s < length."""
        germ = self.germ
        if germ.is_zero:
            return []

        def value(s: acb) -> acb:
            return self.value(Probe(s))

        if germ.is_smooth:
            return [Stretch(value, arb(0), length)]
        if germ.regular and germ.scale.is_power:
            return [Stretch(lambda s: self.rest(Probe(s)), arb(0), length, germ.scale.exponent, value)]
        if length <= WIDEST:
            return [_Tail(self, -length.log())]
        return [_Tail(self, -WIDEST.log()), Stretch(value, WIDEST, length)]


def _good() -> int:
    return values.goal_bits() // 2


class _Tail:
    """From a depth on, along the ray on which s has the given argument."""

    def __init__(self, integrand: Integrand, depth: arb, angle: arb | None = None) -> None:
        self.integrand, self.depth, self.angle = integrand, depth, arb(0) if angle is None else angle
        self.density = integrand.germ.scale.shifted(1)

    def enclosure(self) -> acb:
        sliver = Sliver(self.depth, self.angle)
        self._rough = self.density.integral(sliver, self.integrand.phase) * self.integrand.rest(sliver)
        return self._rough

    def by_rule(self, run: Run) -> None:
        return None

    def at(self, depth: acb) -> acb:
        return self.integrand.value(Probe(log_s=acb(0, self.angle) - depth), self.density)

    def halves(self) -> list[Panel]:
        if self.depth > _DEEPEST_WITHOUT_BOUND and not self._rough.is_finite():
            return []
        is_steep = self.density.growth or self.integrand.phase
        deeper = (self.depth * 1.125 + 0.375 if is_steep else 2 * self.depth).mid()
        return [
            _Tail(self.integrand, deeper, self.angle),
            Stretch(self.at, self.depth, deeper, is_real=not self.integrand.phase),
        ]


def end_panels(f: sp.Expr, anchor: Anchor, length: arb) -> list[Panel]:
    """The integral of ``f`` in the anchor's variable, where 0 < s < length."""
    whole = integrand_at(f, anchor)
    if anchor.site.oscillates and not whole.germ.is_zero and not _dies_quickly(whole.germ.scale):
        waves = waves_of(f, anchor)
        if any(wave.phase for wave in waves) and (turned := _turned(waves, whole, anchor, length)):
            return turned
    check_convergence(whole.germ, whole.germ.scale.shifted(1).is_integrable, anchor)
    return whole.panels(length)


def integrand_at(f: sp.Expr, anchor: Anchor) -> Integrand:
    plain = anchor.plain(f)
    in_s = (lambda probe: plain(probe) / (probe.s * probe.s)) if anchor.far else plain
    return Integrand(_in_s(anchor.part(f), anchor), in_s)


def _in_s(germ: Germ, anchor: Anchor) -> Germ:
    return anchor.guarded(
        product([Term(sp.S.One, Scale(anchor.site, sp.S(-2))), germ]) if anchor.far else germ
    )


def _dies_quickly(scale: Scale) -> bool:
    return bool(scale.growth and scale.at(Sliver(arb(7))).abs_upper() < values.tolerance())


def check_convergence(germ: Germ, converges: bool, anchor: Anchor, how: str = "") -> None:
    if converges or germ.is_zero:
        return
    if not germ.is_determined:
        raise UnprovenError
    scale = germ.scale.shifted(2) ** -1 if anchor.far else germ.scale
    place = ("oo" if anchor.side > 0 else "-oo") if anchor.far else values.shown(anchor.site.point.value)
    if scale.growth:
        how = "grows faster than any power"
    elif not how:
        how = f"is a power {values.shown(scale.exponent)}" + " with a logarithm" * (not scale.is_power)
    raise NoValueError(f"the integral diverges at {place}, where the integrand {how}")


def _turned(waves: list[Wave], whole: Integrand, anchor: Anchor, length: arb) -> list[Panel] | None:
    """By Jordan's lemma, once every amplitude is shown to be analytic in a sector. None if that fails."""
    parts = [
        Integrand(_in_s(germ, anchor), phase=wave.phase, factor=factor)
        for wave in waves
        for germ, factor in ((wave.cosine, None), (wave.sine, lambda probe: -_I))
        if not germ.is_zero
    ]
    leads = [terms[0][1] for part in parts for terms in (part.phase, part.germ.scale.growth) if terms]
    if not parts or any(lead.growth or not lead.exponent < 0 for lead in leads):
        return None
    failing = [part for part in parts if not _converges(part)]
    if not all(
        part.germ.is_determined if part in failing else part.rest(LIMIT).is_finite() for part in parts
    ):
        return None
    for part in failing:
        check_convergence(part.germ, False, anchor, "oscillates and does not die away" * bool(part.phase))
    angle = (0.5 / arb(min([-1.0, *(float(lead.exponent) for lead in leads)]))).mid()
    depth = (-length.log()).max(-WIDEST.log())
    start = depth

    def is_bounded(part: Integrand) -> bool:
        return bool(part.rest(Sliver(depth, angle.union(0) if part.phase else None)).is_finite())

    while not all(is_bounded(part) for part in parts):
        if (depth := (depth + 0.5).mid()) > start + _LATEST_TURN:
            return None
    while _is_early(parts, anchor, depth) and depth < start + _LATEST_TURN:
        depth = (depth + 0.25).mid()
    panels = [panel for part in parts for panel in _ray(part, depth, angle)]
    if depth is not start:
        panels.append(Stretch(_Tail(whole, start).at, start, depth))
    return [*panels, Stretch(lambda s: whole.value(Probe(s)), WIDEST, length)] if length > WIDEST else panels


def _is_early(parts: list[Integrand], anchor: Anchor, depth: arb) -> bool:
    """Whether an asymptotic series is still slow to evaluate, and few waves have been passed on the axis."""
    probe, site = Probe(log_s=acb(-depth)), anchor.site
    phases = (site.value(part.phase[0][0]) * part.phase[0][1].at(probe) for part in parts if part.phase)
    is_slow = any(not abs(small.value(probe)) * ctx.prec < 1 for small in anchor.asymptotic)
    return is_slow and all(abs(phase) < 4 * ctx.prec for phase in phases)


def _converges(part: Integrand) -> bool:
    density = part.germ.scale.shifted(1)
    return (density / part.phase[0][1]).trend < 0 if part.phase else density.is_integrable


def _ray(part: Integrand, depth: arb, angle: arb) -> list[Panel]:
    """The real part of what these give is the integral."""
    if not part.phase:
        return [_Tail(part, depth)]
    on_axis = _Tail(part, depth)
    arc = Stretch(lambda turn: _I * on_axis.at(depth + _I * turn), arb(0), -angle, is_real=False)
    return [arc, _Tail(part, depth, angle)]
