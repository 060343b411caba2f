"""Claims as pytest tests."""

import os
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from types import ModuleType
from typing import Any

from tl_exact.checking.check_and_verify import verify
from tl_exact.checking.claim import Claim
from tl_exact.checking.suites import claims_from_file, claims_in, consistent
from tl_exact.errors import InputError
from tl_exact.reports.terminal import in_full
from tl_exact.symbolic.arguments import brief


def claim_tests(
    source: Any, *, seed: int = 0, deep: bool = False, time_limit: float = 120
) -> Callable[[Claim], None]:
    """A pytest test for each claim, which passes if the verdict is the expected one.

    Assign the result to a name that starts with ``test``. ``source`` is ``globals()``, on a line below the
    claims; a module; a list of claims; or a ``.py`` file, looked for first beside the file that calls this.

    >>> square = Claim("square", "t**2 < t", where="0 < t < 1")
    >>> test_claims = claim_tests(globals())
    >>> test_claims(square)
    """
    namespace = _namespace(source, sys._getframe(1).f_globals)
    claims = consistent(claims_in(namespace))
    if not claims:
        raise InputError("there are no claims to test; claim_tests(globals()) must come below them")

    def test_claim(claim: Claim) -> None:
        __tracebackhide__ = True
        if late := [other.id for other in claims_in(namespace) if other not in claims]:
            raise AssertionError(
                f"move claim_tests below these claims, or they go untested: {', '.join(late)}"
            )
        (result,) = verify(claim, seed=seed, deep=deep, time_limit=time_limit)
        if not result.as_expected:
            raise AssertionError("\n".join(in_full(result)))

    try:
        import pytest
    except ImportError:  # the same file must still load for `tl-exact verify`
        return test_claim
    return pytest.mark.parametrize("claim", claims, ids=[claim.id for claim in claims])(test_claim)


def _namespace(source: Any, caller: Mapping[str, Any]) -> Mapping[str, Any]:
    if isinstance(source, str | os.PathLike):
        here = Path(caller.get("__file__", "<no file>")).resolve()
        path = next((p for p in (here.parent / source, Path(source)) if p.is_file()), Path(source))
        return caller if path.resolve() == here else {"claims": claims_from_file(path)}
    if isinstance(source, ModuleType):
        return vars(source)
    if isinstance(source, Mapping):
        return source
    if isinstance(source, Claim | list | tuple):
        return {"claims": source}
    raise InputError(f"claim_tests takes globals(), a module, a .py file or claims; got {brief(source)}")
