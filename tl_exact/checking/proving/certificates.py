"""Gosper's algorithm in FLINT's polynomials. SymPy's own can take minutes if there is a parameter."""

from functools import lru_cache
from itertools import product
from math import prod

import sympy as sp
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

_HIGHEST_DEGREE = 24


def antidifference_factor(moving: sp.Expr, rational: sp.Expr, index: sp.Symbol) -> sp.Expr | None:
    """R such that ``moving * R`` has the differences ``moving * rational``, if there is a rational one."""
    if (ratio := _ratio_of_neighbours(moving, index)) is None:
        return None
    polys, options = sp.parallel_poly_from_expr(
        [index, *ratio.as_numer_denom(), *rational.as_numer_denom()], domain=sp.QQ
    )
    unknowns = sorted(options.gens, key=lambda unknown: unknown != index)
    if any(other.has(index) for other in unknowns[1:]):
        return None
    ring = fmpq_mpoly_ctx.get(("x", len(unknowns)))
    _, p, q, above, below = (
        ring.from_dict({powers: fmpq(c.p, c.q) for powers, c in poly.reorder(*unknowns).terms()})
        for poly in polys
    )
    if not (normal := _normal_form(p * _shifted(above, 1) * below, q * above * _shifted(below, 1))):
        return None
    a, b, c = normal
    b = _shifted(b, -1)
    if not (solution := _solved(a, b, c)):
        return None

    def factored(poly: fmpq_mpoly) -> sp.Expr:
        content, factors = poly.factor()
        written = (
            sp.Poly({e: _number(c) for e, c in f.terms()}, *unknowns).as_expr() ** n for f, n in factors
        )
        return sp.Mul(_number(content), *written)

    top, bottom = b * solution[0] * above, c * solution[1] * below
    common = top.gcd(bottom)
    return factored(top / common) / factored(bottom / common)


@lru_cache(maxsize=256)
def _ratio_of_neighbours(term: sp.Expr, index: sp.Symbol) -> sp.Expr | None:
    return sp.hypersimp(term, index)


def _number(value: fmpq) -> sp.Rational:
    return sp.Rational(int(value.p), int(value.q))


def _shifted(poly: fmpq_mpoly, by: int) -> fmpq_mpoly:
    index, *others = poly.context().gens()
    return poly.compose(index + by, *others)


def _degree(poly: fmpq_mpoly) -> int:
    return int(poly.degrees()[0])


def _coefficient(poly: fmpq_mpoly, power: int) -> fmpq_mpoly:
    return poly.context().from_dict({(0, *e[1:]): c for e, c in poly.terms() if e[0] == power})


def _whole_ratio(top: fmpq_mpoly, bottom: fmpq_mpoly) -> int | None:
    """Their quotient, if it is a whole number that a degree may be."""
    quotient, rest = divmod(top, bottom)
    return next((n for n in range(_HIGHEST_DEGREE + 1) if quotient == n), None) if rest.is_zero() else None


def _normal_form(a: fmpq_mpoly, b: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly, fmpq_mpoly] | None:
    """a/b as A(k) C(k + 1)/(B(k) C(k)), where A(k) shares no factor with any B(k + h), h >= 0."""
    if max(_degree(a), _degree(b)) > _HIGHEST_DEGREE:
        return None
    common = a.gcd(b)
    a, b, c = a / common, b / common, a**0
    shifts = set()
    for (f, _), (g, _) in product(a.factor()[1], b.factor()[1]):
        if (n := _degree(f)) == _degree(g) > 0:
            (f0, f1), (g0, g1) = ((_coefficient(x, n), _coefficient(x, n - 1)) for x in (f, g))
            shifts.add(_whole_ratio(f1 * g0 - g1 * f0, n * f0 * g0))
    for h in sorted(filter(None, shifts)):
        common = a.gcd(_shifted(b, h))
        a, b = a / common, b / _shifted(common, -h)
        c = prod((_shifted(common, -j) for j in range(1, h + 1)), start=c)
    return (a, b, c) if _degree(c) <= _HIGHEST_DEGREE else None


def _solved(a: fmpq_mpoly, b: fmpq_mpoly, c: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly] | None:
    """A polynomial x in the index with a x(k + 1) - b x(k) = c, as a numerator and a denominator."""
    n, index = max(_degree(a), _degree(b)), a.context().gen(0)
    highest = _degree(c) - n
    if _degree(a - b) < n:  # the leading terms cancel, and at one degree so do the next
        special = _whole_ratio(_coefficient(b - a, n - 1), _coefficient(a, n))
        highest = max(highest + 1, special or 0)
    # Elimination on triples (image, x, scale), each of which has image = a x(k + 1) - b x(k) - scale c.
    rows = [(a * (index + 1) ** j - b * index**j, index**j, 0 * a) for j in range(highest + 1)]
    pivots: dict[int, tuple[fmpq_mpoly, ...]] = {}
    for given in [*rows, (-c, 0 * a, a**0)]:
        row: tuple[fmpq_mpoly, ...] = given
        while (degree := _degree(row[0])) in pivots and not row[0].is_zero():
            mine, theirs = _coefficient(row[0], degree), _coefficient(pivots[degree][0], degree)
            common = mine.gcd(theirs)
            row = tuple(
                x * (theirs / common) - y * (mine / common) for x, y in zip(row, pivots[degree], strict=True)
            )
        pivots[degree] = row
    return (row[1], row[2]) if row[0].is_zero() else None
