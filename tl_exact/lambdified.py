"""What the functions made by ``sympy.lambdify`` call for each node of the vocabulary."""

import warnings
from functools import lru_cache
from typing import Any

import mpmath
import numpy as np
from flint import arb

from tl_exact.errors import InputError, LimitError, NoValueError
from tl_exact.floats.compiler import to_numpy
from tl_exact.limits import MAX_DIGITS
from tl_exact.parsing import exact, parse
from tl_exact.precise.digits import accurate_value, warn_if_estimated
from tl_exact.precise.precision import midpoint_mpf, working_precision
from tl_exact.precise.scope import Policy
from tl_exact.symbolic.nodes.base import names_in

_read = lru_cache(maxsize=1024)(parse)


def _named(text: str, arguments: tuple[Any, ...]) -> dict[str, Any]:
    present = names_in(_read(text))
    return {name: x for i, x in enumerate(arguments) if (name := f"arg_{i}") in present}


def mpmath_value(text: str, *arguments: Any) -> mpmath.mpf:
    """Right to the caller's precision."""
    numbers = {
        name: exact(mpmath.mpf(x) if hasattr(x, "_mpf_") else x, name)
        for name, x in _named(text, arguments).items()
    }
    policy = Policy(may_estimate=True)
    value = accurate_value(_read(text), numbers, min(mpmath.mp.dps + 3, MAX_DIGITS), policy)
    warn_if_estimated(policy)
    with working_precision(mpmath.mp.prec + 32):
        return +midpoint_mpf(arb(value))


def numpy_value(text: str, *arguments: Any) -> Any:
    """As NumPy's own functions do, it warns and gives NaN where there is no value: a plot shows a gap."""
    compiled = to_numpy(_read(text))
    # SymPy's plots pass real points as complex numbers.
    given = {
        name: x.real if np.iscomplexobj(x) and not np.any(x.imag) else x
        for name, x in _named(text, arguments).items()
    }

    def at_point(*point: Any) -> float:
        try:
            return float(compiled(**dict(zip(given, point, strict=True))))
        except (InputError, NoValueError):
            return np.nan

    try:
        return compiled(**given)
    except LimitError:
        raise
    except (InputError, NoValueError) as error:
        warnings.warn(f"invalid value encountered in {text}: {error}", RuntimeWarning, stacklevel=2)
    return np.vectorize(at_point, otypes=[float])(*given.values())[()] if given else np.nan
