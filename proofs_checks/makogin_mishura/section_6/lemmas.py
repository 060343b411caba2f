"""Small facts in plain variables, which only serve the proofs of Section 6."""

from typing import Any

import sympy as sp

from tl_exact import Claim
from tl_exact.hints import have, split, use


def _tent(x: str) -> str:
    return f"at(schauder(0, 0), {x})"


def _ramp(x: str) -> str:
    return f"(truncated_power({x}, 1) - truncated_power({x} - 1, 1))"


def _two_sided(quantity: str, most: str) -> list[str]:
    return [f"{quantity} <= {most}", f"-({quantity}) <= {most}"]


between_bounds = Claim("a size from two bounds", "Abs(y) <= r", _two_sided("y", "r"))

saw_moves = Claim(
    "the modulus of a sawtooth",
    [f"Abs({_tent('u')} - {_tent('v')}) <= {most}" for most in ("1", "n + u - v")],
    "0 <= u < 1, 0 <= v < 1, n integer, n >= 0, n + u >= v",
    proof=[split("n")],
)

tent_size = Claim("the size of a tent", _two_sided(f"a*{_tent('x')}", _tent("x")), "-1 <= a <= 1, x real")

tent_moves = Claim(
    "the slope of a tent",
    _two_sided(f"a*({_tent('x')} - {_tent('y')})", f"{_ramp('x')} - {_ramp('y')}"),
    "-1 <= a <= 1, y <= x",
)

signed_power = Claim(
    "the size of a power",
    _two_sided("a*y^j", "Abs(y)^j"),
    "-1 <= a <= 1, y real, j integer, j >= 1",
)


def size_at_most(quantity: sp.Expr, most: sp.Expr, *hints: Any) -> list[Any]:
    """Hints that show |quantity| <= most from the two sides, each by ``hints``."""
    sides = [sp.Le(side, most, evaluate=False) for side in (quantity, -quantity)]
    return [have(sides, *hints), use(between_bounds, y=quantity, r=most)]
