"""Recipes for the members of one class, drawn by ``pick(n)``, which chooses below n. Low picks are simple."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice, pairwise, product
from typing import Any, TypeVar

import sympy as sp
from flint import fmpq, fmpq_poly

from tl_exact.budget import OutOfStepsError, Steps
from tl_exact.checking.function_classes import FunctionClass
from tl_exact.checking.points import Sample, approximately
from tl_exact.checking.search.functions import members, parts
from tl_exact.checking.search.functions.members import Index, Kind, Member, alternating, argument, number
from tl_exact.checking.search.functions.membership import Demands
from tl_exact.checking.search.functions.parts import Part, placed
from tl_exact.checking.search.functions.reach import Window, marks_in
from tl_exact.checking.search.functions.worst_signs import worst_signs
from tl_exact.errors import TLExactError
from tl_exact.precise.scope import Policy, Scope
from tl_exact.precise.values import AmbiguousError
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.powers import HeldPower
from tl_exact.symbolic.nodes.series import WeightedTakagi
from tl_exact.symbolic.symbols import key_of

Pick = Callable[[int], int]
Recipe = tuple[Part, ...]
Item = TypeVar("Item")

_ONE, _HALF = fmpq(1), fmpq(1, 2)
_TRIES = 8
_SLIGHT = fmpq(1, 2**40)
_CELLS, _MOST_CHANGES, _STEPS_FOR_SIGNS = 512, 40, 100_000
_MOST_ENTRIES = 16
_BY_QUADRATURE = ("bump", "smooth step", "smooth kink")
_FAMILIES = {
    "polynomials": tuple(parts.POLYNOMIALS),
    "broken lines": ("kink", "roof", "step", "spike"),
    "exponentials": ("exponential",),
    "waves": ("wave",),
    "narrow smooth shapes": _BY_QUADRATURE,
    "Takagi-Landsberg expansions": ("expansion",),
    "cusps": ("cusp",),
}


def one_of(options: Sequence[Item], pick: Pick) -> Item:
    return options[pick(len(options))]


@dataclass(frozen=True)
class Setting:
    """What one point of the claim asks of a function. There is a window for each of its arguments."""

    point: Sample
    demands: Demands
    windows: tuple[Window, ...]


class FunctionDrawer:
    def __init__(self, kind: FunctionClass, sides: list[sp.Expr], is_alone: bool) -> None:
        self.worst = worst_signs(sides, kind.name) if kind.has("bounded") and not kind.has("smooth") else []
        self._most_parts = 3 if is_alone else 1  # a product of broken lines has many pieces
        self._known_turns: dict[tuple[str, bool, bool], list[tuple[int, fmpq, fmpq]]] = {}
        self._narrow_families = (
            ("exponential", *_BY_QUADRATURE) if kind.has("smooth") else _FAMILIES["broken lines"]
        )
        # Each style of member, by its name in reports. The first must give answers for a claim to pass.
        smooth = ["polynomials", "exponentials", "waves", "narrow smooth shapes"]
        self.styles = smooth if kind.has("smooth") else ["broken lines", *smooth[:2]]
        is_bent = kind.has("convex", "concave")
        if not kind.has("smooth") and not is_bent:  # a convex function has a cusp only at an end
            self.styles += ["Takagi-Landsberg expansions", "cusps"]
        if is_bent or kind.has("increasing", "decreasing"):
            self.styles = [x for x in self.styles if x not in ("waves", "Takagi-Landsberg expansions")]
        self.is_affine = (kind.has("convex") and kind.has("concave")) or (
            kind.has("increasing") and kind.has("decreasing")
        )
        self.styles = ["polynomials"] if self.is_affine else self.styles

    def simplest(self) -> list[Recipe]:
        lists = (
            [0],
            [1],
            [0, 1],
            [1, -1],
            [1, 1],
            [0, 0, 1],
            [1, 0, 1],
            [0, 1, -1],
            [0, 2, -1],
            [0, 0, 0, 1],
        )
        shapes = [members.polynomial(fmpq_poly(coefficients)) for coefficients in lists]
        shapes += [members.single(members.KINK, x) for x in (_HALF, _ONE)]
        shapes += [
            members.broken_line([(_HALF, y)], slopes) for y, slopes in ((_HALF, (1, 0)), (0 * _ONE, (-1, 1)))
        ]
        shapes.append(members.single(members.EXPONENTIAL, fmpq(0), _ONE))
        return [(Part("simple", s * _ONE, member=x),) for x in shapes for s in (1, -1) if x.terms or s > 0]

    def is_telling(self, member: Member) -> bool:
        """Whether it is more than a line, and has a corner if the class has any."""
        if self.styles[0] == "broken lines":
            return bool(member.of_kind("kink"))
        return self.is_affine or any(members.degree_of(term) > 1 for term, _ in member.of_kind("power"))

    def drawn(self, style: str, setting: Setting, pick: Pick) -> Recipe:
        most = {"polynomials": (1, 1, 2, 3, 4), "broken lines": (1, 1, 1, 2, 2, self._most_parts)}
        wanted = [_FAMILIES[style]] * one_of(most.get(style, (1,)), pick)
        wanted += [(family,) for family in ("line", "constant") if pick(3) == 2]
        recipe = [part for group in wanted if (part := self._fitting(group, setting, pick))]
        if len(recipe) > 1:
            recipe = [replace(part, weight=part.weight * _size(pick)) for part in recipe]
        recipe += _floor(setting, one_of((_ONE, _SLIGHT, _SLIGHT, fmpq(1, 16)), pick))
        scale = _ONE if pick(3) < 2 else fmpq(2) ** one_of((1, -1, 3, -3, 6, -6, 20, -20), pick)
        return tuple(replace(part, weight=part.weight * scale) for part in recipe)

    def _fitting(self, families: Sequence[str], setting: Setting, pick: Pick) -> Part | None:
        window, demands = setting.windows[0], setting.demands
        usable = [family for family in families if self._turns(family, demands)]
        for _ in range(_TRIES if usable else 0):
            family = one_of(usable, pick)
            side, weight, lift = one_of(self._turns(family, demands), pick)
            width = fmpq(1 + pick(7), 8) if pick(2) == 0 else fmpq(1, 2 ** pick(1 + pick(_depth(family))))
            if (how := pick(5)) < 2:
                anchor, shift = 0, _HALF if how == 0 and pick(2) == 0 else fmpq(1 + pick(47), 48)
            else:
                anchor = pick(len(window.marks))
                shift = one_of((0, 1, -1), pick) * (width if how < 4 else fmpq(1, 2 ** (1 + pick(30))))
            part = Part(family, weight, lift, anchor, shift, side * width, pick(256))
            if _fitted(part, setting):
                return part
        return None

    def _turns(self, family: str, demands: Demands) -> list[tuple[int, fmpq, fmpq]]:
        """The (side, weight, lift) with which some part of the family has the shape and sign asked for."""
        key = (family, demands.low is None, demands.high is None)
        if key not in self._known_turns:
            low, high = (None if is_open else fmpq(end) for is_open, end in zip(key[1:], (0, 1), strict=True))
            window = Window(low, high, fmpq(0), _ONE, (fmpq(0), _ONE))
            unit = Setting({}, replace(demands, low=low, high=high), (window,))
            lifts = [
                (1, 0),
                (-1, 0),
                (1, 1),
                (-1, 1),
                *([(2, _HALF), (-2, _HALF)] * (demands.bound is not None)),
            ]
            self._known_turns[key] = [
                (side, fmpq(weight), fmpq(lift))
                for (weight, lift), side in product(lifts, (1, -1))
                if any(
                    _fitted(Part(family, fmpq(weight), fmpq(lift), 0, _HALF, fmpq(side, 4), order), unit)
                    for order in range(2)
                )
            ]
        return self._known_turns[key]

    def extremes(self, setting: Setting) -> list[Recipe]:
        """Each narrow shape alone, at each point that the claim names, and between them."""
        window, ranked = setting.windows[0], []
        anchors = {mark: place for place, mark in reversed(list(enumerate(window.marks)))}.values()
        for family in () if self.is_affine else self._narrow_families:
            width = fmpq(1, 2 ** (_depth(family) * 3 // 4))
            places = [
                (0, _HALF),
                *((anchor, steps * width) for steps in (0, 1, -1) for anchor in anchors),
                (0, fmpq(2, 7)),
            ]
            for (i, (anchor, shift)), (j, (side, weight, lift)) in product(
                enumerate(places), enumerate(self._turns(family, setting.demands))
            ):
                ranked.append((i + j, Part(family, weight, lift, anchor, shift, side * width)))
        if "cusps" in self.styles:  # a derivative may have no value at one, so these come before all others
            turns = self._turns("cusp", setting.demands)
            inward = ({side: (weight, lift) for side, weight, lift in reversed(turns)}).items()
            ranked += [
                (-1, Part("cusp", *how, anchor=int(side < 0), width=fmpq(side), order=2))
                for side, how in inward
            ]
        ranked += [(0, part) for part in self._worst_signs(setting)]
        found: dict[Member | None, Recipe] = {}
        for _, part in sorted(ranked, key=lambda pair: pair[0]):
            found.setdefault(_fitted(part, setting), (part, *_floor(setting, _SLIGHT)))
        return [recipe for member, recipe in found.items() if member]

    def of_worst_signs(self, setting: Setting) -> list[Recipe]:
        return [(x, *_floor(setting, _SLIGHT)) for x in self._worst_signs(setting) if _fitted(x, setting)]

    def _worst_signs(self, setting: Setting) -> Iterator[Part]:
        """A bounded function that follows the sign of what an integral multiplies it by."""
        window, signs = setting.windows[0], setting.demands.signs
        for kind, names in self.worst:
            numbers = {key_of(number(j)): approximately(setting.point[x]) for j, x in enumerate(names)}
            scope, values = Scope(numbers, Policy(steps=Steps(_STEPS_FOR_SIGNS))), []
            with suppress(TLExactError, AmbiguousError, OutOfStepsError):
                for j in range(_CELLS):
                    x = window.start + window.length * fmpq(2 * j + 1, 2 * _CELLS)
                    values.append(int(scope.bind(argument(0), x).value(kind.formula)))
                if sum(a != b for a, b in pairwise(values)) <= _MOST_CHANGES:
                    for side in (1, -1):
                        yield parts.following([side * y if side * y in signs else 0 for y in values], window)

    def assembled(self, recipe: Recipe, setting: Setting) -> Member:
        """A bounded function is measured in units of its bound, and scaled down if it may pass that."""
        window, demands = setting.windows[0], setting.demands
        member = sum((placed(part, window, demands.exponent) for part in recipe), Member())
        member = member.within(demands.low, demands.high)
        if demands.bound is None:
            return member
        size = sum(abs(part.weight) * max(part.lift, 1 - part.lift) for part in recipe)
        member *= demands.bound
        return member if size <= 1 or demands.admits(member) else member * (1 / size)

    def corrections(self, recipe: Recipe, setting: Setting, _: list[Index]) -> list[Member]:
        """What may be added to meet a tie, in the order of preference."""
        window, across = setting.windows[0], fmpq_poly([-setting.windows[0].start, 1])
        lines = (fmpq_poly([1]), across, window.length - across)
        own = [placed(part, window, setting.demands.exponent) for part in recipe]
        return [*map(members.polynomial, lines), *own, *(members.polynomial(across**n) for n in range(2, 6))]


class SequenceDrawer:
    """Recipes have values from -1 to 1, which are then spread over the range of the class."""

    def __init__(self, kind: FunctionClass, sides: list[sp.Expr]) -> None:
        self.indices = [argument(i) for i in range(kind.arity)]
        self.worst = worst_signs(sides, kind.name)
        self.styles = ["finite tables of signs", "periodic and irregular signs"]
        self.styles += ["worst-case signs"] * bool(self.worst)
        last = marks_in(sp.Tuple(*sides), kind.name, kind.arity - 1)
        is_in_series = any(side.has(WeightedTakagi) for side in sides)
        self.is_triangular = kind.arity == 2 and (is_in_series or any(x.has(sp.Pow, HeldPower) for x in last))

    def simplest(self) -> list[Recipe]:
        constants: list[Recipe] = [(Part("constant", fmpq(value)),) for value in (0, 1, -1)]
        return constants + [(parts.pattern(Kind("signs", alternating(x))),) for x in self.indices]

    def is_telling(self, member: Member) -> bool:
        return bool(member.entries) or any(term != members.ONE for term, _ in member.terms)

    def drawn(self, style: str, setting: Setting, pick: Pick) -> Recipe:
        sign = fmpq(one_of((1, -1), pick))
        if style == "worst-case signs":
            return one_of(self.extremes(setting), pick)
        if style == "periodic and irregular signs":
            return (replace(self._pattern(setting, pick), weight=sign),)
        table = self._table(setting)
        chosen = table if pick(3) == 2 else [one_of(table, pick) for _ in range(1 + pick(2))]
        values = [_ONE, -_ONE] if pick(3) < 2 else [fmpq(n, 4) for n in (4, -4, 0, 2, -2, 1, -1, 3, -3)]
        entries = [parts.entry(index, one_of(values, pick)) for index in dict.fromkeys(chosen)]
        return (Part("constant", one_of((0 * sign, sign), pick)), *entries)

    def extremes(self, setting: Setting) -> list[Recipe]:
        worst = [
            parts.pattern(kind, *(approximately(setting.point[x]) for x in names))
            for kind, names in self.worst
        ]
        return [(replace(part, weight=sign * _ONE),) for part in worst for sign in (1, -1)]

    of_worst_signs = extremes

    def _pattern(self, setting: Setting, pick: Pick) -> Part:
        position = max(pick(len(self.indices) + 1) - 1, 0)  # the level more often, as it costs less
        x, window, a = self.indices[position], setting.windows[position], number(0)
        places = (
            window.start + window.length * fmpq(pick(17), 16),
            window.start + pick(12),
            window.marks[1] - 1,
        )
        options: list[tuple[sp.Expr, Any]] = [
            (alternating(x), None),
            (fn.sign(a - x), one_of(places, pick).floor() + _HALF),
            (alternating(sp.Add(*self.indices)), None),
            (alternating(fn.floor(x / a)), fmpq(2 + pick(4))),
            (alternating(fn.floor(a * x**2)), fmpq(1 + pick(96), 97)),
            (fn.cos(a * x), fmpq(1 + pick(24), 8)),
        ]
        formula, value = one_of(options, pick)
        return parts.pattern(Kind("signs", formula), *(() if value is None else (value,)))

    def _table(self, setting: Setting) -> list[Index]:
        """The first indices that are read, and those that the claim names."""
        if self.is_triangular:
            first = max(int(setting.windows[0].start.floor()), 0)
            levels = [m for m in range(first, first + 4) if m <= (setting.windows[0].high or m)]
            return [(m, k) for m in levels or [first] for k in range(min(2 ** min(m, 3), 8))][:_MOST_ENTRIES]
        count = max(round(_MOST_ENTRIES ** (1 / len(self.indices))), 2)
        axes = []
        for window in setting.windows:
            named = [int(mark.floor()) for mark in window.marks]
            run = [n for n in range(named[0], named[0] + count) if window.high is None or n <= window.high]
            axes.append(sorted(list(dict.fromkeys([*named[2:], *run]))[:count]))
        return list(islice(product(*axes), _MOST_ENTRIES))

    def assembled(self, recipe: Recipe, setting: Setting) -> Member:
        signs, bound = setting.demands.signs, setting.demands.bound or fmpq(0)
        gap = 0 if 0 in signs else _SLIGHT * bound
        low, high = -bound if -1 in signs else gap, bound if 1 in signs else -gap
        member = sum((placed(part, setting.windows[0], _ONE) for part in recipe), Member())
        middle = members.constant((low + high) / 2)
        middles = Member(middle.terms, tuple((index, (low + high) / 2) for index, _ in member.entries))
        return member * ((high - low) / 2) + middles

    def corrections(self, recipe: Recipe, setting: Setting, tied: list[Index]) -> list[Member]:
        own = [index for part in recipe if part.member for index, _ in part.member.entries]
        return [Member(entries=((index, _ONE),)) for index in dict.fromkeys([*tied, *own])]


def _fitted(part: Part, setting: Setting) -> Member | None:
    demands = setting.demands
    with suppress(ZeroDivisionError):
        member = placed(part, setting.windows[0], demands.exponent).within(demands.low, demands.high)
        if member.terms and demands.of_a_part().admits(member):
            return member
    return None


def _floor(setting: Setting, size: fmpq) -> list[Part]:
    """What keeps a function of a strict sign away from zero."""
    signs = setting.demands.signs
    return [] if 0 in signs else [Part("constant", size if 1 in signs else -size)]


def _depth(family: str) -> int:
    """Its least width is 2 to the minus this."""
    return {"exponential": 16, "wave": 8}.get(family, 24 if family in _BY_QUADRATURE else 40)


def _size(pick: Pick) -> fmpq:
    return fmpq(8 - pick(8), 8) if pick(4) < 3 else fmpq(1, 2 ** pick(12))
