"""Every name that the reader knows. Any other name is a variable."""

import difflib
import re

import sympy as sp

from tl_exact.errors import InputError
from tl_exact.parsing.functions import ABBREVIATIONS
from tl_exact.parsing.syntax import Name, Node, Terms
from tl_exact.parsing.tokens import GREEK
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.words import WORDS

CONSTANTS = {"pi": sp.pi, "Pi": sp.pi, "E": sp.E, "e": sp.E, "EulerGamma": sp.EulerGamma}
INFINITY = ("oo", "inf", "Inf", "infinity", "Infinity")
TRUTHS = {"True": sp.true, "true": sp.true, "otherwise": sp.true, "False": sp.false, "false": sp.false}
_NOT_NUMBERS = ("nan", "NaN", "zoo", "None")

# Each function with its parameters, which may be given by name; "?" marks one that may be left out.
PARAMETERS = {name: kind.parameters for name, kind in fn.TYPED.items()}
PARAMETERS |= {name: parameters for name, (parameters, _) in ABBREVIATIONS.items()}
FORMS = (
    "Min",
    "Max",
    "Piecewise",
    "Sum",
    "Product",
    "Integral",
    "Derivative",
    "Limit",
    "Subs",
    "laplace_transform",
)
RELATIONS = {"Eq": "=", "Ne": "!=", "Lt": "<", "Le": "<=", "Gt": ">", "Ge": ">="}
CONNECTIVES = ("And", "Or", "Not")

SPELLINGS = {
    **fn.SPELLINGS,
    "psi": "digamma",
    "integrate": "Integral",
    "diff": "Derivative",
    "LaplaceTransform": "laplace_transform",
    "summation": "Sum",
}
_FUNCTIONS = (*PARAMETERS, *FORMS, *RELATIONS, *CONNECTIVES, *WORDS)
_BY_LOWER_CASE = {name.lower(): name for name in _FUNCTIONS} | SPELLINGS

# Functions whose names programs already use for variables.
_ALSO_VARIABLES = (
    "fractional_solution",
    "prabhakar",
    "hadamard_integral",
    "laplace_transform",
    "product",
    "limit",
    "rf",
    "pochhammer",
)

_INSTEAD = {
    "I": "rl_integral(f, order)",
    "D": "rl_derivative(f, order)",
    "E": "mittag_leffler(a, b, z)",
    "e": "exp(x) or schauder(m, k)",
    "H": "haar(m, k) or Heaviside(x)",
    "int": "Integral(f, (u, a, b)) or floor(x)",
    "cbrt": "x^(1/3)",
    "root": "x^(1/n)",
    "lim": "Limit(f, x, a)",
    "prod": "Product(f, (k, a, b))",
    "lgamma": "loggamma(x)",
}

# What other libraries and papers call the operators.
_KNOWN_AS = {
    "caputo": "caputo_derivative",
    "hadamard": "hadamard_integral",
    "^(rl|riemann|liouville|weyl|frac).*int": "rl_integral",
    "^(rl|riemann|liouville|weyl|frac|gl|grunwald).*d(er|if)": "rl_derivative",
    "^riemann_?l|liouville|weyl|differint|fractional": "rl_integral or rl_derivative",
    "mittag|^mlf$": "mittag_leffler",
}


def is_free(name: str) -> bool:
    """Whether it can name an arbitrary function, hiding none that is known."""
    return name not in SPELLINGS and name.lower() not in _BY_LOWER_CASE and name not in (*CONSTANTS, "t")


def function_named(name: str) -> str:
    """The one name of a function that may be spelt in several ways, and in any letter case."""
    if found := SPELLINGS.get(name) or _BY_LOWER_CASE.get(name.lower()):
        return found
    message = f"{name} is not a known function"
    if name in _INSTEAD:
        raise InputError(f"{message}; did you mean {_INSTEAD[name]}? To multiply, type {name}*(...)")
    if len(name) > 2 and name not in GREEK.values() and (near := _functions_like(name.lower())):
        raise InputError(f"{message}; did you mean {' or '.join(near)}?")
    raise InputError(
        f"{message}; to multiply, type {name}*(...); "
        f"for any function, give check a condition such as '{name} continuous'"
    )


def _functions_like(name: str) -> list[str]:
    if meant := [word for pattern, word in _KNOWN_AS.items() if re.search(pattern, name)]:
        return meant[:1]
    near = difflib.get_close_matches(name, _BY_LOWER_CASE, n=1, cutoff=0.65)
    return [_BY_LOWER_CASE[x] for x in near] or [word for word in WORDS if name in word.split("_")][:3]


def infinity_in(node: Node) -> int:
    """1 for oo, -1 for -oo, and 0 for anything else."""
    if isinstance(node, Terms) and len(node.terms) == 1:
        sign, operand = node.terms[0]
        return infinity_in(operand) * (1 if sign == "+" else -1)
    return int(isinstance(node, Name) and node.name in INFINITY)


def value_named(name: str) -> sp.Expr:
    """The constant or the variable that a name stands for when it is not called."""
    if name in CONSTANTS:
        return CONSTANTS[name]
    if name in INFINITY:
        raise InputError(
            f"{name} can only be an end of a range, the point of a Limit, or a side of a relation"
        )
    if name in TRUTHS or name in _NOT_NUMBERS:
        raise InputError(f"{name} is not a number")
    is_letter = len(name) == 1 or name in GREEK.values() or name.lower() in _ALSO_VARIABLES
    if not is_letter and (name in SPELLINGS or name.lower() in _BY_LOWER_CASE) and name not in RELATIONS:
        example = "takagi() or takagi(1/2)" if name == "takagi" else f"{name}(...)"
        raise InputError(f"{name} is a function and needs brackets, as in {example}")
    return sp.Symbol(name)
