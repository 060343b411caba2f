"""One audit: choose how to call the code, then climb the ladder."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from inspect import Parameter
from itertools import product
from typing import Any

from tl_exact.errors import InputError, NoValueError, TLExactError
from tl_exact.floats import inputs
from tl_exact.limits import MAX_AUDIT_DIGITS, MAX_AUDIT_ORDER, MAX_AUDIT_STEPS
from tl_exact.testing.accuracy import GUARD_DIGITS
from tl_exact.testing.audit.conventions import CONVENTIONS, Binding, bound
from tl_exact.testing.audit.findings import FLOAT_DIGITS, Failure, Finding, judged
from tl_exact.testing.audit.ladder import LADDER, POINTS, Rung
from tl_exact.testing.audit.target import Answer, Call, Fault
from tl_exact.testing.audit.worker import Worker, working

_FEWEST_STEPS = 256
_MOST_TIME_OUTS = 2
_PROBED_RUNG = 2


@dataclass(frozen=True)
class Settings:
    target: str
    operator: str
    takes: str | None
    orders: Sequence[str]
    digits: int
    steps: int
    time_limit: float

    def __post_init__(self) -> None:
        for order in self.orders:
            if not 0 < inputs.real(order, "--order") <= MAX_AUDIT_ORDER:
                raise InputError(f"--order must be above 0 and at most {MAX_AUDIT_ORDER}; got {order}")
        if not any(self.takes in (None, c.name) and c.suits(self.operator) for c in CONVENTIONS):
            raise InputError(f"--as {self.operator} passes a function, so --takes must be function or grid")
        if not 1 <= self.digits <= MAX_AUDIT_DIGITS:
            raise InputError(f"--digits must be from 1 to {MAX_AUDIT_DIGITS}; got {self.digits}")
        if not _FEWEST_STEPS <= self.steps <= MAX_AUDIT_STEPS or self.steps.bit_count() != 1:
            raise InputError(
                f"--steps must be a power of 2 from {_FEWEST_STEPS} to {MAX_AUDIT_STEPS}; got {self.steps}"
            )
        if not 0 < self.time_limit <= 10**6:
            raise InputError(f"--time-limit must be above 0 and at most 1000000; got {self.time_limit:g}")

    @property
    def grids(self) -> list[int]:
        """With four times the steps, 1/3 keeps its place within its step, so the errors fall evenly."""
        return [self.steps // 4**power for power in (3, 2, 1, 0)]

    @property
    def digits_compared(self) -> int:
        return max(self.digits, FLOAT_DIGITS) + GUARD_DIGITS


@dataclass(frozen=True)
class Case:
    rung: Rung
    order: str
    finding: Finding


@dataclass(frozen=True)
class Audit:
    settings: Settings
    binding: Binding
    cases: list[Case]
    printed: str  # the first line that the code printed

    @property
    def failures(self) -> list[tuple[Case, Failure]]:
        """Simplest first."""
        return [(case, case.finding.failure) for case in self.cases if case.finding.failure]


def audit(settings: Settings, watched: Callable[[Iterator[Case], int], Iterable[Case]]) -> Audit:
    """``watched`` is given the cases as they come, and their number."""
    with working(settings.target, settings.time_limit) as worker:
        binding = _chosen(worker.start(), worker, settings)
        cases = list(watched(_cases(worker, binding, settings), len(LADDER) * len(settings.orders)))
        return Audit(settings, binding, cases, worker.printed)


def _chosen(parameters: list[Parameter], worker: Worker, settings: Settings) -> Binding:
    """The convention that the signature fits; of several, the first that answers an easy call."""
    conventions = [c for c in CONVENTIONS if settings.takes in (None, c.name) and c.suits(settings.operator)]
    fitting = [binding for c in conventions if (binding := bound(parameters, c, settings.operator))]
    if not fitting:
        usages = "".join(f"\n  {c.name}: {c.usage(settings.operator)}" for c in conventions)
        raise InputError(
            f"{settings.target} takes ({', '.join(p.name for p in parameters)}), which the audit cannot "
            f"supply. Wrap it in a function of this form:{usages}"
        )
    if len(fitting) == 1:
        return fitting[0]
    order, faults = inputs.real(settings.orders[0], "--order"), []
    for binding in fitting:
        point = None if binding.on_grid else POINTS[-1]
        reply = worker.ask(
            Call(settings.operator, binding, _PROBED_RUNG, order, settings.grids[0], point, FLOAT_DIGITS)
        )
        if isinstance(reply, Answer) or reply.kind == "not finite":
            return binding
        faults.append(f"\n  {binding.convention.name}: called with {binding}: {reply.detail}")
    raise InputError(
        f"{settings.target} gave no answer for t**2 in any way that its signature allows; "
        f"choose one with --takes to audit it all the same.{''.join(faults)}"
    )


def _cases(worker: Worker, binding: Binding, settings: Settings) -> Iterator[Case]:
    time_outs = 0
    for rung, order in product(LADDER, settings.orders):
        if time_outs < _MOST_TIME_OUTS:
            finding = _finding(worker, binding, settings, rung, inputs.real(order, "--order"))
        else:
            finding = Finding("not run")
        time_outs += finding.status == "timed out"
        yield Case(rung, order, finding)


def _finding(worker: Worker, binding: Binding, settings: Settings, rung: Rung, order: float) -> Finding:
    try:
        truth = rung.truth(settings.operator, order, settings.digits_compared + 2)
    except TLExactError as error:
        return Finding("no value" if isinstance(error, NoValueError) else "no reference")
    if settings.operator == "fractional" and rung.needs_driver(order) and not binding.takes("driver"):
        return Finding("needs a driver")
    grids, answers = settings.grids if binding.refinable else [], []
    points: Sequence[Any] = [None] if binding.on_grid else POINTS
    for steps in grids or [1]:
        replies = []
        for point in points:
            reply = worker.ask(
                Call(
                    settings.operator,
                    binding,
                    LADDER.index(rung),
                    order,
                    steps,
                    point,
                    settings.digits_compared,
                )
            )
            if isinstance(reply, Fault):
                failure = Failure(point and str(Fraction(point)), steps if grids else None, reply.detail)
                return Finding(reply.kind, failure=failure)
            replies.append(reply)
        values = tuple(value for reply in replies for value in reply.values)
        answers.append(Answer(values, all(reply.in_floats for reply in replies)))
    return judged(answers, grids, truth, settings.digits, settings.digits_compared)
