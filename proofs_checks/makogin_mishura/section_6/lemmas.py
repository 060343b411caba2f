"""Facts that only serve the proofs of Section 6. Most are in a few plain variables, which is quick."""

from typing import Any

import sympy as sp

from tl_exact import (
    Claim,
    at,
    mittag_leffler,
    rl_integral,
    schauder,
    truncated_power,
    volterra_solution,
)
from tl_exact.hints import bound, have, split, telescope, termwise, use

from ..notation import Eq, H, alpha, k, level_sum, m, n, s, t, unit_interval
from .notation import (
    between,
    c,
    d,
    increments,
    j,
    size,
    tail,
    tail_bounded,
    tail_coefficients,
    theta,
    x0,
)


def _two_sided(quantity: str, most: str) -> list[str]:
    return [f"{quantity} <= {most}", f"-({quantity}) <= {most}"]


between_bounds = Claim("a size from two bounds", "Abs(y) <= r", _two_sided("y", "r"))


def size_at_most(quantity: sp.Expr, most: sp.Expr, *hints: Any) -> list[Any]:
    """Hints that show |quantity| <= most from the two sides, each by ``hints``."""
    sides = [sp.Le(side, most, evaluate=False) for side in (quantity, -quantity)]
    return [have(sides, *hints), use(between_bounds, y=quantity, r=most)]


# A tent is bounded by a difference of steps, and its rise by one of ramps. Over a level these telescope.


def _tent(x: str) -> str:
    return f"at(schauder(0, 0), {x})"


def _rise(x: str, degree: int) -> str:
    return f"(truncated_power({x}, {degree}) - truncated_power({x} - 1, {degree}))"


saw_moves = Claim(
    "the modulus of a sawtooth",
    [f"Abs({_tent('u')} - {_tent('v')}) <= {most}" for most in ("1", "n + u - v")],
    "0 <= u < 1, 0 <= v < 1, n integer, n >= 0, n + u >= v",
    proof=[split("n")],
)

tent_size = Claim(
    "the size of a tent", _two_sided(f"a*{_tent('x')}", f"{_rise('x', 0)}/2"), "-1 <= a <= 1, x real"
)

tent_moves = Claim(
    "the slope of a tent",
    _two_sided(f"a*({_tent('x')} - {_tent('y')})", f"{_rise('x', 1)} - {_rise('y', 1)}"),
    "-1 <= a <= 1, y <= x",
)

in_order = [s >= 0, s <= t, t <= 1]


def _modulus(name: str, f: sp.Expr, values: Any, height: sp.Expr, where: list[Any]) -> tuple[Claim, Claim]:
    """For one level of tents with these coefficients, each of which is height/2 high at most."""
    cells, rise = len(values), f - at(f, s)
    sizes = [use(tent_size, a=a, x=cells * t - i) for i, a in enumerate(values)]
    slopes = [use(tent_moves, a=a, x=cells * t - i, y=cells * s - i) for i, a in enumerate(values)]
    small = Claim(
        f"the size of {name}", [f <= height / 2, -f <= height / 2], [*where, *unit_interval], proof=sizes
    )
    slow = Claim(
        f"the slope of {name}",
        [side * rise <= height * cells * (t - s) for side in (1, -1)],
        [*where, *in_order],
        proof=slopes,
    )
    hints = [use(small), use(small, t=s), use(slow), use(least_bound, y=rise / height, r=cells * (t - s))]
    most = height * sp.Min(1, cells * (t - s))
    return small, Claim(f"the modulus of {name}", size(rise) <= most, [*where, *in_order], proof=hints)


least_bound = Claim("the least of two bounds", "Abs(y) <= Min(1, r)", ["-1 <= y <= 1", *_two_sided("y", "r")])

signed = c * schauder(1, 0) + d * schauder(1, 1)
_, signed_moves = _modulus("two tents", signed, (c, d), 1 / sp.sqrt(2), between(-1, 1, c, d))
tail_size, tail_moves = _modulus("four tents", tail, tail_coefficients, 4**-H, [H < 1, *tail_bounded])


def increments_bound(height: sp.Expr, cells: int) -> Any:
    """The hint that bounds the integrand of ``increments``, for a function with that modulus."""
    return bound(s, height * sp.Min(1, cells * (t - s)) / (t - s) ** (alpha + 1))


tail_increments = Claim(
    "the increments of four tents",
    increments(tail) <= 4 ** (alpha - H) / (alpha * (1 - alpha)),
    [H < 1, alpha < 1, *tail_bounded, t > 0, t <= 1],
    proof=[termwise(), use(tail_moves), increments_bound(4**-H, 4)],
)

within_constant = Claim(
    "the constant of (65)",
    "Abs(a) + b <= (2^alpha/alpha + (2^(alpha - 1) + 1)/(1 - alpha))*(2^(alpha - H) + 4^(alpha - H))",
    [*_two_sided("a", "4^(-H)/2"), "b <= 4^(alpha - H)/(alpha*(1 - alpha))", "0 < alpha < 1", "H > 0"],
    proof=[have("2^alpha/alpha >= 1/alpha"), have("2^(alpha - H) >= 4^(-H)")],
)

small_power = Claim("a power within [-1, 1]", _two_sided("c^k", "1"), "-1 <= c <= 1, k integer, k >= 0")
one_level = level_sum(c**k * schauder(m, k))
level_rise = one_level - at(one_level, s)

level_size = Claim(
    "the size of a level",
    [side * one_level <= 2 ** (-m / 2) / 2 for side in (1, -1)],
    [*between(-1, 1, c), *unit_interval],
    proof=[
        use(small_power),
        use(tent_size, a=c**k, x=2**m * t - k),
        telescope(k, -(2 ** (-m / 2)) * truncated_power(2**m * t - k, 0) / 2),
    ],
)

level_slope = Claim(
    "the slope of a level",
    [side * level_rise <= 2 ** (m / 2) * (t - s) for side in (1, -1)],
    [*between(-1, 1, c), *in_order],
    proof=[
        use(small_power),
        use(tent_moves, a=c**k, x=2**m * t - k, y=2**m * s - k),
        telescope(k, 2 ** (-m / 2) * (truncated_power(2**m * s - k, 1) - truncated_power(2**m * t - k, 1))),
    ],
)

# The terms of the Neumann series.

signed_power = Claim(
    "the size of a power", _two_sided("a*y^j", "Abs(y)^j"), "-1 <= a <= 1, y real, j integer, j >= 1"
)

on_a_line = Claim(
    "a line lies between its ends",
    _two_sided("w*(c + (d - c)*v)", "1"),
    "0 <= w <= 1, 0 <= v <= 1, -1 <= c <= 1, -1 <= d <= 1",
)

_later_terms = "Sum(y^j/gamma(alpha*j + 1), (j, 1, oo))"

first_term = Claim(
    "the first term of E_α",
    "mittag_leffler(alpha, 1, y) >= 1",
    "alpha > 0, y > 0",
    proof=[have(f"{_later_terms} >= 0"), have(f"mittag_leffler(alpha, 1, y) >= 1 + {_later_terms}")],
)


def later_terms(y: sp.Expr) -> sp.Expr:
    """The series of E_α(y) after its term n."""
    return mittag_leffler(alpha, 1, y) - 1 - sp.Sum(y**j / sp.gamma(j * alpha + 1), (j, 1, n))


_y = sp.Symbol("y", positive=True)

remainder = Claim(
    "the remainder of E_α",
    Eq(later_terms(_y), _y ** (n + 1) * mittag_leffler(alpha, (n + 1) * alpha + 1, _y)),
    [n <= 4],
)

gamma_product = Claim(
    "a bound on Γ(H + 1) Γ(y + 1)",
    "at(rl_integral(t^H, y), 1) <= at(rl_integral(1, y), 1)",
    "H > 0, y > 0",
    proof=[termwise()],
)

two_terms = Claim(
    "the size of two terms",
    _two_sided("y^j*(x0*w + u*b)", "(Abs(x0) + 1)*Abs(y)^j"),
    "x0 real, y real, 0 <= w <= 1, 0 <= u <= 1, 0 <= b <= 1, j integer, j >= 1",
)


_first_terms = x0 + t**H + sp.Sum(theta**j * rl_integral(x0 + t**H, j * alpha), (j, 1, n))
_gammas = sp.gamma(H + 1) * sp.gamma(j * alpha + 1) / sp.gamma(H + j * alpha + 1)
missed = volterra_solution(t**H, alpha, theta, x0) - _first_terms
_most_missed = (abs(x0) + 1) * later_terms(abs(theta))

neumann_tail = Claim(
    "the tail of the Neumann series",
    size(missed) <= _most_missed,
    [*between(-2, 2, theta, x0), sp.Ne(theta, 0), t > 0, t <= 1],
    proof=size_at_most(
        missed,
        _most_missed,
        use(gamma_product, y=j * alpha),
        use(two_terms, y=theta, w=t ** (j * alpha), u=t ** (H + j * alpha), b=_gammas),
    ),
)


def integral_within(f: sp.Expr, most: sp.Expr | int, where: list[Any], *hints: Any) -> Any:
    """The hint that |I^α f| <= I^α most, where ``hints`` show that |f| <= most."""
    sides = [side * rl_integral(f, alpha) <= rl_integral(most, alpha) for side in (1, -1)]
    return use(Claim("I^α keeps order", sides, where, proof=[termwise(), *hints]))


# Robbins's proof of Stirling's bounds: the error in log Γ(x + 1) is the sum of its own differences.


def stirling_error(x: str) -> str:
    return f"(loggamma({x} + 1) - ({x} + 1/2)*log({x}) + ({x}) - log(2*pi)/2)"


_log_step = Claim(
    "a step of the logarithm",
    [
        "log(y + 1) - log(y) >= 1/(y + 1/2)",
        "log(y + 1) - log(y) <= (1 + 1/(12*y) - 1/(12*(y + 1)))/(y + 1/2)",
    ],
    "y > 0",
)
_steps = "Sum((x + k + 1/2)*(log(x + k + 1) - log(x + k)) - 1, (k, 0, oo))"

stirling_logarithm = Claim(
    "Stirling's bounds on log Γ",
    [f"{stirling_error('x')} >= 0", f"{stirling_error('x')} <= 1/(12*x)"],
    "x > 0",
    proof=[
        have(f"{_steps} <= {stirling_error('x')}", telescope("k", "-" + stirling_error("x + k"))),
        have(f"{_steps} >= {stirling_error('x')}", telescope("k", stirling_error("x + k"))),
        have(f"{_steps} >= 0", use(_log_step, y="x + k")),
        have(f"{_steps} <= 1/(12*x)", use(_log_step, y="x + k"), telescope("k", "-1/(12*(x + k))")),
    ],
)
