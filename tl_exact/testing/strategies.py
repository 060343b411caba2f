"""Hypothesis strategies that lean on the edges and shrink to simple values. Numbers are exact fractions."""

import math
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from hypothesis import strategies as st

from tl_exact.errors import InputError
from tl_exact.expansion.expansion import Expansion
from tl_exact.floats.grid import Floats
from tl_exact.floats.transform import split_levels
from tl_exact.limits import MAX_BASIS_LEVEL, MAX_DRAWN_EXPANSION_LEVEL, MAX_DRAWN_PATH_LEVEL
from tl_exact.parsing.entry import exact
from tl_exact.symbolic.arguments import brief
from tl_exact.validation import whole_number

_FLOAT_BITS = 53
_COEFFICIENTS = [Fraction(text) for text in ("0", "1", "-1", "1/2", "-1/2", "1/3", "-2/3", "3/4", "-1/1000")]


def orders(above: Any = 0, below: Any = 1) -> st.SearchStrategy[Fraction]:
    """Orders strictly between two bounds: simple ones, and ones within 1e-6 of the range from either end.

    >>> from hypothesis import find
    >>> find(orders(), lambda order: True)
    Fraction(1, 2)
    """
    low, high = _fraction(above, "above"), _fraction(below, "below")
    if not 0 <= low < high:
        raise InputError(f"orders need 0 <= above < below; got {low} and {high}")
    gaps = st.integers(1, 6).map(lambda power: Fraction(1, 10**power))
    parts = st.one_of(_proper_fractions(10), _proper_fractions(100), gaps, gaps.map(lambda gap: 1 - gap))
    return parts.map(lambda part: low + part * (high - low))


def indices(max_level: int = 10) -> st.SearchStrategy[tuple[int, int]]:
    """Pairs (m, k) with 0 <= k < 2^m, for ``haar`` and ``schauder``; often a level's first or last.

    >>> from hypothesis import find
    >>> find(indices(), lambda index: True)
    (0, 0)
    """
    levels = st.integers(0, whole_number(max_level, "max_level", 0, MAX_BASIS_LEVEL))
    return levels.flatmap(
        lambda m: st.tuples(st.just(m), st.one_of(st.integers(0, 2**m - 1), st.sampled_from([0, 2**m - 1])))
    )


def dyadic_points(max_level: int = 10) -> st.SearchStrategy[Fraction]:
    """Points k/2^m of [0, 1] with m <= ``max_level``, the ends included. Each is exactly a float.

    >>> from hypothesis import find
    >>> find(dyadic_points(), lambda point: point > 0)
    Fraction(1, 1)
    """
    levels = st.integers(0, whole_number(max_level, "max_level", 0, _FLOAT_BITS))
    return levels.flatmap(lambda m: st.integers(0, 2**m).map(lambda k: Fraction(k, 2**m)))


def awkward_points() -> st.SearchStrategy[Fraction]:
    """Points of (0, 1] where code tends to fail.

    They are dyadic points, their neighbours as close as 2^-52, points as small as 2^-200, and fractions
    such as 1/3 whose binary digits never end. Only the last kind is changed by ``float``.

    >>> from hypothesis import find
    >>> find(awkward_points(), lambda point: True)
    Fraction(1, 2)
    """
    beside = st.builds(
        lambda point, side, power: point + Fraction(side, 2**power),
        dyadic_points(4),
        st.sampled_from([1, -1]),
        st.integers(10, 52) | st.integers(50, 52),
    )
    tiny = st.integers(10, 200).map(lambda power: Fraction(1, 2**power))
    return st.one_of(_proper_fractions(31), dyadic_points(), beside, tiny).filter(lambda x: 0 < x <= 1)


def expansions(H: Any = None, max_level: int = 3) -> st.SearchStrategy[Expansion]:
    """Exact finite expansions, with end values and coefficients in [-1, 1]. By default H varies in (0, 1).

    >>> from hypothesis import find
    >>> find(expansions(H=1), lambda f: True)
    <Expansion: H = 1, level 0, exact>
    """
    top = whole_number(max_level, "max_level", 0, MAX_DRAWN_EXPANSION_LEVEL)
    exponents = _proper_fractions(10) if H is None else st.just(_exponent(H, highest=None))
    numbers = st.sampled_from(_COEFFICIENTS)
    levels = st.integers(0, top).flatmap(
        lambda p: st.tuples(*(st.lists(numbers, min_size=2**m, max_size=2**m) for m in range(p + 1)))
    )
    return st.builds(Expansion.from_coefficients, levels, exponents, ends=st.tuples(numbers, numbers))


def holder_paths(H: Any, max_level: int = 8) -> st.SearchStrategy[Floats]:
    """Arrays of 2^(p+1) + 1 samples on [0, 1], p <= ``max_level``, with |x(t) - x(s)| <= |t - s|^H.

    They range from straight lines to paths that are as rough as H allows at every level.

    >>> from hypothesis import find
    >>> find(holder_paths("1/2"), lambda path: True)
    array([0., 0., 0.])
    """
    exponent, top = _exponent(H, highest=1), whole_number(max_level, "max_level", 0, MAX_DRAWN_PATH_LEVEL)
    numbers = st.integers(-8, 8).map(lambda eighths: eighths / 8)

    def path(level: int, ends: tuple[float, float], common: float, spread: float, seed: int) -> Floats:
        scatter = np.random.default_rng(seed).uniform(-1, 1, 2 ** (level + 1) - 1)
        levels = split_levels(common + spread * scatter)
        expansion = Expansion.from_coefficients(levels, exponent, ends=ends, arithmetic="float")
        return np.asarray(expansion.values / max(expansion.holder_bound(), 1))

    levels = st.integers(0, top + 2).map(lambda level: min(level, top))
    return st.builds(path, levels, st.tuples(numbers, numbers), numbers, numbers, st.integers(0, 2**32))


@cache
def _proper_fractions(largest_denominator: int) -> st.SearchStrategy[Fraction]:
    """In one draw, since Hypothesis shrinks towards whichever option takes the fewest."""
    bottoms = range(2, largest_denominator + 1)
    return st.sampled_from([Fraction(p, q) for q in bottoms for p in range(1, q) if math.gcd(p, q) == 1])


def _fraction(given: Any, name: str) -> Fraction:
    number = exact(given, name)
    if not number.is_Rational:
        raise InputError(f"{name} must be a rational number; got {brief(given)}")
    return Fraction(number.p, number.q)


def _exponent(given: Any, highest: int | None) -> Fraction:
    H = _fraction(given, "H")
    if H <= 0 or (highest and highest < H):
        raise InputError(
            f"H must be above 0{f' and at most {highest}' if highest else ''}; got {brief(given)}"
        )
    return H
