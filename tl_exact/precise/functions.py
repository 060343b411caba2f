"""The special functions, on real balls and, for quadrature, on complex ones. A new one is a line here."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import sympy as sp
from flint import acb, arb, ctx, fmpq, fmpz

from tl_exact.errors import NoValueError, UndecidedError
from tl_exact.precise import values
from tl_exact.precise.arithmetic import settled
from tl_exact.precise.mittag_leffler import FRUGAL_WORK, mittag_leffler
from tl_exact.precise.precision import exact_rational
from tl_exact.precise.scope import Policy, Scope, evaluates
from tl_exact.precise.values import AmbiguousError, Value, is_exact, is_whole
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.nodes.base import Word
from tl_exact.symbolic.nodes.special import MittagLeffler


@dataclass(frozen=True)
class Special:
    """A function of its last argument z, the others being real parameters.

    ``off_cuts`` says that a complex ball avoids the branch cuts; poles need no test, as they give NaN.
    ``outside`` says that a real argument is certainly out of the function's real domain.
    """

    apply: Callable[..., Any]
    off_cuts: Callable[..., bool] = lambda *_: True
    outside: Callable[..., bool] = lambda *_: False


def _method(name: str, **tests: Callable[..., bool]) -> Special:
    return Special(lambda *args: getattr(args[-1], name)(*args[:-1]), **tests)


def _off_negative_axis(*args: Any) -> bool:
    return bool(args[-1].real > 0 or args[-1].imag != 0)


def _off_real_tails(z: acb) -> bool:
    return bool(abs(z.real) < 1 or z.imag != 0)


def _off_imaginary_tails(z: acb) -> bool:
    return bool(abs(z.imag) < 1 or z.real != 0)


def _not_positive(*args: Value) -> bool:
    return bool(args[-1] <= 0)


def _at_gamma_pole(*args: Value) -> bool:
    return is_whole(args[-1]) and bool(args[-1] <= 0)


def _at_zero(z: Value) -> bool:
    return bool(z == 0)


def _through_complex(compute: Callable[..., acb]) -> Callable[..., Any]:
    """For a function known to be real on the real arguments that reach it."""

    def apply(*args: Any) -> Any:
        value = compute(*map(acb, args))
        return value.real if isinstance(args[-1], arb) else value

    return apply


def _bessel(name: str) -> Special:
    return _method(
        name,
        off_cuts=lambda order, z: is_whole(order) or _off_negative_axis(z),
        outside=lambda order, z: is_exact(order) and not is_whole(order) and bool(z < 0 or z == 0 > order),
    )


_POSITIVE_AXIS: dict[str, Any] = {"off_cuts": _off_negative_axis, "outside": _not_positive}
_MEROMORPHIC = {sp.exp: "exp", sp.sin: "sin", sp.cos: "cos", sp.tan: "tan", sp.sec: "sec", sp.sinh: "sinh"}
_MEROMORPHIC |= {sp.cosh: "cosh", sp.tanh: "tanh", sp.sech: "sech", sp.erf: "erf", sp.erfc: "erfc"}
_MEROMORPHIC |= {sp.erfi: "erfi", sp.sinc: "sinc", sp.Si: "si", sp.Shi: "shi", sp.airyai: "airy_ai"}
_MEROMORPHIC |= {sp.airybi: "airy_bi", sp.fresnels: "fresnel_s", sp.fresnelc: "fresnel_c"}

SPECIAL: dict[Any, Special] = {head: _method(name) for head, name in _MEROMORPHIC.items()}
SPECIAL |= {head: _method(head.__name__, outside=_at_zero) for head in (sp.cot, sp.csc, sp.coth, sp.csch)}
SPECIAL |= {
    sp.log: _method("log", **_POSITIVE_AXIS),
    sp.asin: _method("asin", off_cuts=_off_real_tails, outside=lambda z: abs(z) > 1),
    sp.acos: _method("acos", off_cuts=_off_real_tails, outside=lambda z: abs(z) > 1),
    sp.atanh: _method("atanh", off_cuts=_off_real_tails, outside=lambda z: abs(z) >= 1),
    sp.acosh: _method("acosh", off_cuts=lambda z: _off_negative_axis(z - 1), outside=lambda z: z < 1),
    sp.atan: _method("atan", off_cuts=_off_imaginary_tails),
    sp.asinh: _method("asinh", off_cuts=_off_imaginary_tails),
    sp.gamma: _method("gamma", outside=_at_gamma_pole),
    sp.loggamma: _method("lgamma", **_POSITIVE_AXIS),
    sp.digamma: _method("digamma", outside=_at_gamma_pole),
    sp.factorial: Special(lambda z: (z + 1).gamma(), outside=lambda z: _at_gamma_pole(z + 1)),
    sp.polygamma: Special(
        _through_complex(lambda n, z: z.polygamma(n)),
        off_cuts=lambda n, z: is_whole(n) and n >= 0,
        outside=lambda n, z: _at_gamma_pole(z) or not (is_whole(n) and n >= 0),
    ),
    sp.dirichlet_eta: Special(_through_complex(lambda s: s.dirichlet_eta())),
    sp.Ei: _method("ei", off_cuts=_off_negative_axis, outside=_at_zero),
    sp.Ci: _method("ci", **_POSITIVE_AXIS),
    sp.expint: _method("expint", off_cuts=_off_negative_axis, outside=lambda s, z: z < 0),
    sp.lowergamma: _method("gamma_lower", off_cuts=_off_negative_axis, outside=lambda s, z: z < 0),
    sp.uppergamma: _method("gamma_upper", off_cuts=_off_negative_axis, outside=lambda s, z: z < 0),
    sp.besselj: _bessel("bessel_j"),
    sp.besseli: _bessel("bessel_i"),
    sp.bessely: _method("bessel_y", **_POSITIVE_AXIS),
    sp.besselk: _method("bessel_k", **_POSITIVE_AXIS),
    MittagLeffler: Special(mittag_leffler),
}


def _hypergeometric(tops: int) -> Special:
    def apply(*args: Any) -> Any:
        upper, lower, z = list(args[:tops]), list(args[tops:-1]), args[-1]
        if (len(upper), len(lower)) != (2, 1):
            return z.hypgeom(upper, lower)
        a, b, c = args[:3]
        # Arb must be told which differences are whole numbers; it cannot see that in balls.
        whole = {"ab": a - b, "ac": a - c, "bc": b - c, "abc": a + b - c}
        return z.hypgeom_2f1(a, b, c, **{flag: is_whole(x) for flag, x in whole.items()})

    def is_entire(*args: Any) -> bool:
        return 2 * tops < len(args)

    def outside(*args: Value) -> bool:
        if any(map(_at_gamma_pole, args[:tops])):
            return False
        return any(map(_at_gamma_pole, args[tops:-1])) or (not is_entire(*args) and args[-1] > 1)

    return Special(apply, lambda *args: is_entire(*args) or _off_negative_axis(1 - args[-1]), outside)


def special_of(expr: sp.Expr, policy: Policy) -> tuple[Special, tuple[sp.Expr, ...]] | None:
    """The function that ``expr`` applies, and its arguments."""
    if isinstance(expr, MittagLeffler) and policy.frugal:
        return Special(partial(mittag_leffler, work=FRUGAL_WORK)), expr.args
    if isinstance(expr, sp.hyper):
        return _hypergeometric(len(expr.ap)), (*expr.ap, *expr.bq, expr.argument)
    if isinstance(expr, sp.zeta) and len(expr.args) == 1:
        return _method("zeta", outside=lambda s: s == 1), expr.args
    if isinstance(expr, sp.zeta):
        return _HURWITZ, expr.args
    return (SPECIAL[expr.func], expr.args) if expr.func in SPECIAL else None


_HURWITZ = Special(lambda s, a: type(a)(s).zeta(a), lambda s, a: a.real > 0, lambda s, a: s == 1 or a <= 0)


@evaluates(sp.Function, MittagLeffler)
def _function(expr: sp.Expr, scope: Scope) -> Value:
    if isinstance(expr, Word):
        scope.check_ranges(expr)
    found = special_of(expr, scope.policy)
    if found is None:
        return _estimated(expr, scope)
    special, args = found[0], [scope.value(arg) for arg in found[1]]
    if special.outside(*args):
        raise NoValueError(f"{expr.func}({', '.join(map(values.shown, args))}) is infinite or not real")
    result = settled(special.apply(*args[:-1], arb(args[-1])))
    return values.ONE if result == 1 else result


@evaluates(sp.sin, sp.cos, sp.tan)
def _trigonometric(expr: sp.Expr, scope: Scope) -> Value:
    """Multiples of pi are reduced exactly, so that sin(pi*t) is zero at t = 1."""
    factors = sp.Mul.make_args(expr.args[0])
    if sp.pi not in factors:
        return _function(expr, scope)
    turns = values.ONE
    for factor in factors:
        turns = turns if factor is sp.pi else turns * scope.value(factor)
    pair = arb.sin_cos_pi_fmpq(turns) if is_exact(turns) else turns.sin_cos_pi()
    sine, cosine = (exact_rational(x) if x.is_exact() else x for x in pair)
    if isinstance(expr, sp.tan):
        return sine * values.integer_power(cosine, -1)
    return sine if isinstance(expr, sp.sin) else cosine


@evaluates(sp.gamma, sp.factorial)
def _gamma(expr: sp.Expr, scope: Scope) -> Value:
    return values.gamma(scope.value(expr.args[0]) + int(isinstance(expr, sp.factorial)))


@evaluates(sp.beta)
def _beta(expr: sp.beta, scope: Scope) -> Value:
    a, b = map(scope.value, expr.args)
    return settled(values.gamma(a) * values.gamma(b) * values.reciprocal_gamma(a + b))


@evaluates(sp.binomial)
def _binomial(expr: sp.binomial, scope: Scope) -> Value:
    n, k = map(scope.value, expr.args)
    if is_whole(k) and k <= 1000:
        return values.rising(n - k + 1, int(k)) / fmpz.fac_ui(int(k)) if k >= 0 else fmpq(0)
    return settled(values.gamma(n + 1) * values.reciprocal_gamma(k + 1) * values.reciprocal_gamma(n - k + 1))


def _estimated(expr: sp.Expr, scope: Scope) -> Value:
    """A function that Arb is not asked for here: SymPy's value, trusted as far as two precisions agree."""
    if isinstance(expr, sp.core.function.AppliedUndef) or not all(isinstance(a, sp.Expr) for a in expr.args):
        raise UndecidedError(f"tl-exact cannot evaluate {brief(expr)}")
    scope.policy.estimate(f"the function {expr.func}")

    def at(bits: int) -> arb:
        args = [scope.refined(arg, bits) for arg in expr.args]
        if not all(is_exact(x) or x.rel_accuracy_bits() > bits // 2 for x in args):
            raise AmbiguousError
        points = [values.rational(x if is_exact(x) else exact_rational(x)) for x in args]
        result = expr.func(*(x if x.is_Integer else sp.Float(x, precision=bits) for x in points))
        result = result.evalf(bits * 3 // 10)
        if not (result.is_Float or result.is_Rational):
            raise UndecidedError(f"SymPy gives no real value for {brief(expr)}")
        return arb(scope.value(result))

    rough, fine = at(ctx.prec), at(2 * ctx.prec)
    return fine + values.within(rough - fine) + values.within(fine * values.tolerance())
