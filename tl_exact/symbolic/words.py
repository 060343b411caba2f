"""The vocabulary: SymPy expressions in ``t``. Parameters are symbols, exact numbers or strings like "1/3".

Each function here takes and gives inert nodes; ``tl_exact.vocabulary`` opens it to users.
The notation is that of Makogin and Mishura, arXiv:2003.13285.
"""

import inspect
from collections.abc import Callable
from itertools import takewhile
from typing import Any

import sympy as sp

from tl_exact.errors import InputError, LimitError
from tl_exact.limits import MAX_ORDER, MAX_RIGHT_SIDE_DEGREE
from tl_exact.symbolic.arguments import Range, brief, is_list
from tl_exact.symbolic.branches import is_polynomial
from tl_exact.symbolic.building import built, product, substituted, total
from tl_exact.symbolic.nodes import kernels, operators, series
from tl_exact.symbolic.nodes.arbitrary import Arbitrary, bound_symbol
from tl_exact.symbolic.nodes.base import Word, unevaluated
from tl_exact.symbolic.nodes.powers import TruncatedPower, power
from tl_exact.symbolic.nodes.special import MittagLeffler, Prabhakar
from tl_exact.symbolic.symbols import bound_variable, t, times_in

WORDS: dict[str, Callable[..., sp.Expr]] = {}
FUNCTION_PARAMETERS: dict[str, list[str]] = {}  # those that are whole functions of t


def _word(function: Callable[..., sp.Expr]) -> Callable[..., sp.Expr]:
    WORDS[function.__name__] = function
    parameters = inspect.signature(function).parameters
    FUNCTION_PARAMETERS[function.__name__] = list(takewhile(("f", "g").__contains__, parameters))
    return function


def _function(node: type[Word], *point: sp.Expr, **arguments: Any) -> sp.Expr:
    parts = (*map(sp.S, arguments.values()), *point)
    unevaluated(node, parts).checked()
    return built(node, parts)


def _variable(var: Any) -> sp.Symbol:
    if var is not None and not var.is_Symbol:
        raise InputError(f"var must be the name of a variable; got {brief(var)}")
    return t if var is None else var


def _functional(node: type[Word], var: Any, functions: tuple[sp.Expr, ...], *parameters: sp.Expr) -> sp.Expr:
    own = _variable(var)
    variable = bound_variable(*functions, *parameters)
    point = next(iter(times_in(*functions)), t) if var is None else own
    return node(variable, point, *(substituted(f, {own: variable}) for f in functions), *parameters).checked()


def _operator(
    node: type[operators.FractionalOperator], f: Any, order: Any, start: Any, end: Any, var: Any
) -> sp.Expr:
    start = sp.S(node.usual_start if start is None else start)
    if end is not None and start != node.usual_start:
        raise InputError(
            f"give start (left operator) or end (right operator), not both; got start={brief(start)}"
        )
    limit, side = (start, operators.LEFT) if end is None else (sp.S(end), operators.RIGHT)
    if limit is side * sp.oo:
        raise InputError("an operator can have start=-oo or end=oo, and no other infinite limit")
    return _functional(node, var, (f,), order, limit, side)


@_word
def haar(m: Any, k: Any) -> sp.Expr:
    """H_{m,k}: 2^(m/2) on (k/2^m, (k + 1/2)/2^m], minus that on the next such interval, and 0 elsewhere.

    >>> tl.haar(1, 0).subs(t, "1/4")
    sqrt(2)
    """
    return _function(kernels.Haar, t, m=m, k=k)


@_word
def schauder(m: Any, k: Any) -> sp.Expr:
    """e_{m,k}, the integral of H_{m,k}: a tent of height 2^(-m/2 - 1) over [k/2^m, (k + 1)/2^m].

    >>> tl.schauder(0, 0).subs(t, "2/3")
    1/3
    """
    return _function(kernels.Schauder, t, m=m, k=k)


@_word
def takagi(H: Any = 1) -> sp.Expr:
    """x^H, the sum of 2^(m(1/2 - H)) e_{m,k} over all m and k, for H > 0. H = 1 is Takagi's function.

    >>> tl.takagi().subs(t, "1/7")
    22/49
    """
    return _function(series.Takagi, t, H=H)


@_word
def weighted_takagi(H: Any, c: Any, bound: Any = None) -> sp.Expr:
    """y_{c,H}, the sum of 2^(m(1/2 - H)) c_{m,k} e_{m,k}.

    ``c`` is a list of levels, level m holding 2^m coefficients, or an expression in ``m`` and ``k``.
    An expression needs ``bound``, a number that no |c_{m,k}| exceeds: the tail of the series is bounded
    by it, and it can be checked only on the coefficients that are summed.

    >>> tl.weighted_takagi("1/2", [[3], [0, 1]])
    3*schauder(0, 0) + schauder(1, 1)
    >>> tl.weighted_takagi("3/4", "(-1)**m", bound=1)
    weighted_takagi(3/4, (-1)**m, bound=1)
    """
    hurst = sp.S(H)
    Range("H", hurst, above=0, limit=MAX_ORDER).check()
    if is_list(c):
        return _finite_expansion(hurst, c)
    indices = {"m": series.LEVEL, "k": series.POSITION}
    coefficient = substituted(c, indices)
    if times_in(coefficient):
        raise InputError(f"c may depend on m and k, but not on t; got {brief(c)}")
    if not coefficient.has(*indices.values()):
        return product(coefficient, takagi(hurst))
    if bound is None and isinstance(coefficient, Arbitrary):
        bound = bound_symbol(coefficient.name)
    if bound is None:
        raise InputError(f"c = {brief(c)} needs bound=L, a number with |c| <= L for every m and k")
    return series.WeightedTakagi(hurst, coefficient, bound, t).checked()


def _finite_expansion(hurst: sp.Expr, levels: Any) -> sp.Expr:
    terms = []
    for m, level in enumerate(levels):
        if not is_list(level) or len(level) != 2**m:
            raise InputError(f"level {m} of c must be a list of {2**m} coefficient(s); got {brief(level)}")
        weight = power(sp.S(2), m * (sp.S.Half - hurst))
        terms += [product(weight, c, kernels.Schauder(m, k, t)) for k, c in enumerate(level)]
    return total(*terms)


@_word
def rl_integral(f: Any, order: Any, start: Any = 0, end: Any = None, *, var: Any = None) -> sp.Expr:
    """The Riemann-Liouville integral of order > 0: from ``start`` to t or, given ``end``, from t to it.

    Every operator takes ``var``, its variable in place of t.

    >>> tl.rl_integral(t**2, "1/2").doit()
    16*t**(5/2)/(15*sqrt(pi))
    >>> tl.rl_integral("t*x", 1, var="x").doit()
    t*x**2/2
    """
    return _operator(operators.RLIntegral, f, order, start, end, var)


@_word
def rl_derivative(f: Any, order: Any, start: Any = 0, end: Any = None, *, var: Any = None) -> sp.Expr:
    """The Riemann-Liouville derivative of order > 0; given ``end``, the right one, of f and not f - f(end).

    It reads f only between the limit and t, so at a jump or a kink it is the one-sided derivative.

    >>> tl.rl_derivative(1, "1/2").doit()
    1/(sqrt(pi)*sqrt(t))
    """
    return _operator(operators.RLDerivative, f, order, start, end, var)


@_word
def caputo_derivative(f: Any, order: Any, start: Any = 0, end: Any = None, *, var: Any = None) -> sp.Expr:
    """The Riemann-Liouville derivative of f less its Taylor polynomial, of degree < order, at the limit.

    >>> tl.caputo_derivative(t + 5, "1/2").doit()
    2*sqrt(t)/sqrt(pi)
    """
    return _operator(operators.CaputoDerivative, f, order, start, end, var)


@_word
def hadamard_integral(f: Any, order: Any, start: Any = 1, end: Any = None, *, var: Any = None) -> sp.Expr:
    """The integral of log(t/u)^(order - 1) f(u) / (u Γ(order)) from ``start``; given ``end``, the right one.

    >>> print(tl.enclose(tl.hadamard_integral(1, 2), t="E^3", digits=5).str(5, radius=False))
    4.5000
    """
    return _operator(operators.HadamardIntegral, f, order, start, end, var)


@_word
def stieltjes(f: Any, g: Any, *, var: Any = None) -> sp.Expr:
    """The Riemann-Stieltjes integral of f against g over [0, t].

    >>> tl.stieltjes(t, t**2).doit()
    2*t**3/3
    """
    return _functional(operators.Stieltjes, var, (f, g))


@_word
def volterra_solution(g: Any, alpha: Any, theta: Any, x0: Any, *, var: Any = None) -> sp.Expr:
    """The solution of X = x0 + theta I^alpha X + g, for alpha > 0.

    >>> tl.volterra_solution(0, "1/2", -1, 1).doit()
    mittag_leffler(1/2, 1, -sqrt(t))
    """
    return _functional(operators.VolterraSolution, var, (g,), alpha, theta, x0)


@_word
def linear_solution(g: Any, beta: Any, gamma: Any, x0: Any, *, var: Any = None) -> sp.Expr:
    """The solution of X = x0 + beta I^1 X + gamma ∫X dg, for a g that is Hölder of an order above 1/2.

    >>> tl.linear_solution(t**2, -2, 3, 1).doit()
    exp(3*t**2 - 2*t)
    """
    return _functional(operators.LinearSolution, var, (g,), beta, gamma, x0)


@_word
def fractional_solution(f: Any, order: Any, x0: Any) -> sp.Expr:
    """The solution of X = x0 + I^order f(t, X), for a polynomial f in t and x.

    >>> tl.fractional_solution("-x", "1/2", 1).doit()
    mittag_leffler(1/2, 1, -sqrt(t))
    """
    variable = bound_variable(f, order, x0)
    unknown = bound_variable(variable)
    right_side = substituted(f, {t: variable, "x": unknown})
    if not (is_polynomial(right_side, variable) and is_polynomial(right_side, unknown)):
        raise InputError(f"f must be a polynomial in t and x; got {brief(f)}. solve_fractional takes any f")
    if _degree(right_side, {variable, unknown}) > MAX_RIGHT_SIDE_DEGREE:
        raise LimitError(f"the degree of f is limited to {MAX_RIGHT_SIDE_DEGREE}")
    point = next(iter(times_in(f)), t)
    return operators.FractionalSolution(variable, point, right_side, order, x0, unknown).checked()


def _degree(polynomial: sp.Expr, variables: set[sp.Dummy]) -> int:
    if polynomial in variables or variables.isdisjoint(polynomial.free_symbols):
        return int(polynomial in variables)
    if polynomial.is_Pow:
        return int(polynomial.exp) * _degree(polynomial.base, variables)
    degrees = [_degree(part, variables) for part in polynomial.args]
    return max(degrees) if polynomial.is_Add else sum(degrees)


@_word
def mittag_leffler(a: Any, b: Any, z: Any) -> sp.Expr:
    """E_{a,b}(z), the sum of z^k / Γ(ak + b) over k >= 0, for a > 0 and real b and z.

    >>> tl.mittag_leffler(1, 1, t)
    exp(t)
    """
    return _function(MittagLeffler, a=a, b=b, z=z)


@_word
def prabhakar(a: Any, b: Any, g: Any, z: Any) -> sp.Expr:
    """The sum of (g)_k z^k / (k! Γ(ak + b)) over k >= 0, for a > 0. With g = 1 it is E_{a,b}(z).

    >>> tl.prabhakar("1/2", 3, 2, 0)
    1/2
    """
    return _function(Prabhakar, a=a, b=b, g=g, z=z)


@_word
def fgn_covariance(H: Any, x: Any) -> sp.Expr:
    """C_H(x) = (|x + 1|^2H - 2|x|^2H + |x - 1|^2H) / 2, the covariance of fractional Gaussian noise.

    >>> tl.fgn_covariance("1/4", 1).doit()
    -1 + sqrt(2)/2
    """
    return _function(kernels.FgnCovariance, H=H, x=x)


@_word
def truncated_power(x: Any, p: Any) -> sp.Expr:
    """x^p for x > 0, and 0 for x <= 0 whatever p is.

    >>> tl.truncated_power(t - 1, 0).subs(t, 1)
    0
    """
    return _function(TruncatedPower, x=x, p=p)


@_word
def tau_left(order: Any, m: Any, k: Any) -> sp.Expr:
    """The paper's τ^order_{1,2^m+k}(t), which is 2^(-m/2) times the left integral of H_{m,k}.

    >>> tl.tau_left(2, 0, 0).subs(t, 1).doit()
    1/4
    """
    return _function(kernels.TauLeft, t, order=order, m=m, k=k)


@_word
def tau_right(order: Any, m: Any, k: Any, end: Any) -> sp.Expr:
    """The paper's τ^order_{2,2^m+k}(t, end), which is 2^(-m/2) times the right integral of H_{m,k}.

    >>> tl.tau_right(2, 0, 0, 1).subs(t, 0).doit()
    -1/4
    """
    if sp.S(end).is_infinite:
        raise InputError(f"the end of tau_right must be finite; got {end}")
    return _function(kernels.TauRight, t, order=order, m=m, k=k, end=end)


@_word
def delta_kernel(order: Any, m: Any, k: Any, n: Any, l: Any) -> sp.Expr:
    """The paper's Δ^order_{2^m+k,2^n+l}(t): τ₁'s second difference over the knots of e_{n,l}, stopped at t.

    >>> tl.delta_kernel(2, 0, 0, 1, 0).subs(t, 1).doit()
    1/16
    """
    return _function(kernels.DeltaKernel, t, order=order, m=m, k=k, n=n, l=l)


@_word
def moment_kernel(n: Any, l: Any, m: Any, k: Any) -> sp.Expr:
    """The paper's D_{2^n+l,2^m+k} (Remark 5.3), from which the coefficients of ∫ s dg(s) are built.

    >>> tl.moment_kernel(0, 0, 0, 0).doit()
    1/2
    """
    return _function(kernels.MomentKernel, n=n, l=l, m=m, k=k)


@_word
def level_sum_constant(alpha: Any) -> sp.Expr:
    """c₁(alpha) of Proposition 3.2, in closed form: 5 · 2^(alpha - 1) / Γ(2 - alpha), for 0 < alpha < 1.

    >>> tl.level_sum_constant("1/2").doit()
    5*sqrt(2)/sqrt(pi)
    """
    return _function(kernels.LevelSumConstant, alpha=alpha)


@_word
def at(f: Any, point: Any, *, var: Any = None) -> sp.Expr:
    """f with ``point`` in place of t, or of ``var``.

    >>> tl.at(tl.takagi("1/2"), 1 - t)
    at(takagi(1/2), 1 - t)
    """
    return substituted(f, {_variable(var): point})
