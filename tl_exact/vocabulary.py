"""The vocabulary as users call it: text and numbers go in, and ordinary SymPy objects come out."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, cast

import sympy as sp

from tl_exact.errors import InputError
from tl_exact.parsing import exact
from tl_exact.parsing.names import INFINITY
from tl_exact.parsing.takagi_outside import warn_if_outside
from tl_exact.parsing.variable_warnings import warn_of_variable
from tl_exact.precise.digits import warn_of_floats
from tl_exact.symbolic import words
from tl_exact.symbolic.arguments import is_list, is_program
from tl_exact.symbolic.conversion import held, released
from tl_exact.symbolic.tidying import tidied

Parameters = ParamSpec("Parameters")

_INFINITIES = {sign + name: -1 if sign == "-" else 1 for sign in ("", "+", "-") for name in (*INFINITY, "∞")}
_NUMERIC_CALLS = {
    "rl_integral": "tl.sampled.rl_integral(values, order)",
    "rl_derivative": "tl.sampled.rl_derivative(values, order)",
    "caputo_derivative": "tl.sampled.caputo_derivative(values, order)",
    "stieltjes": "tl.sampled.stieltjes(f_values, g_values)",
    "volterra_solution": "tl.solve_volterra",
    "linear_solution": "tl.solve_linear",
    "fractional_solution": "tl.solve_fractional",
}


def _inert(value: Any, name: str) -> Any:
    if name.startswith("c") and is_list(value):
        return [_inert(item, f"{name}[{position}]") for position, item in enumerate(value)]
    if name in ("start", "end") and isinstance(value, str | float | sp.Expr):
        sign = _INFINITIES.get(str(value).replace(" ", ""))
        if sign and not isinstance(value, sp.Symbol):
            return sign * sp.oo
    return held(exact(value, name))


def _has_float(value: Any) -> bool:
    return isinstance(value, float) or (isinstance(value, sp.Expr) and value.has(sp.Float))


def _require_formula(word: str, name: str, value: Any) -> None:
    """Samples and Python functions have calls of their own."""
    numeric = _NUMERIC_CALLS.get(word)
    if is_list(value):
        advice = f"; for samples, call {numeric}" if numeric else ""
        raise InputError(f"tl.{word} takes a formula as {name}, such as 'sin(t)', not an array{advice}")
    if is_program(value):
        sampling = "sample it and " if numeric and "sampled" in numeric else ""
        advice = f". For floats, {sampling}call {numeric}" if numeric else ""
        raise InputError(
            f"tl.{word} takes a formula as {name}, not a Python function; write it as text, such as "
            f"'sin(t)', or with SymPy in tl.t{advice}"
        )


def _public(word: Callable[Parameters, sp.Expr]) -> Callable[Parameters, sp.Expr]:
    signature = inspect.signature(word)

    @wraps(word)
    def public(*args: Any, **keywords: Any) -> sp.Expr:
        given = signature.bind(*args, **keywords).arguments
        optional = {key for key, p in signature.parameters.items() if p.default is None or key == "start"}
        kept = {key: value for key, value in given.items() if value is not None or key not in optional}
        for key in kept.keys() & {"f", "g"}:
            _require_formula(word.__name__, key, kept[key])
        arguments = {key: _inert(value, key) for key, value in kept.items()}
        result = cast(Any, word)(**arguments)
        warn_of_variable(word.__name__, arguments, len(args))
        if word.__name__ == "at" and "var" not in arguments:
            warn_if_outside(arguments["f"], [{"t": arguments["point"]}])
        warn_of_floats(*filter(_has_float, kept.values()))
        return released(tidied(result) if word.__name__ == "at" else result)

    public.__module__ = __name__
    return public


at = _public(words.at)
caputo_derivative = _public(words.caputo_derivative)
delta_kernel = _public(words.delta_kernel)
fgn_covariance = _public(words.fgn_covariance)
fractional_solution = _public(words.fractional_solution)
haar = _public(words.haar)
hadamard_integral = _public(words.hadamard_integral)
level_sum_constant = _public(words.level_sum_constant)
linear_solution = _public(words.linear_solution)
mittag_leffler = _public(words.mittag_leffler)
moment_kernel = _public(words.moment_kernel)
prabhakar = _public(words.prabhakar)
rl_derivative = _public(words.rl_derivative)
rl_integral = _public(words.rl_integral)
schauder = _public(words.schauder)
stieltjes = _public(words.stieltjes)
takagi = _public(words.takagi)
tau_left = _public(words.tau_left)
tau_right = _public(words.tau_right)
truncated_power = _public(words.truncated_power)
volterra_solution = _public(words.volterra_solution)
weighted_takagi = _public(words.weighted_takagi)
