"""The public names. Type checkers read this file, and so does the lazy loader in ``__init__.py``."""

from . import sampled as sampled, testing as testing
from .checking.api import check as check, verify as verify
from .checking.claim import Claim as Claim
from .checking.results import Result as Result
from .errors import (
    InputError as InputError,
    LimitError as LimitError,
    NoValueError as NoValueError,
    PrecisionError as PrecisionError,
    TLExactError as TLExactError,
    TLExactWarning as TLExactWarning,
    UndecidedError as UndecidedError,
)
from .expansion.expansion import Expansion as Expansion
from .experiments.brownian import fractional_brownian_path as fractional_brownian_path
from .floats.compiler import to_numpy as to_numpy
from .precise.api import enclose as enclose, evaluate as evaluate
from .precise.tables import tabulate as tabulate
from .solvers.api import solve_linear as solve_linear, solve_volterra as solve_volterra
from .solvers.solution import Solution as Solution
from .symbolic.reader import parse as parse
from .symbolic.symbols import t as t
from .symbolic.vocabulary import (
    at as at,
    caputo_derivative as caputo_derivative,
    delta_kernel as delta_kernel,
    fgn_covariance as fgn_covariance,
    haar as haar,
    level_sum_constant as level_sum_constant,
    linear_solution as linear_solution,
    mittag_leffler as mittag_leffler,
    moment_kernel as moment_kernel,
    rl_derivative as rl_derivative,
    rl_integral as rl_integral,
    schauder as schauder,
    stieltjes as stieltjes,
    takagi as takagi,
    tau_left as tau_left,
    tau_right as tau_right,
    truncated_power as truncated_power,
    volterra_solution as volterra_solution,
    weighted_takagi as weighted_takagi,
)

__version__: str
