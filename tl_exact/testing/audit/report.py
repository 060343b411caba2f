"""An audit as text for a terminal of 80 columns, and as JSON."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from fractions import Fraction
from typing import Any

from tl_exact.reports.evidence import counted
from tl_exact.reports.terminal import labelled, wrapped
from tl_exact.testing.audit.findings import Failure
from tl_exact.testing.audit.ladder import NONLINEARITY, POINTS, THETA, X0
from tl_exact.testing.audit.run import Audit, Case

AUDIT_FORMAT = 1

_POINTS = [str(Fraction(point)) for point in POINTS]
_PRINTED_LENGTH = 200
_PARAMETERS = {"volterra": {"theta": THETA, "x0": X0}, "fractional": {"nonlinearity": NONLINEARITY}}
_EQUATIONS = {
    "volterra": f"theta = {THETA:g}, x0 = {X0:g}",
    "fractional": f"f = {NONLINEARITY} + a term in t that makes the function its solution",
}


def text(audit: Audit) -> Iterator[str]:
    settings, binding = audit.settings, audit.binding
    yield from wrapped(f"{settings.target} as {settings.operator}")
    grids = ", ".join(map(str, settings.grids))
    yield from labelled(
        [
            ("called", f"with {binding}"),
            ("equation", _EQUATIONS.get(settings.operator, "")),
            ("compared", f"at t = {', '.join(_POINTS)}" + f"; with {grids} steps" * binding.refinable),
            (
                "passes",
                f"with {settings.digits} digits" + ", or an error that keeps falling" * binding.refinable,
            ),
            ("it printed", audit.printed[:_PRINTED_LENGTH]),
        ]
    )
    yield ""
    yield _row("function", "order", "digits", "observed order", "status")
    for case in audit.cases:
        found = case.finding
        digits = "-" if found.digits is None else f"{found.digits:.1f}"
        observed = "-" if found.observed_order is None else f"{found.observed_order:.2f}"
        yield _row(
            case.rung.name, case.order[:10], digits, observed, found.status + "!" * bool(found.failure)
        )
    counts = Counter(case.finding.status for case in audit.cases)
    yield ""
    yield from wrapped(
        f"{counted(len(audit.cases), 'case')}: {', '.join(f'{n} {status}' for status, n in counts.items())}"
    )
    firsts: dict[str, tuple[Case, Failure]] = {}
    for case, failure in audit.failures:
        firsts.setdefault(case.finding.status, (case, failure))
    for position, (status, (case, failure)) in enumerate(firsts.items()):
        yield ""
        yield f"Smallest input with the status '{status}'" if position else "Smallest failing input"
        place = f"order {case.order}" + f", t = {failure.t}" * bool(failure.t)
        place += f", {failure.steps} steps" * bool(failure.steps)
        yield from labelled([("function", str(case.rung.formula)), ("at", place), ("result", failure.detail)])


def _row(function: str, order: str, digits: str, observed: str, status: str) -> str:
    return f"  {function:<14}{order:<10}{digits:>7}{observed:>17}   {status}"


def as_json(audit: Audit) -> dict[str, Any]:
    settings, failures = audit.settings, audit.failures
    return {
        "format": AUDIT_FORMAT,
        "target": settings.target,
        "as": settings.operator,
        "takes": audit.binding.convention.name,
        "called_with": str(audit.binding),
        "parameters": _PARAMETERS.get(settings.operator, {}),
        "points": _POINTS,
        "steps": settings.grids if audit.binding.refinable else [],
        "digits_wanted": settings.digits,
        "printed": audit.printed or None,
        "cases": [_case_json(case) for case in audit.cases],
        "smallest_failure": _case_json(failures[0][0]) if failures else None,
    }


def _case_json(case: Case) -> dict[str, Any]:
    described = {"function": case.rung.name, "formula": str(case.rung.formula), "order": case.order}
    return described | asdict(case.finding)
