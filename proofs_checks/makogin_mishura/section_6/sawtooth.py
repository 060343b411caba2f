"""The integral of one level's increments, (62) to (64), in the proof of Lemma 6.4. x stands for 2^m t."""

import sympy as sp

from tl_exact import Claim, at, schauder
from tl_exact.hints import bound, termwise, use

from ..notation import Eq, alpha, half, k, level_sum, m, s, t, unit_interval, x
from . import lemmas
from .notation import j, rough_orders, size

z = sp.Symbol("z", real=True)
whole, part = sp.floor(x), sp.frac(x)
level = level_sum(schauder(m, k))


def _saw(point: sp.Expr) -> sp.Expr:
    return at(schauder(0, 0), sp.frac(point))


def _increments(low: sp.Expr | int, high: sp.Expr, point: sp.Expr = x) -> sp.Expr:
    return sp.Integral(size(_saw(point) - _saw(z)) / (point - z) ** (alpha + 1), (z, low, high))


by_modulus = [termwise(), use(lemmas.saw_moves, u=part, v=sp.frac(z), n=whole - sp.floor(z))]

identity_printed = Claim(
    "sawtooth.identity.printed",
    Eq(level, 2 ** (-m / 2) * sp.Max(0, sp.Min(2**m * t - j, 1 + j - 2**m * t))),
    where=[m <= 4, j < 2**m, *unit_interval],
    source="Lemma 6.4",
    title="The right side has lost its sum over k",
    severity="typo",
    printed="Σ_k e_{m,k}(t) = 2^(-m/2) ((2^m t - k) ∧ (1 + k - 2^m t))₊",
    text="With k left free, here as j, the right side is one tent only.",
    corrected_by="sawtooth.identity",
)

identity = Claim(
    "sawtooth.identity",
    source="Lemma 6.4",
    text="One level of Schauder functions adds up to a sawtooth.",
    statement=[
        Eq(level, 2 ** (-m / 2) * sp.Min(sp.frac(2**m * t), 1 - sp.frac(2**m * t))),
        Eq(level, 2 ** (-m / 2) * _saw(2**m * t)),
    ],
    where=[m <= 4, *unit_interval],
    examples=40,
    expect="proved",
)

increments = Claim(
    "sawtooth.increments",
    source="Lemma 6.4",
    text="The sawtooth moves by at most 1, and by no more than the fractional part of its argument.",
    statement=[size(_saw(x) - _saw(z)) <= 1, size(_saw(x) - _saw(z)) <= size(part - sp.frac(z))],
    where=[x >= 0, z >= 0],
    examples=40,
    expect="proved",
)

scaling = Claim(
    "sawtooth.scaling",
    source="Lemma 6.4, (62)",
    text="The substitution z = 2^m s in the integral of one level's increments.",
    statement=Eq(
        sp.Integral(size(level - at(level, s)) / (t - s) ** (alpha + 1), (s, 0, t)),
        2 ** (m * alpha - m / 2) * _increments(0, 2**m * t, 2**m * t),
    ),
    where=[*rough_orders, m <= 1, t > 0, t <= 1],
    examples=20,
    proof=[termwise(), bound(z, (2**m * t - z) ** -alpha), bound(s, 2 ** (m / 2) * (t - s) ** -alpha)],
    expect="proved",
)

split_printed = Claim(
    "sawtooth.split.printed",
    source="Lemma 6.4, (62)",
    title="The split into three integrals needs 2^m t >= 1; the final bound stands",
    severity="gap",
    printed="∫_0^{⌊2^m t⌋ - 0.5} dz/(2^m t - z)^(α+1)",
    text="This is the bound on the first integral. For x = 2^m t < 1 the upper limit is -1/2, so both run "
    "backwards and the inequality is reversed. Only the third integral is needed then.",
    statement=-_increments(-half, sp.S.Zero) <= -sp.Integral((x - z) ** (-alpha - 1), (z, -half, 0)),
    where=[*rough_orders, x > 0, x < 1],
    corrected_by="sawtooth.total",
)

far = Claim(
    "sawtooth.far",
    source="Lemma 6.4, (62)",
    text="The first of the three integrals in (62), and its bounds. It is there only for x = 2^m t ≥ 1.",
    statement=[
        _increments(0, whole - half) <= (part + half) ** -alpha / alpha,
        (part + half) ** -alpha / alpha <= 2**alpha / alpha,
    ],
    where=[*rough_orders, x >= 1, x <= 3],
    examples=20,
    proof=[*by_modulus, bound(z, (x - z) ** (-alpha - 1))],
    expect="proved",
)

near = Claim(
    "sawtooth.near",
    source="Lemma 6.4, (63)",
    text="The second of the three integrals in (62), and its bounds. It is there only for x = 2^m t ≥ 1.",
    statement=[
        _increments(whole - half, whole)
        <= ((half + part) ** (1 - alpha) - part ** (1 - alpha)) / (1 - alpha),
        (half + part) ** (1 - alpha) - part ** (1 - alpha) <= 2 ** (alpha - 1),
    ],
    where=[*rough_orders, x >= 1, x <= 3],
    examples=20,
    proof=[*by_modulus, bound(z, (x - z) ** -alpha)],
    expect="proved",
)

last = Claim(
    "sawtooth.last",
    source="Lemma 6.4, (64)",
    text="The third of the three integrals in (62), and its bounds, for x = 2^m t.",
    statement=[_increments(whole, x) <= part ** (1 - alpha) / (1 - alpha), part ** (1 - alpha) <= 1],
    where=[*rough_orders, x >= 0, x <= 3],
    examples=20,
    proof=[*by_modulus, bound(z, (x - z) ** -alpha)],
    expect="proved",
)

total = Claim(
    "sawtooth.total",
    source="Lemma 6.4, (62) to (64)",
    text="The three bounds together, for x = 2^m t, also where x < 1.",
    statement=_increments(0, x) <= 2**alpha / alpha + (2 ** (alpha - 1) + 1) / (1 - alpha),
    where=[*rough_orders, x >= 0, x <= 3],
    examples=20,
    proof=[*by_modulus, bound(z, sp.Min(1, x - z) / (x - z) ** (alpha + 1))],
    expect="proved",
)
