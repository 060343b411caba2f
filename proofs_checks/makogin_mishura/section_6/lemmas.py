"""Small facts in plain variables, which only serve the proofs of Section 6."""

from tl_exact import Claim
from tl_exact.hints import use


def _tent(x: str) -> str:
    return f"at(schauder(0, 0), {x})"


def _ramp(x: str) -> str:
    return f"(truncated_power({x}, 1) - truncated_power({x} - 1, 1))"


def _two_sided(quantity: str, most: str) -> list[str]:
    return [f"{quantity} <= {most}", f"-({quantity}) <= {most}"]


between_bounds = Claim("a size from two bounds", "Abs(y) <= r", _two_sided("y", "r"))

saw_moves = Claim(
    "the modulus of the sawtooth",
    [f"Abs({_tent('frac(x)')} - {_tent('frac(z)')}) <= {most}" for most in ("1", "x - z")],
    "z <= x",
)

tent_size = Claim("the size of a tent", _two_sided(f"a*{_tent('x')}", _tent("x")), "-1 <= a <= 1, x real")

tent_moves = Claim(
    "the slope of a tent",
    _two_sided(f"a*({_tent('x')} - {_tent('y')})", f"{_ramp('x')} - {_ramp('y')}"),
    "-1 <= a <= 1, y <= x",
)
