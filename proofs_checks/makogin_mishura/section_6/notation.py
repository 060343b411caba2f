"""The symbols of Section 6, and the operations that its statements are made of."""

import sympy as sp

from tl_exact import at, schauder, takagi, truncated_power

from ..notation import H, alpha, half, k, l, m, n, s, second_difference, t

p, j, r, nu, lam = sp.symbols("p j r nu lambda", integer=True, nonnegative=True)
theta, beta, gamma = sp.symbols("theta beta gamma", real=True)
x0, x1, g0, g1, c, d = sp.symbols("x0 x1 g0 g1 c d", real=True)
assumed = sp.Symbol("assumed", positive=True)  # an exponent that the driver is taken to have

steps = 2 ** (p + 1)  # N, the number of cells on which S_p is linear
chord = x0 * (1 - t) + x1 * t

# Both are H-Hölder and no better, and none of their coefficients is zero.
volterra_driver, linear_driver = g0 + t**H, t**H - t
damping = sp.Symbol("Lambda", positive=True)  # the λ of the norm (α, λ); lam is an index
# In an entry of a system, these stand for the driver's coefficients (m, k) and (nu, lam).
c_i, c_q = sp.symbols("c_i c_q", real=True)

volterra_orders = [H < alpha, alpha < 1]
first_levels = [p >= 1, p <= 2]
node = j / (2 * steps)  # a node, or the middle of a cell
any_vector = 1 / (2**n + l)  # coefficients to apply a matrix to, no two of them alike

nonzero_rates = [sp.Ne(beta, 0), sp.Ne(gamma, 0)]
young = [H > half, H < 1]
linear_orders = [*young, alpha > 1 - H, alpha < H]


def between(low: sp.Expr | int, high: sp.Expr | int, *symbols: sp.Expr) -> list[sp.Basic]:
    return [bound for symbol in symbols for bound in (symbol >= low, symbol <= high)]


rough_orders = between(sp.Rational(1, 10), sp.Rational(9, 10), alpha)  # where singular integrals are quick


def size(f: sp.Expr) -> sp.Expr:
    """|f|, which SymPy would write with conjugates where it cannot see that f is real."""
    return sp.Abs(f, evaluate=False)


def increments(f: sp.Expr) -> sp.Expr:
    """The integral in the norms (α, ∞) and (α, λ)."""
    return sp.Integral(size(f - at(f, s)) / (t - s) ** (alpha + 1), (s, 0, t))


def term(level: sp.Expr | int = n, position: sp.Expr | int = l) -> sp.Expr:
    """The Schauder function with the weight that it has in the representation (27)."""
    return 2 ** (level * (half - H)) * schauder(level, position)


def coefficient(f: sp.Expr, level: sp.Expr = m, position: sp.Expr = k, hurst: sp.Expr = H) -> sp.Expr:
    """The coefficient of f by (39)."""
    return -(2 ** (level * hurst)) * second_difference(f, level, position)


def for_driver(entry: sp.Expr, g: sp.Expr = linear_driver, hurst: sp.Expr = H) -> sp.Expr:
    """An entry with the coefficients of g put in, all for the given exponent."""
    own, inner = coefficient(g, hurst=hurst), coefficient(g, nu, lam, hurst)
    return sp.S(entry).xreplace({c_i: own, c_q: inner, H: hurst})


def over_levels(summand: sp.Expr, top: sp.Expr | int) -> sp.Expr:
    """The sum over n = 0, ..., top and l = 0, ..., 2^n - 1."""
    return sp.Sum(summand, (l, 0, 2**n - 1), (n, 0, top))


def over_driver(summand: sp.Expr) -> sp.Expr:
    """The same up to level p, in the indices (nu, lam) that stand for the paper's (n₂, l₂)."""
    return sp.Sum(summand, (lam, 0, 2**nu - 1), (nu, 0, p))


def broken_line(f: sp.Expr, cells: sp.Expr | int = steps) -> sp.Expr:
    """S_p f, written as the interpolant of f at the nodes."""
    return sp.Sum(at(f, r / cells) * truncated_power(1 - sp.Abs(cells * t - r), 1), (r, 0, cells))


def takagi_tail_maximum(level: sp.Expr | int) -> sp.Expr:
    """The supremum of x^H - S_p x^H: on each cell it is a copy of x^H, scaled by 2^(-(p + 1)H)."""
    return 2 ** (-(level + 1) * H) / (3 * (1 - 2**-H))


takagi_tail = takagi(H) - term(0, 0) - term(1, 0) - term(1, 1)  # x^H - S_1 x^H

# A function with S_1 f = 0, all of whose coefficients are on level 2.
tail_coefficients = sp.symbols("c20:24", real=True)
tail = sp.Add(*(value * term(2, position) for position, value in enumerate(tail_coefficients)))
tail_bounded = between(-1, 1, *tail_coefficients)
