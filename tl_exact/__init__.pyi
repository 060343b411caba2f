"""The public names. Type checkers read this file, and so does the lazy loader in ``__init__.py``."""

from . import sampled as sampled
from . import testing as testing
from .checking.api import check as check
from .checking.api import verify as verify
from .checking.claim import Claim as Claim
from .checking.results import Result as Result
from .errors import InputError as InputError
from .errors import LimitError as LimitError
from .errors import NoValueError as NoValueError
from .errors import PrecisionError as PrecisionError
from .errors import TLExactError as TLExactError
from .errors import TLExactWarning as TLExactWarning
from .errors import UndecidedError as UndecidedError
from .expansion.expansion import Expansion as Expansion
from .experiments.brownian import fractional_brownian_path as fractional_brownian_path
from .floats.compiler import to_numpy as to_numpy
from .precise.api import enclose as enclose
from .precise.api import evaluate as evaluate
from .precise.tables import tabulate as tabulate
from .solvers.api import solve_linear as solve_linear
from .solvers.api import solve_volterra as solve_volterra
from .solvers.solution import Solution as Solution
from .symbolic.reader import parse as parse
from .symbolic.symbols import t as t
from .symbolic.vocabulary import at as at
from .symbolic.vocabulary import caputo_derivative as caputo_derivative
from .symbolic.vocabulary import delta_kernel as delta_kernel
from .symbolic.vocabulary import fgn_covariance as fgn_covariance
from .symbolic.vocabulary import haar as haar
from .symbolic.vocabulary import level_sum_constant as level_sum_constant
from .symbolic.vocabulary import linear_solution as linear_solution
from .symbolic.vocabulary import mittag_leffler as mittag_leffler
from .symbolic.vocabulary import moment_kernel as moment_kernel
from .symbolic.vocabulary import rl_derivative as rl_derivative
from .symbolic.vocabulary import rl_integral as rl_integral
from .symbolic.vocabulary import schauder as schauder
from .symbolic.vocabulary import stieltjes as stieltjes
from .symbolic.vocabulary import takagi as takagi
from .symbolic.vocabulary import tau_left as tau_left
from .symbolic.vocabulary import tau_right as tau_right
from .symbolic.vocabulary import truncated_power as truncated_power
from .symbolic.vocabulary import volterra_solution as volterra_solution
from .symbolic.vocabulary import weighted_takagi as weighted_takagi

__version__: str
