"""The parts that members are made of. Each is described relative to the window, so it moves with the point.

Most parts take values between 0 and 1 in the window. With their mirror images, lifted or turned over, they
are the extreme members of every class: spikes for a sign, steps for monotony, single kinks for convexity.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

from flint import fmpq, fmpq_poly, fmpz_poly

from tl_exact.checking.search.functions import members
from tl_exact.checking.search.functions.members import Index, Kind, Member, broken_line, polynomial, single
from tl_exact.checking.search.functions.reach import Window
from tl_exact.precise.values import HALF, ONE, ZERO

_FASTEST_WAVE = 256


@dataclass(frozen=True)
class Part:
    """``weight`` times (the family's shape less ``lift``). A ready-made ``member`` takes no placing."""

    family: str
    weight: fmpq = ONE
    lift: fmpq = ZERO
    anchor: int = 0  # its centre is this mark, plus ``shift`` lengths of the window
    shift: fmpq = ZERO
    width: fmpq = ONE  # in lengths of the window; if negative, the shape is mirrored
    order: int = 0  # a degree, a choice of exponent, or the bits of some signs
    member: Member | None = None


@dataclass(frozen=True)
class Place:
    window: Window
    centre: fmpq
    width: fmpq
    order: int
    exponent: fmpq  # the least that a cusp may have

    @property
    def end(self) -> fmpq:
        """The end of the window that it faces."""
        return self.window.marks[self.width > 0]

    @property
    def across(self) -> fmpq_poly:
        """From 0 to 1 across the window, in the direction that it faces."""
        start = self.window.marks[self.width < 0]
        return fmpq_poly([-start, 1]) / (self.end - start)


def placed(part: Part, window: Window, exponent: fmpq) -> Member:
    """Raises ZeroDivisionError if it has no room there."""
    if (shape := part.member) is None:
        centre = window.marks[part.anchor % len(window.marks)] + part.shift * window.length
        shape = FAMILIES[part.family](Place(window, centre, part.width * window.length, part.order, exponent))
    return (shape + members.constant(-part.lift) if part.lift else shape) * part.weight


def _power(at: Place) -> Member:
    reach = max(abs(end - at.centre) for end in at.window.marks[:2])
    return polynomial(
        (fmpq_poly([-at.centre, 1]) / (reach if at.width > 0 else -reach)) ** (1 + at.order % 8)
    )


def _hill(at: Place) -> Member:
    i, j = ((1, 1), (2, 2), (2, 1), (3, 1), (3, 3), (5, 2), (4, 4), (7, 1))[at.order % 8]
    top = fmpq(i, i + j)
    return polynomial((at.across / top) ** i * ((1 - at.across) / (1 - top)) ** j)


def _rise(at: Place) -> Member:
    """A polynomial that climbs from 0 to 1, and is level at the centre or at both ends."""
    x, n = fmpq_poly([0, 1]), 1 + at.order // 2 % 3
    climb = ((x * (1 - x)) ** n if at.order % 2 else (x - at.across(at.centre)) ** (2 * n)).integral()
    return polynomial((climb / climb(1))(at.across))


def _ripple(at: Place) -> Member:
    return polynomial((1 + fmpq_poly(fmpz_poly.chebyshev_t(2 + at.order % 7))(2 * at.across - 1)) / 2)


def _kink(at: Place) -> Member:
    slope = 1 / (at.end - at.centre)
    return broken_line([(at.centre, ZERO)], (0, slope) if at.width > 0 else (slope, 0))


def _step(at: Place) -> Member:
    return broken_line(sorted([(at.centre - at.width, ZERO), (at.centre, ONE)]))


def _spike(at: Place) -> Member:
    return broken_line(sorted((at.centre + j * at.width, fmpq(j == 0)) for j in (-1, 0, 1)))


def _roof(at: Place) -> Member:
    return broken_line(
        [(at.centre, ONE)], (1 / (at.centre - at.window.marks[0]), 1 / (at.centre - at.window.marks[1]))
    )


def _takagi_landsberg(at: Place) -> Member:
    """Three levels, with coefficients of either sign that shrink as those of a Hölder function do."""
    ratio, tents = (fmpq(3, 4), HALF, ONE)[at.order % 3], [(m, k) for m in range(3) for k in range(2**m)]
    heights = [
        sum(
            (-1) ** (at.order >> bit & 1) * ratio**m * max(HALF - abs(fmpq(j, 8) * 2**m - k - HALF), 0)
            for bit, (m, k) in enumerate(tents)
        )
        for j in range(9)
    ]
    least, most = min(heights), max(heights)
    start, length = at.window.start, at.window.length
    return broken_line(
        [(start + length * j / 8, (y - least) / (most - least)) for j, y in enumerate(heights)]
    )


def _cusp(at: Place) -> Member:
    exponent = max(at.exponent, (HALF, fmpq(1, 5), fmpq(1, 1000), fmpq(3, 2))[at.order % 4])
    kind, side = (members.CUSP, 1) if at.width > 0 else (members.MIRRORED_CUSP, -1)
    return single(kind, at.centre, 1 / max(side * (at.end - at.centre), ZERO), exponent)


def _wave(at: Place) -> Member:
    rate = min(abs(1 / at.width), _FASTEST_WAVE / at.window.length)
    return (single(members.WAVE, at.centre, rate) + members.constant(ONE)) * HALF


def _smooth_step(at: Place) -> Member:
    return single(members.SMOOTH_STEP, at.centre, 1 / at.width) * fmpq(7, 22) + members.constant(HALF)


def _smooth_kink(at: Place) -> Member:
    scale = abs(at.width) / (abs(at.end - at.centre) + abs(at.width)) / 2
    return single(members.SMOOTH_KINK, at.centre, 1 / at.width) * scale


POLYNOMIALS: dict[str, Callable[[Place], Member]] = {
    "line": lambda at: polynomial(at.across),
    "power": _power,
    "hill": _hill,
    "rise": _rise,
    "ripple": _ripple,
}
FAMILIES = POLYNOMIALS | {
    "constant": lambda at: members.constant(ONE),
    "kink": _kink,
    "step": _step,
    "spike": _spike,
    "roof": _roof,
    "expansion": _takagi_landsberg,
    "cusp": _cusp,
    "exponential": lambda at: single(members.EXPONENTIAL, at.end, 1 / at.width),
    "wave": _wave,
    "bump": lambda at: single(members.BUMP, at.centre, 1 / at.width),
    "smooth step": _smooth_step,
    "smooth kink": _smooth_kink,
}


def following(signs: list[int], window: Window) -> Part:
    """A broken line that has these values on equal cells of the window, and is steep between them."""
    cell = window.length / len(signs)
    changes = [(window.start + j * cell, a, b) for j, (a, b) in enumerate(pairwise(signs), 1) if a != b]
    corners = [corner for x, a, b in changes for corner in ((x - cell / 64, fmpq(a)), (x, fmpq(b)))]
    return Part("worst signs", member=broken_line(corners or [(window.start, fmpq(signs[0]))]))


def entry(index: Index, value: fmpq) -> Part:
    return Part("entry", value, member=Member(entries=((index, ONE),)))


def pattern(kind: Kind, *numbers: fmpq) -> Part:
    return Part(kind.name, member=single(kind, *numbers))
