"""The ordinary functions. A call is kept as typed, unless its value follows from exact arithmetic."""

from collections.abc import Callable

import sympy as sp

from tl_exact.errors import LimitError, NoValueError
from tl_exact.limits import MAX_ORDER
from tl_exact.parsing.arithmetic import Arithmetic
from tl_exact.parsing.estimates import Estimates
from tl_exact.parsing.masks import is_monomial, unevaluated
from tl_exact.parsing.names import HELD
from tl_exact.parsing.sizes import bits_of

_COMPOSED: dict[str, Callable[..., sp.Expr]] = {
    "exp": Arithmetic.exp,
    "Pow": Arithmetic.power,
    "Rational": Arithmetic.divide,
    "sqrt": lambda do, x: do.power(x, sp.S.Half),
    "log2": lambda do, x: apply(do, "log", [x, sp.Integer(2)]),
    "log10": lambda do, x: apply(do, "log", [x, sp.Integer(10)]),
    "cot": lambda do, x: do.divide(apply(do, "cos", [x]), apply(do, "sin", [x])),
    "sec": lambda do, x: do.divide(sp.S.One, apply(do, "cos", [x])),
    "csc": lambda do, x: do.divide(sp.S.One, apply(do, "sin", [x])),
    "digamma": lambda do, x: apply(do, "polygamma", [sp.S.Zero, x]),
}
_STEPWISE = ("sign", "floor", "ceiling", "frac", "Heaviside")
# SymPy writes these out term by term when the first argument is whole.
_WITH_ORDER = (
    "bessely",
    "besselk",
    "expint",
    "zeta",
    "dirichlet_eta",
    "polygamma",
    "lowergamma",
    "uppergamma",
    "besselj",
    "besseli",
)
_SMALL = 100


def apply(do: Arithmetic, name: str, masked: list[sp.Expr]) -> sp.Expr:
    if name in _COMPOSED:
        return _COMPOSED[name](do, *masked)
    arguments = [do.masks.reveal(value) for value in masked]
    if name == "log" and masked[1:]:
        return _logarithm(do, *masked)
    if name in _WITH_ORDER and do.estimates.of(arguments[0]).least_size > MAX_ORDER:
        raise LimitError(f"the first argument of {name} is limited to {MAX_ORDER} in size")
    if reason := _why_no_value(do.estimates, name, arguments):
        raise NoValueError(reason)
    if name == "Abs" and masked[0].is_Rational:
        return do.checked(abs(masked[0]))
    function = getattr(sp, name)
    held = do.hold(function(*arguments, evaluate=False))
    if name in HELD or not _is_exact_at(name, arguments):
        return held
    value = function(*arguments)
    if value.has(sp.zoo, sp.nan, sp.oo, -sp.oo):
        raise NoValueError(f"{name} is infinite here")
    is_plain = all(isinstance(f, function | sp.exp | sp.log) for f in value.atoms(sp.Function))
    return do.adopt(value) if is_plain and not value.has(sp.I) else held


def _logarithm(do: Arithmetic, x: sp.Expr, base: sp.Expr) -> sp.Expr:
    quotient = do.divide(apply(do, "log", [x]), apply(do, "log", [base]))
    if x.is_Rational and base.is_Rational:
        guess = round(bits_of(x) / bits_of(base))
        do.sizes.spend(bits_of(x))
        return next((sp.Integer(n) for n in (guess, -guess) if base**n == x), quotient)
    return quotient


def _is_exact_at(name: str, arguments: list[sp.Expr]) -> bool:
    """Whether SymPy reaches the value quickly and without rounding."""
    x = arguments[0]
    if name in ("sin", "cos", "tan") and x.as_coeff_Mul()[1] is sp.pi:
        return bool(x.as_coeff_Mul()[0].q <= 12)
    if name in ("log", "asin", "acos", "atan") and not x.is_Rational:
        return is_monomial(x) and all(bits_of(number) < 8 for number in x.atoms(sp.Rational))
    if not all(value.is_Rational for value in arguments):
        return False
    if name in _STEPWISE:
        return True
    if name in ("gamma", "factorial"):
        return bool(x.is_Integer or abs(x) <= MAX_ORDER)  # its size has been checked
    if name == "binomial":
        return bool(arguments[1].is_Integer and 0 <= arguments[1] <= MAX_ORDER and bits_of(x) <= 64)
    is_small = all(max(abs(value.p), value.q) <= _SMALL for value in arguments)
    return is_small and (name not in ("lowergamma", "uppergamma", "polygamma") or bool(x >= 0))


def _is_pole_of_gamma(x: sp.Expr) -> bool:
    return bool(x.is_Integer and x <= 0)


def _why_no_value(estimates: Estimates, name: str, arguments: list[sp.Expr]) -> str | None:
    first, x = arguments[0], arguments[-1]
    if name == "log" and (x == 0 or estimates.is_negative(x)):
        return "log is real and finite only for numbers > 0"
    if name in ("asin", "acos") and (abs(x) > 1 if x.is_Rational else estimates.of(x).least_size > 1):
        return f"{name} is real only from -1 to 1"
    has_poles_in = {"gamma": [x], "polygamma": [x], "beta": arguments}
    if any(map(_is_pole_of_gamma, has_poles_in.get(name, []))):
        return f"{name} has poles at 0, -1, -2, ..."
    if name == "factorial" and x.is_Integer and x < 0:
        return "factorial has poles at -1, -2, ..."
    if name == "binomial" and first.is_Integer and first < 0 and estimates.is_fractional(x):
        return "binomial(n, k) has poles at n = -1, -2, ... unless k is whole"
    if name == "lowergamma" and _is_pole_of_gamma(first):
        return "lowergamma(s, x) has poles at s = 0, -1, -2, ..."
    if name in ("lowergamma", "uppergamma", "besselj", "besseli") and estimates.is_negative(x):
        branches = estimates.is_fractional(first) or (name == "uppergamma" and _is_pole_of_gamma(first))
        return f"{name} of this order is not real at a negative number" if branches else None
    if name in ("lowergamma", "uppergamma") and x == 0 and (first == 0 or estimates.is_negative(first)):
        return f"{name}(s, 0) is finite only for s > 0"
    return None


def extremum(do: Arithmetic, name: str, masked: list[sp.Expr]) -> sp.Expr:
    """Min or Max. Only rationals are compared."""
    others = [do.masks.reveal(value) for value in masked if not value.is_Rational]
    if rationals := [value for value in masked if value.is_Rational]:
        others.append((min if name == "Min" else max)(rationals))
    return do.adopt(getattr(sp, name)(*others, evaluate=False))


def hypergeometric(do: Arithmetic, upper: list[sp.Expr], lower: list[sp.Expr], z: sp.Expr) -> sp.Expr:
    """hyper(upper, lower, z), from revealed arguments."""
    last_term = min((-a for a in upper if _is_pole_of_gamma(a)), default=sp.oo)
    if any(_is_pole_of_gamma(b) and -b < last_term for b in lower):
        raise NoValueError("hyper has poles where a lower parameter is 0, -1, -2, ...")
    may_end = any(_is_pole_of_gamma(a) or not a.is_Rational for a in upper)
    if len(upper) == len(lower) + 1 and not may_end and do.estimates.of(z).low > 1:
        raise NoValueError("this hypergeometric series diverges for z > 1")
    return do.hold(unevaluated(sp.hyper, (upper, lower, z)))
