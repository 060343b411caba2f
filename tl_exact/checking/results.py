"""A verdict with its evidence, and their JSON form."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Any

from tl_exact.checking.claim import (
    HOLDING,
    Claim,
    classes_of,
    conditions_of,
    expects_refutation,
    goals_of,
    integers_of,
)
from tl_exact.checking.summary import one_line, summary_of

REPORT_FORMAT = 1


@dataclass(frozen=True)
class Proof:
    cases: int
    rules: tuple[str, ...]
    steps: tuple[str, ...] = ()  # plain sentences; two leading spaces for each level of nesting

    def __str__(self) -> str:
        lines = (f"{'  ' * depth}{number}. {step}" for depth, number, step in numbered_steps(self))
        return "\n".join(lines) or "; ".join(self.rules)

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(str(self))


def numbered_steps(proof: Proof) -> list[tuple[int, str, str]]:
    """(depth, number, sentence) for each step. Steps 2.1, 2.2, ... make up step 2."""
    numbered: list[tuple[int, str, str]] = []
    path = [0]
    for step in proof.steps:
        depth = min((len(step) - len(step.lstrip(" "))) // 2, len(path) if numbered else 0)
        path = [*path[:depth], path[depth] + 1 if depth < len(path) else 1]
        numbered.append((depth, ".".join(map(str, path)), step.strip()))
    return numbered


@dataclass(frozen=True)
class Certificate:
    """``box`` is empty when the domain is a finite list of points."""

    box: dict[str, tuple[str, str]]
    parts: int


@dataclass(frozen=True)
class Search:
    """``out_of_reach`` counts the points that gave no answer; ``ranges`` spans those that did."""

    examples: int
    out_of_reach: int
    digits: int
    seed: int
    ranges: dict[str, tuple[str, str]]


@dataclass(frozen=True)
class Counterexample:
    """Exact parameters, the relation that fails there, and its two sides to enough digits to differ.

    ``at`` also gives each arbitrary function, under a key such as "f(t)". ``instance`` is then the relation
    with all of these put in, which ``check`` refutes by itself.
    """

    at: dict[str, str]
    relation: str
    left: str
    right: str
    instance: str | None = None

    def __str__(self) -> str:
        place = ", ".join(f"{name} = {value}" for name, value in self.at.items())
        return f"{f'at {place}: ' if place else ''}left side {self.left}, right side {self.right}"


@dataclass(frozen=True)
class Result:
    """What was found of one claim. It is true in an ``if`` exactly when the claim holds."""

    claim: Claim
    verdict: str
    reason: str | None = None
    proof: Proof | None = None
    certificate: Certificate | None = None
    search: Search | None = None
    counterexample: Counterexample | None = None
    repair: str | None = None
    # The two sides of each bound at the points tested: what plots and planted errors are made from.
    _sides: tuple[tuple[tuple[float, float], ...], ...] = field(default=(), repr=False, compare=False)
    _tightest: tuple[dict[str, Any], ...] = field(default=(), repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.verdict in HOLDING

    def __repr__(self) -> str:
        return one_line(self)

    def __str__(self) -> str:
        return str(summary_of(self))

    def _repr_html_(self) -> str:
        return summary_of(self).html()

    @property
    def as_expected(self) -> bool:
        claim = self.claim
        if claim.cited is not None:
            return True
        if expects_refutation(claim):
            return self.verdict == "refuted"
        return self.verdict in HOLDING[: HOLDING.index(claim.expect or "tested") + 1]


def bound_sides(result: Result) -> tuple[tuple[tuple[float, float], ...], ...]:
    """For each relation of the statement, its (left, right) at each point tested; empty for an identity."""
    return result._sides


def tightest_points(result: Result) -> tuple[dict[str, Any], ...]:
    """Those of the points tested at which a bound came nearest to failing."""
    return result._tightest


def conditions_text(claim: Claim) -> list[str]:
    integers = sorted(integers_of(claim))
    ranged = {name for condition in conditions_of(claim) for name in condition.names}
    free = sorted({name for goal in goals_of(claim) for name in goal.names} - ranged - set(integers))
    kinds = [(integers, "integer"), ([] if claim.cases else free, "real")]
    return [
        *(str(given) for each in classes_of(claim).values() for given in each.properties),
        *(f"{', '.join(names)} {kind}" for names, kind in kinds if names),
        *map(str, conditions_of(claim)),
    ]


def result_json(result: Result) -> dict[str, Any]:
    claim = result.claim
    evidence = {name: getattr(result, name) for name in ("counterexample", "proof", "certificate", "search")}
    return {
        "id": claim.id,
        "source": claim.source,
        "section": claim.section,
        "text": claim.text,
        "statement": claim.formula,
        "where": conditions_text(claim),
        "verdict": result.verdict,
        "as_expected": result.as_expected,
        "corrected_by": claim.corrected_by,
        "severity": claim.severity,
        "title": claim.title or None,
        "printed": claim.printed,
        "part_of": claim.part_of,
        "rests_on": list(claim.rests_on),
        "reason": result.reason,
        "repair": result.repair,
        **{name: part and asdict(part) for name, part in evidence.items()},
    }


def report_json(results: Iterable[Result]) -> dict[str, Any]:
    return {"format": REPORT_FORMAT, "claims": [result_json(result) for result in results]}
