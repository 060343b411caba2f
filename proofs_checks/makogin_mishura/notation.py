"""The paper's symbols and standing conditions, shared by every module of claims."""

from collections.abc import Callable
from functools import cache, partial

import sympy as sp
from flint import arb, ctx, fmpq

from tl_exact import at, enclose, schauder, t, truncated_power, weighted_takagi

m, k, n, l = sp.symbols("m k n l", integer=True, nonnegative=True)
alpha, H, T = sp.symbols("alpha H T", positive=True)
s, x = sp.symbols("s x", real=True)
half = sp.S.Half

# The checker is to decide an equation, not SymPy as it is being written down.
Eq = partial(sp.Eq, evaluate=False)

index = k < 2**m
unit_interval = [t >= 0, t <= 1]
left, middle, right = k / 2**m, (k + half) / 2**m, (k + 1) / 2**m


def indicator(low: sp.Expr | int, high: sp.Expr | int) -> sp.Expr:
    """1 for low < t <= high, and 0 elsewhere."""
    return truncated_power(t - low, 0) - truncated_power(t - high, 0)


def second_difference(f: sp.Expr, m: sp.Expr = m, k: sp.Expr = k) -> sp.Expr:
    """Over the left end, the middle and the right end of the support of e_{m,k}."""
    return at(f, k / 2**m) - 2 * at(f, (k + half) / 2**m) + at(f, (k + 1) / 2**m)


def level_sum(term: sp.Expr) -> sp.Expr:
    """The sum over k = 0, ..., 2^m - 1."""
    return sp.Sum(term, (k, 0, 2**m - 1))


class FiniteExpansion:
    """A weighted Takagi-Landsberg function on its first levels, each coefficient a symbol in [-1, 1]."""

    def __init__(self, letter: str, levels: int, hurst: sp.Expr = H) -> None:
        self.coefficients = [
            [sp.Symbol(f"{letter}{i}{j}", real=True) for j in range(2**i)] for i in range(levels)
        ]
        self.function = weighted_takagi(hurst, self.coefficients)
        self.bounded = [bound for level in self.coefficients for c in level for bound in (c >= -1, c <= 1)]

    def sum(self, term: Callable[[sp.Integer, sp.Integer], sp.Expr]) -> sp.Expr:
        """The sum of c_{m,k} · term(m, k)."""
        levels = enumerate(self.coefficients)
        return sp.Add(
            *(c * term(sp.Integer(i), sp.Integer(j)) for i, level in levels for j, c in enumerate(level))
        )


def schauder_coefficient(f: sp.Expr) -> sp.Expr:
    """a_{m,k} of Section 2."""
    return 2 * at(f, middle) - at(f, right) - at(f, left)


def schauder_sum(f: sp.Expr, last_level: sp.Expr) -> sp.Expr:
    """The expansion of f in Section 2, up to and including a level."""
    series = sp.Sum(
        2 ** (m / 2) * schauder_coefficient(f) * schauder(m, k), (k, 0, 2**m - 1), (m, 0, last_level)
    )
    return at(f, 0) + (at(f, 1) - at(f, 0)) * t + series


def ball(expr: sp.Expr, **values: fmpq | int) -> arb:
    """An enclosure at Arb's current precision. With π added, a zero need not be shown to be one."""
    shifted, names = _shifted(expr)
    return enclose(shifted, digits=ctx.dps, **{name: values[name] for name in names}) - arb.pi()


@cache
def _shifted(expr: sp.Expr) -> tuple[sp.Expr, list[str]]:
    return expr + sp.pi, [symbol.name for symbol in sp.S(expr).free_symbols]
