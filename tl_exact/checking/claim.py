"""A claim: a formula, the conditions on its symbols, and what is expected of it."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import sympy as sp

from tl_exact.checking.function_classes import (
    FunctionClass,
    as_property,
    calls_in,
    classes_in,
    implied_conditions,
    with_bounds,
)
from tl_exact.checking.proving.statement import Hint, Statement
from tl_exact.checking.relations import (
    Comparison,
    Stated,
    declared_conditions,
    read_conditions,
    read_declarations,
    read_statement,
    statement_in_x,
    unread_parts,
)
from tl_exact.display import shortened
from tl_exact.errors import InputError
from tl_exact.parsing.entry import exact
from tl_exact.parsing.in_x import NOTICE
from tl_exact.parsing.latex import with_its_conditions
from tl_exact.parsing.variable_warnings import warnings_held_back
from tl_exact.symbolic.conversion import held
from tl_exact.symbolic.nodes.base import symbols_of

VERDICTS = ("proved", "certified", "tested", "refuted", "undecided", "cited")
HOLDING = VERDICTS[:3]
SEVERITIES = ("result", "gap", "typo", "note")


@dataclass(frozen=True)
class Subject:
    """What a suite of claims is about; see ``suite``."""

    title: str
    citation: str = ""
    results: tuple[tuple[str, tuple[str, ...]], ...] = ()
    lead_with: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"“{self.title}” ({self.citation})" if self.citation else self.title


@dataclass(frozen=True, eq=False, repr=False)
class Claim:
    """A statement to be checked.

    ``statement`` is a relation or a list of them, and ``where`` lists the conditions; each is a string or
    a SymPy relation. A symbol's own assumptions (integer, positive, ...) count as conditions.

    - ``source`` says where the statement is printed, and ``text`` what it means, in words. Reports
      group claims by ``section``.
    - ``corrected_by`` is the id of the claim that mends a false one; the claim is then expected to be
      refuted. ``expect`` names a verdict outright; a stronger one that holds will also do.
      With ``expect="tested"`` only a deep run spends time on a proof.
    - Such a claim is an erratum. Its ``title`` says what is wrong. Its ``severity`` is ``"result"`` (a stated
      result is wrong; the default), ``"gap"`` (a proof step, a range or a caption), ``"typo"`` or ``"note"``
      (no fault of the authors). ``printed`` quotes the source, if the statement is not what it prints.
      ``part_of`` is the id of the erratum with the same cause, under which reports list it.
    - ``cited`` gives the reason why no computation can judge a statement, which is then plain text.
    - ``rests_on`` lists the ids of the claims that its wording takes for granted.
    - ``cases`` lists every point of a finite domain. ``try_first`` lists points for the search to start at.
    - ``box`` maps each symbol to the ends of a compact range on which to certify an inequality.
    - ``proof`` lists hints from ``tl_exact.hints``. Each is checked, so a wrong one only loses the proof.
    - ``examples`` is the number of points to test, for a claim that is costly to evaluate.

    >>> print(Claim("square", "(1 + t)**2 > 1", where="0 < t <= 1").formula)
    (t + 1)**2 > 1
    """

    id: str
    statement: Any
    where: Any = ()
    _: KW_ONLY
    source: str = ""
    text: str = ""
    section: str = ""
    corrected_by: str | None = None
    title: str = ""
    severity: str | None = None
    printed: str | None = None
    part_of: str | None = None
    expect: str | None = None
    cited: str | None = None
    rests_on: Sequence[str] = ()
    cases: Sequence[Mapping[Any, Any]] = ()
    try_first: Sequence[Mapping[Any, Any]] = ()
    box: Mapping[Any, tuple[Any, Any]] | None = None
    examples: int | None = None
    proof: Sequence[Hint] = ()
    _integers: frozenset[str] = field(init=False, default=frozenset())
    _classes: Mapping[str, FunctionClass] = field(init=False, default_factory=dict)
    _subject: Subject | None = field(init=False, default=None)

    def __post_init__(self) -> None:
        if not isinstance(self.id, str) or not self.id:
            raise InputError(f"a claim's id must be a string; got {self.id!r}")
        if self.expect not in (None, *HOLDING, "refuted"):
            raise InputError(f"expect must be one of {', '.join(HOLDING)} or refuted; got {self.expect!r}")
        if self.severity not in (None, *SEVERITIES):
            raise InputError(f"severity must be one of {', '.join(SEVERITIES)}; got {self.severity!r}")
        if not isinstance(self.proof, list | tuple) or not all(isinstance(x, Hint) for x in self.proof):
            given = "a single hint; put it in brackets" if isinstance(self.proof, Hint) else repr(self.proof)
            raise InputError(f"proof must be a list of hints from tl_exact.hints; got {given}")
        # Not an error without corrected_by: replace(erratum, corrected_by=None) must give a plain claim.
        object.__setattr__(self, "severity", (self.severity or "result") if is_erratum(self) else None)
        object.__setattr__(self, "part_of", self.part_of if is_erratum(self) else None)
        if self.cited is None:
            for name, value in self._read().items():
                object.__setattr__(self, name, value)

    def _read(self) -> dict[str, Any]:
        statement, *ranges = with_its_conditions(self.statement)
        where, functions = read_declarations([self.where, *ranges])
        conditions, kinds, properties = read_conditions(where, functions)
        cases = tuple(map(_point, self.cases))
        goals = _goals(statement, functions, set(kinds).union(*cases, *(c.names for c in conditions)))
        called = {x.name for x in calls_in((*goals, *conditions))} | {p.name for p in properties}
        properties += filter(None, (as_property(c, called) for c in conditions))
        conditions = tuple(c for c in conditions if not as_property(c, called))
        whole = {
            s.name
            for r in (*goals, *conditions)
            for side in r.parts
            for s in symbols_of(side)
            if s.is_integer
        }
        whole |= {name for name, is_whole in kinds.items() if is_whole}
        classes = classes_in((*goals, *conditions), properties, whole)
        goals, conditions = (tuple(with_bounds(r, classes) for r in x) for x in (goals, conditions))
        properties = [p for each in classes.values() for p in each.properties]
        conditions += tuple(c for p in properties for c in implied_conditions(p))
        stated: list[Any] = [*goals, *conditions, *properties]
        sides = [side for relation in stated for side in relation.parts]
        symbols = sorted({s for side in sides for s in symbols_of(side)}, key=sp.srepr)
        declared = [condition for symbol in symbols for condition in declared_conditions(symbol)]
        conditions = tuple(dict.fromkeys((*declared, *conditions)))
        integers = whole | {s.name for s in symbols if s.is_integer}
        ranged = {name for c in conditions for name in c.names} | integers | set(kinds)
        _require_ranges(
            sorted({s.name for s in symbols} - (set.intersection(*map(set, cases)) if cases else ranged))
        )
        box = self.box and {str(s): tuple(exact(end, "box") for end in ends) for s, ends in self.box.items()}
        memberships = [
            sp.Contains(sp.Symbol(name), sp.Integers if name in integers else sp.Reals, evaluate=False)
            for name in sorted(integers | set(kinds))
        ]
        return {
            "statement": tuple(map(Stated, goals)),
            "where": (*properties, *map(Stated, conditions), *memberships),
            "cases": cases,
            "try_first": tuple(map(_point, self.try_first)),
            "box": box,
            "_integers": frozenset(integers),
            "_classes": classes,
        }

    def __repr__(self) -> str:
        return f"<Claim {shortened(self.id, 40)}: {shortened(self.formula, 120)}>"

    @property
    def formula(self) -> str:
        """The statement as text that ``tl.check`` reads."""
        return str(self.statement) if self.cited is not None else "; ".join(map(str, self.statement))


def goals_of(claim: Claim) -> tuple[Comparison, ...]:
    return () if claim.cited is not None else tuple(goal.inert for goal in claim.statement)


def conditions_of(claim: Claim) -> tuple[Comparison, ...]:
    return tuple(condition.inert for condition in claim.where if isinstance(condition, Stated))


def inert_points(points: Sequence[Mapping[str, sp.Expr]]) -> list[dict[str, sp.Expr]]:
    """A claim's ``cases`` or ``try_first``, as the evaluator takes them."""
    return [{name: held(value) for name, value in point.items()} for point in points]


def box_of(claim: Claim) -> dict[str, tuple[sp.Expr, sp.Expr]] | None:
    return {name: (held(low), held(high)) for name, (low, high) in claim.box.items()} if claim.box else None


def classes_of(claim: Claim) -> Mapping[str, FunctionClass]:
    """Its arbitrary functions and sequences, by name. Ties such as f(0) == 0 are among its conditions."""
    return claim._classes


def integers_of(claim: Claim) -> frozenset[str]:
    return claim._integers


def statement_of(claim: Claim) -> Statement:
    classes = classes_of(claim).values()
    return Statement(
        goals_of(claim),
        conditions_of(claim),
        integers_of(claim),
        tuple(given for each in classes for given in each.properties),
        frozenset(each.name for each in classes if each.is_sequence),
        tuple(claim.proof),
        claim.id,
    )


def subject_of(claim: Claim) -> Subject | None:
    return claim._subject


def expects_refutation(claim: Claim) -> bool:
    return claim.expect == "refuted" or is_erratum(claim)


def is_erratum(claim: Claim) -> bool:
    return claim.corrected_by is not None


def _goals(statement: Any, functions: set[str], ranged: set[str]) -> tuple[Comparison, ...]:
    """In x, if there is no t and the usual reading has an x or a t that nothing gives a range."""
    parts = unread_parts(statement)
    with warnings_held_back() as messages:
        goals = read_statement(parts, functions)
        symbols = {s for goal in goals for side in goal.parts for s in symbols_of(side)}
        names = {s.name for s in symbols}
        ranged = ranged | {s.name for s in symbols if s.is_integer or any(declared_conditions(s))}
        if "x" in names and "t" not in ranged and {"x", "t"} & names - ranged:
            in_x = statement_in_x(parts, functions)
            if in_x is not None and in_x != goals:
                goals, messages[:] = in_x, [NOTICE]
    return goals


def _point(point: Mapping[Any, Any]) -> dict[str, sp.Expr]:
    return {str(symbol): exact(value, str(symbol)) for symbol, value in point.items()}


def _require_ranges(names: list[str]) -> None:
    if names:
        ranges = [f"{n} integer, 0 <= {n} <= 10" if n in tuple("ijklmn") else f"0 < {n} < 1" for n in names]
        flags = " ".join(f"--where '{text}'" for text in ranges)
        raise InputError(
            f"no range is given for {', '.join(names)}; add one, such as {flags} (where= in Python)"
        )
