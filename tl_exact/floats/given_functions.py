"""A function of t as users give it: a number, an expression, or a callable that may take arrays."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from tl_exact.errors import InputError, TLExactError
from tl_exact.floats import inputs
from tl_exact.floats.grid import Floats


def is_formula(f: Any) -> bool:
    """Whether f is a number or an expression. SymPy's symbols are callable too."""
    return not callable(f) or getattr(f, "is_Symbol", False) is True


def formula_in_t(f: Any, name: str) -> Any:
    from tl_exact.parsing.in_x import expression_for

    formula = expression_for(f, ["t"], name)
    if others := sorted({symbol.name for symbol in formula.free_symbols} - {"t"}):
        raise InputError(f"{name} must be an expression in t alone; it also has {', '.join(others)}")
    return formula


@np.errstate(all="ignore")
def function_values(f: Any, points: Floats, name: str) -> Floats:
    """f at a row of points, as finite floats."""
    if is_formula(f):
        if not (isinstance(f, str) or inputs.is_symbolic(f)):
            return np.full(len(points), inputs.real(f, name))
        from tl_exact.floats.compiler import to_numpy

        return to_numpy(formula_in_t(f, name))(points)
    values = _call(f, points, name)
    if values.dtype.kind in "OU":
        values = np.array([inputs.real(y, f"{name}({x})") for x, y in zip(points, values, strict=True)])
    if values.dtype.kind not in "biuf":
        raise InputError(f"{name} must give real numbers; got {values.dtype} values")
    values = np.ma.filled(values.astype(float), np.nan)
    if not np.isfinite(values).all():
        (i,) = inputs.first_where(~np.isfinite(values))
        raise InputError(f"{name} must be finite; {name}({points[i]}) is {values[i]} (position {i})")
    return values


def _call(f: Callable[[Any], Any], points: Floats, name: str) -> Any:
    # A function of one float fails on an array in many ways. A real fault shows again point by point.
    try:
        values = np.asanyarray(f(points.copy()))
        if values.shape == points.shape:
            return values
    except TLExactError:
        raise
    except Exception:
        pass
    results = []
    for point in points.tolist():
        try:
            results.append(f(point))
        except (ArithmeticError, ValueError) as error:
            raise InputError(f"{name} must be finite; {name}({point}) failed: {error}") from error
    with suppress(ValueError):
        if (values := np.array(results)).shape == points.shape:
            return values
    raise InputError(f"a callable {name} must give one number for each time; give several paths as samples")
