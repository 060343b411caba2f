"""The declared functions on real balls and, for quadrature, on complex ones."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import sympy as sp
from flint import acb, arb, ctx, fmpz

from tl_exact.errors import LimitError, NoValueError, UndecidedError
from tl_exact.precise import values
from tl_exact.precise.arithmetic import settled, truth
from tl_exact.precise.bessel import second_kind
from tl_exact.precise.mittag_leffler import FRUGAL_WORK, mittag_leffler, prabhakar
from tl_exact.precise.precision import exact_rational
from tl_exact.precise.scope import Policy, Scope, evaluates
from tl_exact.precise.values import ONE, ZERO, AmbiguousError, Value, is_exact, is_whole
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.branches import defined, domain_of
from tl_exact.symbolic.conversion import Undeclared, held
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.arbitrary import Arbitrary
from tl_exact.symbolic.nodes.base import DECLARED, Word
from tl_exact.symbolic.nodes.special import MittagLeffler, Prabhakar

_MOST_TERMS = 5000


class Special(NamedTuple):
    """A smooth function of its last argument, the others being real parameters."""

    apply: Callable[..., Any]
    arguments: tuple[sp.Expr, ...]
    cut: Callable[..., list[Any]] = lambda *_: []
    cost: Callable[..., int] = lambda *_: 15  # in steps

    def is_analytic(self, *arguments: Any) -> bool:
        """Whether a complex ball avoids the branch cuts. Poles need no test, as they give NaN."""
        return all(z.real > 0 or z.imag != 0 for z in self.cut(*arguments))


def _through_complex(compute: Callable[..., acb]) -> Callable[..., Any]:
    """For a function that is real on its domain, and that Arb has only on complex balls."""

    def apply(*args: Any) -> Any:
        value = compute(*map(acb, args))
        return value.real if isinstance(args[-1], arb) else value

    return apply


def _by_method(name: str, *args: Any) -> Any:
    *parameters, z = args
    value = getattr(z, name)(*parameters) if hasattr(z, name) else arb.nan()
    if isinstance(z, arb) and not value.is_finite():
        return getattr(acb(z), name)(*parameters).real
    return value


def _second_kind(sign: int, order: Value, z: Any) -> Any:
    if isinstance(z, acb):
        return second_kind(sign, order, z)
    return _by_method("bessel_k" if sign > 0 else "bessel_y", order, z)


def _ends(upper: list[Value]) -> list[int]:
    return [-int(a) for a in upper if is_whole(a) and a <= 0]


def _hypergeometric(node: sp.Expr) -> Special:
    tops, bottoms = map(len, node.args[:2])

    def apply(*args: Any) -> Any:
        upper, lower, z = list(args[:tops]), list(args[tops:-1]), args[-1]
        if ends := _ends(upper):
            if min(ends) > _MOST_TERMS:
                raise LimitError(f"a hypergeometric polynomial is limited to degree {_MOST_TERMS}")
            value = type(z)(1)
            for k in reversed(range(min(ends))):
                value = 1 + value * z * math.prod(a + k for a in upper) / math.prod(
                    b + k for b in (*lower, ONE)
                )
            return value
        if (tops, bottoms) != (2, 1):
            return z.hypgeom(upper, lower)
        a, b, c = args[:3]
        # Arb must be told which differences are whole numbers; it cannot see that in balls.
        whole = {"ab": a - b, "ac": a - c, "bc": b - c, "abc": a + b - c}
        return z.hypgeom_2f1(a, b, c, **{flag: is_whole(x) for flag, x in whole.items()})

    def cut(*args: Any) -> list[Any]:
        return [] if tops <= bottoms or _ends(list(args[:tops])) else [1 - args[-1]]

    def cost(*args: Any) -> int:
        """Large parameters call for as many terms, and for as many more bits where the terms cancel."""
        size = int(min(max((float(abs(arb(a))) for a in args[:-1]), default=0), 1e15))
        return 15 + size + size**2 // 500

    return Special(apply, (*node.args[0], *node.args[1], node.args[2]), cut, cost)


# Those that are more than one method of a ball.
_PROGRAMS: dict[type, Callable[..., Any]] = {
    fn.zeta: lambda s, *a: type(a[0])(s).zeta(*a) if a else s.zeta(),
    fn.polygamma: _through_complex(lambda n, z: z.polygamma(n)),
    fn.besselk: partial(_second_kind, 1),
    fn.bessely: partial(_second_kind, -1),
    # Arb's Ei jumps across the negative axis, where the real function is -E_1(-x).
    fn.Ei: lambda z: z.ei() if z.real > 0 else -(-z).expint(1) if z.real < 0 else type(z)(arb.nan()),
    fn.airyaiprime: lambda z: z.airy_ai(derivative=1),
    fn.airybiprime: lambda z: z.airy_bi(derivative=1),
}
_SERIES: dict[type, Callable[..., Any]] = {MittagLeffler: mittag_leffler, Prabhakar: prabhakar}
_SLOWER_WITH_ORDER = (fn.polygamma, fn.lowergamma, fn.uppergamma, fn.expint, fn.besselk, fn.bessely)
ELEMENTARY = {fn.exp, fn.log, fn.sin, fn.cos, fn.tan, fn.atan, fn.sinh, fn.cosh, fn.tanh}


def _series_cost(a: Value, *others: Any) -> int:
    """The terms of a series with 1/Γ(ak) in it; far out, an expansion takes its place."""
    growth = 2 ** min(values.log2_size(others[-1].abs_upper()) / max(float(a), 1e-9), math.log2(ctx.prec))
    return 20 + int(min((ctx.prec / 16 + growth) / max(float(a), 1e-9), 2000))


def special_of(node: sp.Expr, policy: Policy, uses: int = 1) -> Special | None:
    """One that has many ``uses`` can afford a longer series, whose coefficients are kept."""
    kind: Any = type(node)
    if kind in _SERIES:
        series = partial(_SERIES[kind], work=FRUGAL_WORK * uses) if policy.frugal else _SERIES[kind]
        return Special(series, node.args, cost=_series_cost)
    if kind is fn.hyper:
        return _hypergeometric(node)
    if kind in _PROGRAMS or getattr(kind, "arb", None):
        special = Special(_PROGRAMS.get(kind) or partial(_by_method, kind.arb), node.args, kind.cut)
        if kind in _SLOWER_WITH_ORDER:
            return special._replace(cost=lambda order, z: 15 + int(min(abs(float(arb(order))), 1e15)) // 2)
        return special._replace(cost=lambda *_: 2) if kind in ELEMENTARY else special
    return None


@evaluates(*_SERIES, *(kind for kind in DECLARED if issubclass(kind, fn.Function) and kind.smooth))
def function_value(node: sp.Expr, scope: Scope) -> Value:
    special = special_of(node, scope.policy)
    assert special is not None
    args = [scope.value(arg) for arg in special.arguments]
    if isinstance(node, Word):
        scope.check_ranges(node)
    elif not (holds := truth(domain_of(node), scope)):
        if holds is None:
            raise AmbiguousError
        raise NoValueError(f"{_written(node, args)} is infinite or not real")
    scope.policy.steps.spend(special.cost(*args[:-1], arb(args[-1])))
    result = settled(special.apply(*args[:-1], arb(args[-1])))
    return ONE if result == 1 else result


def _written(node: sp.Expr, args: list[Value]) -> str:
    parts = list(map(values.shown, args))
    if isinstance(node, fn.hyper):
        tops = len(node.args[0])
        parts = [*(f"[{', '.join(group)}]" for group in (parts[:tops], parts[tops:-1])), parts[-1]]
    return f"{type(node).__name__}({', '.join(parts)})"


@evaluates(fn.sin, fn.cos, fn.tan)
def _trigonometric(expr: sp.Expr, scope: Scope) -> Value:
    """Multiples of pi are reduced exactly, so that sin(pi*t) is zero at t = 1."""
    factors = sp.Mul.make_args(expr.args[0])
    if sp.pi not in factors:
        return function_value(expr, scope)
    turns = math.prod((scope.value(factor) for factor in factors if factor is not sp.pi), start=ONE)
    pair = arb.sin_cos_pi_fmpq(turns) if is_exact(turns) else turns.sin_cos_pi()
    sine, cosine = (exact_rational(x) if x.is_exact() else x for x in pair)
    if isinstance(expr, fn.tan):
        return sine * values.integer_power(cosine, -1)
    return sine if isinstance(expr, fn.sin) else cosine


@evaluates(fn.gamma)
def _gamma(expr: sp.Expr, scope: Scope) -> Value:
    return values.gamma(scope.value(expr.args[0]))


@evaluates(fn.binomial)
def _binomial(expr: sp.Expr, scope: Scope) -> Value:
    """Exact where that is cheap."""
    n, k = map(scope.value, expr.args)
    if is_whole(k) and k <= 1000:
        scope.policy.steps.spend(max(int(k), 0) // 2)
        return values.rising(n - k + 1, int(k)) / fmpz.fac_ui(int(k)) if k >= 0 else ZERO
    return scope.value(defined(expr))


@evaluates(Arbitrary)
def _arbitrary(node: Arbitrary, scope: Scope) -> Value:
    raise UndecidedError(f"{node.name} is an arbitrary function, so tl-exact cannot evaluate {brief(node)}")


@evaluates(Undeclared)
def _estimated(node: Undeclared, scope: Scope) -> Value:
    """One of SymPy's other functions: its value there, trusted as far as two precisions agree."""
    kind, arguments = node.args[0].kind, node.args[1:]
    if not str(kind.__module__).startswith("sympy.") or not all(isinstance(a, sp.Expr) for a in arguments):
        raise UndecidedError(f"{kind.__name__} is not declared, so tl-exact cannot evaluate {brief(node)}")
    scope.policy.estimate(f"the function {kind.__name__}")

    def at(bits: int) -> arb:
        args = [scope.refined(arg, bits) for arg in arguments]
        if not all(is_exact(x) or x.rel_accuracy_bits() > bits // 2 for x in args):
            raise AmbiguousError
        points = [values.rational(x if is_exact(x) else exact_rational(x)) for x in args]
        result = kind(*(x if x.is_Integer else sp.Float(x, precision=bits) for x in points))
        result = result.evalf(bits * 3 // 10)
        if not (result.is_Float or result.is_Rational):
            raise UndecidedError(f"SymPy gives no real value for {brief(node)}")
        return arb(scope.value(held(result)))

    rough, fine = at(ctx.prec), at(2 * ctx.prec)
    return fine + values.within(rough - fine) + values.within(fine * values.tolerance())
