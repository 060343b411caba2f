"""Exact fractional calculus on rough functions.

The public interface is the names in ``__all__``, ``tl_exact.sampled`` and ``tl_exact.testing``.
Every other module is private.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Names load on first use, so that the command line starts without SymPy or SciPy.
_HOMES = {
    "tl_exact.errors": "TLExactError InputError LimitError NoValueError UndecidedError PrecisionError "
    "TLExactWarning",
    "tl_exact.symbolic.symbols": "t",
    "tl_exact.symbolic.vocabulary": "haar schauder takagi weighted_takagi rl_integral rl_derivative "
    "caputo_derivative stieltjes volterra_solution linear_solution mittag_leffler fgn_covariance "
    "tau_left tau_right delta_kernel moment_kernel level_sum_constant truncated_power at",
    "tl_exact.precise.api": "evaluate enclose",
    "tl_exact.precise.tables": "tabulate",
    "tl_exact.symbolic.reader": "parse",
    "tl_exact.floats.compiler": "to_numpy",
    "tl_exact.expansion.expansion": "Expansion",
    "tl_exact.solvers.api": "solve_volterra solve_linear",
    "tl_exact.solvers.solution": "Solution",
    "tl_exact.experiments.brownian": "fractional_brownian_path",
    "tl_exact.checking.claim": "Claim",
    "tl_exact.checking.results": "Result",
    "tl_exact.checking.api": "check verify",
}
_SUBMODULES = ("sampled", "testing")
_HOME_OF = {name: module for module, names in _HOMES.items() for name in names.split()}

__all__ = sorted(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name in _SUBMODULES:
        return import_module(f"{__name__}.{name}")
    if name not in _HOME_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(_HOME_OF[name]), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, *_SUBMODULES]
