"""The positive part of a broken line is a broken line, so ramps of ramps need not nest."""

from fractions import Fraction
from itertools import pairwise

from tl_exact.checking.proving.structure import RAMP, Structure, atom_in, form_of, shifted
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ONE, Form, added, scaled, single

Line = tuple[Fraction, Fraction]  # offset and slope


def _numbers(case: Structure, form: Form, x: int) -> Line | None:
    offset, slope = map(forms.as_number, case.line(form, x) or (form_of(x), ONE))
    return None if offset is None or slope is None else (Fraction(offset), Fraction(slope))


def positive_part(case: Structure, form: Form) -> tuple[Form, list[tuple[Fraction, Form]]] | None:
    """A line, and multiples of ramps by their arguments; if ``form`` is a broken line with known knots."""
    if len(case.leaves(form)) != 1 or not case.atoms_of_kind(form, RAMP):
        return None
    (x,), ramps, plain = case.leaves(form), [], form
    for monomial, coefficient in form:
        if (atom := atom_in(single(monomial))) is not None and case.atoms[atom].kind is RAMP:
            if case.atoms[atom].payload[1] != ONE or not (
                line := _numbers(case, case.atoms[atom].payload[0], x)
            ):
                return None
            ramps.append((coefficient, *line))
            plain -= {(monomial, coefficient)}
    if not (start := _numbers(case, plain, x)):
        return None

    def value(at: Fraction) -> Fraction:
        return sum((c * max(a + b * at, Fraction(0)) for c, a, b in ramps), start[0] + start[1] * at)

    knots = sorted({-a / b for _, a, b in ramps})
    ends = [knots[0] - 1, *knots, knots[-1] + 1]
    for i, (a, b) in enumerate(pairwise(ends)):
        if value(a) != value(b):
            root = a - value(a) * (b - a) / (value(b) - value(a))
            knots += [root] * ((i == 0 or root > a) and (b == ends[-1] or root < b))
    points = [min(knots) - 1, *sorted(set(knots)), max(knots) + 1]
    heights = [max(value(point), Fraction(0)) for point in points]
    slopes = [(q - p) / (b - a) for (a, b), (p, q) in zip(pairwise(points), pairwise(heights), strict=True)]
    first = added(forms.constant(heights[0]), scaled(shifted(form_of(x), -points[0]), slopes[0]))
    bends = zip(points[1:-1], pairwise(slopes), strict=True)
    return first, [
        (after - before, shifted(form_of(x), -at)) for at, (before, after) in bends if after != before
    ]
