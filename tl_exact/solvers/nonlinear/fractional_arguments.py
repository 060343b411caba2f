"""From the arguments of ``solve_fractional`` to its equation, driver and grid."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from tl_exact.errors import InputError, LimitError
from tl_exact.floats import inputs
from tl_exact.floats.given_functions import is_formula
from tl_exact.floats.grid import Floats, Grid
from tl_exact.limits import MAX_COMPONENTS
from tl_exact.solvers.drivers import Driver, FunctionDriver, SampledDriver, StackedDriver, is_samples
from tl_exact.solvers.nonlinear.callables import CallableSide
from tl_exact.solvers.nonlinear.equation import Fractional
from tl_exact.solvers.nonlinear.stepping import RightSide
from tl_exact.solvers.solver_arguments import Request, driver_on_grid, starting_values


def problem_of(
    f: Any, order: Any, x0: Any, g: Any, level: Any, interval: Any, times: Any
) -> tuple[Fractional, Driver, Grid, int | None]:
    """The last is the number of rows in the answer, if it has rows."""
    starts = starting_values(x0)
    # One expression has one unknown, so with it several values of x0 are a batch.
    is_system = is_samples(f) or (starts.ndim == 1 and not is_formula(f))
    if is_system:
        starts = starts.reshape(-1)
        if len(starts) > MAX_COMPONENTS:
            raise LimitError(f"a system can have at most {MAX_COMPONENTS:,} components; got {len(starts):,}")
    right_side = _right_side(f, len(starts) if is_system else None)
    parts = _driver_parts(g, len(starts), times) if is_system else [g]
    leading = next(filter(is_samples, parts), parts[0])
    request = Request(leading, (order, None), x0, level, times, interval, "fast", None)
    driver, grid, rows = driver_on_grid(request, starts, "components" if is_system else "paths")
    if is_system and len(parts) == 1 and callable(g) and not is_formula(g):
        parts = _components(g, len(starts), grid.start)
    if len(parts) > 1:
        driver = StackedDriver([_part_driver(part, driver, times) for part in parts])
    column = np.broadcast_to(starts.reshape(-1, 1), (rows or 1, 1))
    return Fractional(right_side, _orders(order, len(column)), column, is_system), driver, grid, rows


def _orders(order: Any, count: int) -> tuple[float, ...]:
    if not is_samples(order):
        return (inputs.positive_order(order, "order"),) * count
    if len(order) not in (1, count):
        raise InputError(f"order must be one number, or one for each value of x0 ({count}); got {len(order)}")
    return tuple(inputs.positive_order(each, "order") for each in order) * (count // len(order))


def _right_side(f: Any, components: int | None) -> Callable[[Floats, Floats], RightSide]:
    if not is_formula(f):
        return partial(CallableSide, f, components is not None)
    if components is not None and len(f) != components:
        raise InputError(f"f has {len(f)} expressions, so x0 needs {len(f)} numbers; got {components}")
    from tl_exact.solvers.nonlinear.formulas import FormulaSide, read_formulas

    unknowns = ["x"] if components is None else [f"x{row + 1}" for row in range(components)]
    return partial(FormulaSide, read_formulas([f] if components is None else f, unknowns), unknowns)


def _driver_parts(g: Any, components: int, times: Any) -> list[Any]:
    """A list with an entry for each component is their drivers, unless it is samples at as many times."""
    if not isinstance(g, list | tuple) or all(map(is_samples, g)):
        return [g]
    are_numbers = not any(isinstance(part, str) or callable(part) or is_samples(part) for part in g)
    if len(g) == components and not (are_numbers and is_samples(times) and len(times) == components):
        return list(g)
    if any(callable(part) or is_samples(part) for part in g):
        raise InputError(
            f"g must be one driver, or one for each of the {components} components; got {len(g)}"
        )
    return [g]


def _components(g: Callable[[Any], Any], count: int, start: float) -> list[Any]:
    """A callable that gives a vector, as one for each component."""
    try:
        is_vector = count > 1 and len(g(start)) == count
    except Exception:  # it is called again as a driver, and any fault is reported then
        is_vector = False
    return [partial(_component, g, row) for row in range(count)] if is_vector else [g]


def _component(g: Callable[[Any], Any], row: int, time: Any) -> Any:
    return g(float(time))[row]


def _part_driver(part: Any, leading: Any, times: Any) -> FunctionDriver | SampledDriver:
    if not is_samples(part):
        return FunctionDriver(part)
    request = Request(part, (None, None), 0, None, times, None, "fast", None)
    samples = inputs.sampled_paths(request.g, "g")
    if samples.shape != (leading.grid.steps + 1,) or (
        request.times is not None
        and not np.array_equal(inputs.grid_through(request.times).times, leading.grid.times)
    ):
        raise InputError("the sampled components of g must be single paths, all at the same times")
    return SampledDriver(leading.grid, samples[None].copy())
