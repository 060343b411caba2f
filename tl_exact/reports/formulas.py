"""A claim's relations and assumptions as LaTeX, cut where a line may break."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from tl_exact.checking.chains import chains_of
from tl_exact.checking.claim import Claim, classes_of, conditions_of, goals_of, integers_of
from tl_exact.checking.relations import Comparison
from tl_exact.checking.results import Counterexample
from tl_exact.reports.tex_math import NotMathematicsError, name_latex, terms_latex
from tl_exact.symbolic.conversion import released
from tl_exact.symbolic.nodes.arbitrary import Property


@dataclass(frozen=True)
class Formula:
    """``sides`` holds each side's terms in LaTeX. It is empty if only ``text`` can be shown."""

    text: str
    sides: tuple[tuple[str, ...], ...] = ()

    @property
    def latex(self) -> str:
        return " ".join(term.removeprefix("{}") for side in self.sides for term in side)


def _chain(*parts: sp.Expr | str) -> Formula:
    """Expressions with an operator between each two."""
    parts = tuple(part if isinstance(part, str) else released(part) for part in parts)
    text = " ".join(map(str, parts))
    try:
        sides = [terms_latex(side) for side in parts[::2]]
    except NotMathematicsError:
        return Formula(text)
    for side, operator in zip(sides[1:], parts[1::2], strict=True):
        sign = Comparison(sp.S.Zero, operator, sp.S.Zero).latex().strip("0 ")
        side[0] = f"{{}}{sign} {side[0]}"
    return Formula(text, tuple(map(tuple, sides)))


@lru_cache(maxsize=1024)  # an erratum and its correction are each shown twice
def _written(comparison: Comparison) -> Formula:
    return _chain(comparison.left, comparison.operator, comparison.right)


def _named(names: list[str], text: str, latex: str) -> Formula:
    text = f"{', '.join(names)} {text}"
    try:
        symbols = ", ".join(map(name_latex, names))
    except NotMathematicsError:
        return Formula(text)
    return Formula(text, ((f"{symbols} {latex}",),))


def _property(given: Property) -> Formula:
    try:
        name, parameter = name_latex(given.name), " ".join(map(" ".join, map(terms_latex, given.parts)))
    except NotMathematicsError:
        return Formula(str(given))
    words = {"holder": "Hölder of order ", "bounded": "bounded by "}.get(given.word, given.word)
    return Formula(str(given), ((rf"{name} \text{{ {words}}} {parameter}".rstrip(),),))


def relations(claim: Claim) -> list[Formula]:
    return [_written(goal) for goal in goals_of(claim)]


def assumptions(claim: Claim) -> list[Formula]:
    """The claim's conditions, with a symbol's two ends joined, less the ends that a tighter one implies.

    >>> claim = Claim("c", "a*b < t + 1", where="0 < a < 1, b > 0, b < 1, t <= a, t >= 0")
    >>> [formula.text for formula in assumptions(claim)]
    ['a, b in (0, 1)', '0 <= t <= a']
    """
    if claim.cited is not None:
        return []
    integers = sorted(integers_of(claim))
    intervals: dict[str, list[str]] = defaultdict(list)
    others = []
    for parts in chains_of(conditions_of(claim)):
        if (
            len(parts) == 5
            and parts[0].is_Rational
            and parts[4].is_Rational
            and parts[2].name not in integers
        ):
            low, above, symbol, below, high = parts
            opening, closing = "(" if above == "<" else "[", ")" if below == "<" else "]"
            intervals[f"{opening}{low}, {high}{closing}"].append(symbol.name)
        else:
            others.append(_chain(*parts))
    whole = [_named(integers, "integer", r"\in \mathbb{Z}")] if integers else []
    ranges = [_named(names, f"in {ends}", rf"\in {ends}") for ends, names in intervals.items()]
    classes = [_property(given) for each in classes_of(claim).values() for given in each.properties]
    return [*classes, *whole, *ranges, *others]


def changes(claim: Claim, other: Claim) -> set[str]:
    """The terms and assumptions of ``claim`` that ``other`` lacks, if the two are alike enough to compare."""
    terms, others = ({t for f in relations(c) for side in f.sides for t in side} for c in (claim, other))
    if not terms & others or len(relations(claim)) != len(relations(other)):
        return set()
    return (terms - others) | ({f.latex for f in assumptions(claim)} - {f.latex for f in assumptions(other)})


def point_of(example: Counterexample) -> list[Formula]:
    """``name = value`` for each parameter."""
    return [
        _named([name], f"= {value}", f"= {value}")
        if re.fullmatch(r"-?\d+(/\d+)?", value)
        else Formula(f"{name} = {value}")
        for name, value in example.at.items()
    ]
