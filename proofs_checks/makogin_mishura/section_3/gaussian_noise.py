"""Remarks 3.2 and 3.3: the kernels as covariances of fractional Gaussian noise."""

from typing import Any

import sympy as sp

from tl_exact import Claim, fgn_covariance, t, tau_left, tau_right
from tl_exact.hints import use

from ..notation import Eq, H, T, alpha, half, index, k, left, m, right, s, x
from . import kernel_lemmas as lemmas

scale = 2 ** (1 - alpha) / (2 ** (m * alpha) * sp.gamma(1 + alpha))
covariance = fgn_covariance(H, x)

left_tail = Claim(
    "fgn.left-tail",
    source="Remark 3.2",
    text="Past the support, τ₁ is a multiple of the covariance C_{α/2}.",
    statement=Eq(tau_left(alpha, m, k), scale * fgn_covariance(alpha / 2, 2 ** (m + 1) * t - 2 * k - 1)),
    where=[alpha < 2, index, t >= right, t <= 1],
    expect="proved",
)
right_tail = Claim(
    "fgn.right-tail",
    source="Remark 3.2",
    text="Before the support, τ₂ is one too.",
    statement=Eq(tau_right(alpha, m, k, T), -scale * fgn_covariance(alpha / 2, 2 * k + 1 - 2 ** (m + 1) * t)),
    where=[alpha < 2, index, t >= 0, t <= left, T >= right],
    expect="proved",
)
negative = Claim(
    "fgn.negative",
    source="Remark 3.2",
    text="For H < 1/2 the covariance is negative from 1 on.",
    statement=covariance < 0,
    where=[H < half, x >= 1],
    expect="proved",
)
increasing = Claim(
    "fgn.increasing",
    source="Remark 3.2",
    text="For H < 1/2 the covariance has a positive derivative past 1. Being continuous, it increases on "
    "[1, ∞).",
    statement=sp.Derivative(covariance, x) > 0,
    where=[H < half, x > 1],
    expect="proved",
)
integrable = Claim(
    "fgn.integrable",
    source="Remark 3.2",
    text="For H < 1/2 the covariance is absolutely integrable: from 1 on, its integral never passes this "
    "bound.",
    statement=sp.Integral(-fgn_covariance(H, s), (s, 1, x)) < (4**H - 1) / (2 * H + 1),
    where=[H < half, x >= 1],
    rests_on=["fgn.negative"],
    examples=40,
    expect="proved",
)

cell = sp.floor(2**m * t)
behind = [alpha < 1, index, t >= right, t <= 1]
ahead = [alpha < 1, index, t >= 0, t < left, T >= right, T <= 1]


def shrinking(near: sp.Expr, far: sp.Expr) -> list[Any]:
    """The covariance is negative at both points, and is no lower at the far one."""
    signs = (use(negative, H=alpha / 2, x=point) for point in (near, far))
    return [*signs, use(lemmas.covariance_rises, H=alpha / 2, s=near, x=far)]


rounded_down = Claim(
    "fgn.floor-bound",
    source="Remark 3.3",
    text="Rounding the argument down can only make the covariance larger in size.",
    statement=abs(fgn_covariance(alpha / 2, x)) <= abs(fgn_covariance(alpha / 2, sp.floor(x))),
    where=[alpha < 1, x >= 1],
    expect="proved",
    proof=shrinking(sp.floor(x), x),
)
left_negative = Claim(
    "fgn.left-negative",
    source="Remark 3.3",
    text="τ₁ is negative for k <= ⌊2^m t⌋ - 1.",
    statement=tau_left(alpha, m, k) < 0,
    where=behind,
    expect="proved",
)
left_bound = Claim(
    "fgn.left-bound",
    source="Remark 3.3",
    text="The bound on τ₁ for k <= ⌊2^m t⌋ - 1.",
    statement=abs(tau_left(alpha, m, k)) / scale <= abs(fgn_covariance(alpha / 2, 2 * cell - 2 * k - 1)),
    where=behind,
    expect="proved",
    proof=shrinking(2 * cell - 2 * k - 1, 2 ** (m + 1) * t - 2 * k - 1),
)
right_bound_printed = Claim(
    "fgn.right-bound.printed",
    source="Remark 3.3",
    title="The floor needs a factor 2, as in the proof of Proposition 3.2",
    severity="typo",
    printed="|C_{α/2}(2k - ⌊2^m t⌋ - 1)|",
    text="The bound on τ₂, for ⌊2^m t⌋ + 1 <= k <= ⌊2^m T⌋ - 1, has 2k - ⌊2^m t⌋ - 1 as its argument. A "
    "factor 2 is missing; the proof of Proposition 3.2 has it.",
    statement=abs(tau_right(alpha, m, k, T)) / scale <= abs(fgn_covariance(alpha / 2, 2 * k - cell - 1)),
    where=ahead,
    corrected_by="fgn.right-bound",
)
right_bound = Claim(
    "fgn.right-bound",
    source="Remark 3.3",
    text="The bound on τ₂, with the argument 2k - 2⌊2^m t⌋ - 1.",
    statement=abs(tau_right(alpha, m, k, T)) / scale <= abs(fgn_covariance(alpha / 2, 2 * k - 2 * cell - 1)),
    where=ahead,
    expect="proved",
    proof=shrinking(2 * k - 2 * cell - 1, 2 * k + 1 - 2 ** (m + 1) * t),
)
