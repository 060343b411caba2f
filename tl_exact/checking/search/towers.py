"""Points such as 2^(2^100), too long to write out, at which a bound on log(log(t)) fails."""

from collections.abc import Iterator

import sympy as sp

from tl_exact.checking.points import Sample
from tl_exact.checking.search.rays import Ray
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Node
from tl_exact.symbolic.nodes.powers import HeldPower

_HEIGHTS = (20, 24, 32, 48, 64, 128, 256, 1024, 4096)
# Arb answers for these at once, whatever the size of the argument.
_QUICK = (HeldPower, fn.exp, fn.log, fn.atan, fn.asinh, fn.tanh, fn.Abs, fn.Max, fn.Min, fn.loggamma)


def towers(ray: Ray) -> Iterator[Sample]:
    """The ray's farthest point, with its variable pushed on towards infinity or zero."""
    heading, domain = ray.headings[0], ray.chart.domain
    sides = [side for relation in (*ray.trials.goals, *domain.conditions) for side in relation.parts]
    if len(ray.headings) > 1 or not ray.answers or heading.end not in ("oo", "-oo", "0"):
        return
    if not all(isinstance(node, _QUICK) for side in sides for node in side.atoms(Node)):
        return
    name, outward = heading.variable.name, -1 if heading.end == "0" else 1
    for height in _HEIGHTS:
        value = outward * heading.side * HeldPower(2, outward * sp.Integer(2) ** height)
        sample = {**ray.answers[ray.reach].sample, name: value}
        if domain.meets_conditions(sample):
            yield sample
