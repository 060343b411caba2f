"""``check`` and ``verify``."""

from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import Any

from tl_exact import budget
from tl_exact.checking.checker import Effort, Progress, check_claim
from tl_exact.checking.claim import Claim
from tl_exact.checking.repairs import repaired
from tl_exact.checking.results import Result
from tl_exact.checking.suites import selected
from tl_exact.parallel import completed, in_order

# One formula can afford a wider search than each of hundreds.
_EXAMPLES_FOR_ONE = 160


def check(
    relation: Any, where: Any = (), *, seed: int = 0, deep: bool = False, time_limit: float = 120
) -> Result:
    """Judge one equation or inequality, for all values of its symbols that meet the conditions.

    >>> check("rl_integral(t, a) == t**(1 + a) / gamma(2 + a)", where=["a > 0", "t > 0"]).verdict
    'proved'
    >>> result = check("rl_derivative(t, 1/2) == sqrt(t / pi)", where="0 < t <= 1")
    >>> result.verdict, result.counterexample.at, result.repair
    ('refuted', {'t': '1'}, 'rl_derivative(t, 1/2) == 2*sqrt(t)/sqrt(pi)')
    """
    return check_formula(relation, where, Effort(seed, deep, time_limit=time_limit))


def check_formula(relation: Any, where: Any, effort: Effort, progress: Progress | None = None) -> Result:
    claim = Claim("formula", relation, where)
    return check_and_repair(claim, replace(effort, examples=_EXAMPLES_FOR_ONE), progress)


def check_and_repair(claim: Claim, effort: Effort, progress: Progress | None = None) -> Result:
    """The repair has what is left of the time limit."""
    deadline = budget.Deadline(effort.time_limit * effort.scaled(1))
    result = check_claim(claim, effort, progress)
    if result.verdict == "refuted" and not result.as_expected:
        if progress:
            progress("looking for a repair", 0)
        with budget.time_limit(deadline.remaining):
            return replace(result, repair=repaired(claim, effort))
    return result


def verify(
    *selectors: Any,
    seed: int = 0,
    deep: bool = False,
    time_limit: float = 120,
    executor: Executor | None = None,
) -> list[Result]:
    """Check claims, here or on any ``concurrent.futures`` executor. The results do not depend on which.

    A selector is a ``Claim``, a ``.py`` file of them, or the id, id prefix or source of the paper's claims.
    With none, the whole paper is checked.

    >>> [result.verdict for result in verify(Claim("square", "t**2 < t", where="0 < t < 1"))]
    ['proved']
    """
    task = partial(check_and_repair, effort=Effort(seed, deep, time_limit=time_limit))
    return in_order(completed(task, selected(selectors), executor))
