"""SymPy's functions as the product knows them. A new one is one declaration here.

Inside the product these stand in place of SymPy's classes, which evaluate themselves from rounded numbers.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, ClassVar

import sympy as sp
from sympy.codegen import cfunctions

from tl_exact.limits import MAX_ORDER
from tl_exact.symbolic.nodes.base import NODE_OF, Branch, Branching, Inert, Kernel, declared, unevaluated
from tl_exact.symbolic.nodes.binders import Derivative as Derivative
from tl_exact.symbolic.nodes.binders import Integral as Integral
from tl_exact.symbolic.nodes.binders import Limit as Limit
from tl_exact.symbolic.nodes.binders import Product as Product
from tl_exact.symbolic.nodes.binders import Sum as Sum
from tl_exact.symbolic.nodes.conditions import Piecewise as Piecewise
from tl_exact.symbolic.nodes.conditions import relation
from tl_exact.symbolic.nodes.powers import power
from tl_exact.symbolic.signs import NONNEGATIVE, POSITIVE, Signs, signs_of

ZERO, HALF, ONE = sp.S.Zero, sp.S.Half, sp.S.One

TYPED: dict[str, Any] = {}  # the functions that the reader knows, by name
SPELLINGS: dict[str, str] = {}

_SMALL = 100


class Function(Inert):
    parameters: ClassVar[str] = "x"  # "?" marks one that may be left out
    arb: ClassVar[str | None] = None  # the method of a ball, the last argument, that computes it
    # Quantities that are on the closed negative axis when a complex ball is on a branch cut.
    cut: ClassVar[Callable[..., list[Any]]] = staticmethod(lambda *_: [])
    # Whether SymPy gives its value at these arguments at once, from a table or by exact arithmetic.
    tabulated: ClassVar[Callable[..., bool]] = staticmethod(lambda *args: all(map(_is_small, args)))
    # The first argument is an order, which is limited in size.
    has_order: ClassVar[bool] = False

    def simplest(self) -> sp.Expr:
        if not type(self).tabulated(*self.args) or self.domain() is sp.false:
            return self
        value = _from_table(self)
        return self if value is None else value


def _is_small(x: sp.Expr) -> bool:
    return bool(x.is_Rational and max(abs(x.p), x.q) <= _SMALL)


def _are_rational(*args: sp.Expr) -> bool:
    return all(x.is_Rational for x in args)


def _is_small_monomial(x: sp.Expr) -> bool:
    pairs = [factor.as_base_exp() for factor in sp.Mul.make_args(x)]
    return all((_is_small(base) or base.is_NumberSymbol) and _is_small(p) for base, p in pairs)


def _is_simple_angle(x: sp.Expr) -> bool:
    turns, rest = x.as_coeff_Mul()
    return bool(x == 0 or (rest is sp.pi and turns.is_Rational and turns.q <= 12))


def _never(*_: sp.Expr) -> bool:
    return False


@lru_cache(maxsize=20_000)
def _from_table(node: Function) -> sp.Expr | None:
    value = node.ordinary(*node.args)
    heads = {type(part) for part in value.atoms(sp.Function)}
    if value.has(sp.zoo, sp.nan, sp.oo, -sp.oo, sp.I) or not heads <= {node.ordinary, sp.exp, sp.log}:
        return None

    def inert(part: sp.Basic) -> sp.Basic:
        args = [inert(arg) for arg in part.args]
        return unevaluated(NODE_OF.get(type(part), type(part)), args) if args else part

    return inert(value)


def declare(ordinary: Any, parameters: str = "x", *, spelt: str | None = "", **facts: Any) -> Any:
    """``spelt`` lists its other names, or is None if it cannot be typed. Other facts are as in ``Node``,
    as functions of its arguments; ``slope`` is in the last of them.
    """
    name, members = (
        ordinary.__name__,
        {"ordinary": ordinary, "parameters": parameters, "__module__": __name__},
    )
    kinds = [kind for fact, kind in (("definition", Kernel), ("branch", Branching)) if fact in facts]
    for fact, given in facts.items():
        if fact == "slope":
            members[fact] = lambda self, i, f=given: f(*self.args) if i == len(self.args) - 1 else None
        elif fact in ("domain", "signs", "sign_like", "definition", "branch"):
            members[fact] = lambda self, f=given: f(*self.args)
        else:
            members[fact] = staticmethod(given) if fact in ("cut", "tabulated") else given
    if "definition" in facts and "domain" not in facts:
        members["is_total"] = lambda self: False
    kind = declared(type(name, (*kinds, Function), {"smooth": "arb" in facts, **members}))
    if spelt is not None:
        TYPED[name] = kind
        SPELLINGS.update(dict.fromkeys(spelt.split(), name))
    return kind


# Jumps and kinks.


class Stair(Function):
    tabulated = staticmethod(_are_rational)

    def floor_form(self) -> tuple[sp.Expr, int, sp.Expr]:
        """(offset, factor, y) such that this is offset + factor · floor(y)."""
        x = self.args[0]
        return {floor: (ZERO, 1, x), ceiling: (ZERO, -1, -x), frac: (x, -1, x)}[type(self)]


@declared
class floor(Stair):
    ordinary = sp.floor


@declared
class ceiling(Stair):
    ordinary = sp.ceiling


@declared
class frac(Stair):
    ordinary = sp.frac


class Extreme(Branching, Function):
    side: ClassVar[int]

    def __new__(cls, *given: Any) -> Any:
        args = {inner for x in map(sp.S, given) for inner in (x.args if type(x) is cls else (x,))}
        if sp.nan in args:
            return sp.nan
        numbers = sorted((x for x in args if x.is_Rational), reverse=cls.side > 0)
        kept = sorted(args - set(numbers[1:]), key=sp.default_sort_key)
        return sp.Expr.__new__(cls, *kept) if len(kept) > 1 else kept[0]

    def branch(self) -> Branch:
        first, second = (type(self)(x, *self.args[2:]) for x in self.args[:2])
        outcomes = (second, first, first) if self.side > 0 else (first, first, second)
        return Branch(self.args[0] - self.args[1], outcomes)

    def signs(self) -> Signs:
        each = [[self.side * sign for sign in signs_of(x)] for x in self.args]
        return frozenset(self.side * s for s in range(max(map(min, each)), max(map(max, each)) + 1))


@declared
class Max(Extreme):
    ordinary, side = sp.Max, 1


@declared
class Min(Extreme):
    ordinary, side = sp.Min, -1


TYPED |= {"floor": floor, "ceiling": ceiling, "frac": frac}
SPELLINGS["ceil"] = "ceiling"

Abs = declare(
    sp.Abs,
    branch=lambda x: Branch(x, (-x, ZERO, x)),
    signs=lambda x: frozenset(map(abs, signs_of(x))),
    tabulated=_are_rational,
)
sign = declare(
    sp.sign,
    spelt="sgn",
    branch=lambda x: Branch(x, (-ONE, ZERO, ONE)),
    signs=signs_of,
    tabulated=_are_rational,
)
Heaviside = declare(
    sp.Heaviside, "x at_zero?", branch=lambda x, at: Branch(x, (ZERO, at, ONE)), tabulated=_are_rational
)
Mod = declare(sp.Mod, "x y", spelt=None, definition=lambda x, y: x - y * floor(x * power(y, -1)))


# Smooth functions. Each jumps, kinks or has a pole only where a comparison in its domain is an equality.


def _positive(*args: sp.Expr) -> sp.Basic:
    return relation(args[-1], ">")


def _nonzero(x: sp.Expr) -> sp.Basic:
    return relation(x, "!=")


def is_whole(x: sp.Expr) -> sp.Basic:
    def by_shape(y: sp.Expr) -> bool:
        if y.is_Add or y.is_Mul:
            return all(map(by_shape, y.args))
        return isinstance(y, floor | ceiling) or bool(y.is_Atom and y.is_integer)

    return sp.true if by_shape(x) else relation(frac(x), "==")


def off_poles(x: sp.Expr) -> sp.Basic:
    """x is none of 0, -1, -2, ..."""
    return sp.true if signs_of(x) == POSITIVE else _nonzero(frac(Min(x, HALF)))


def _from_minus_one_to_one(x: sp.Expr, operator: str = ">=") -> sp.Basic:
    return relation(1 - x, operator) & relation(1 + x, operator)


def _last(*args: Any) -> list[Any]:
    return [args[-1]]


def _unless_whole(order: Any, x: Any) -> list[Any]:
    return [] if getattr(order, "q", 0) == 1 else [x]


def _same(x: sp.Expr) -> sp.Expr:
    return x


def _always_positive(*_: sp.Expr) -> Signs:
    return POSITIVE


_POSITIVE_AXIS: dict[str, Any] = {"domain": _positive, "cut": _last}
_ARC: dict[str, Any] = {"cut": lambda x: [1 - x, 1 + x], "tabulated": _is_small_monomial}
_INCREASING: dict[str, Any] = {"sign_like": _same, "signs": signs_of}

exp: Any = declare(
    sp.exp,
    arb="exp",
    slope=lambda x: exp(x),
    signs=_always_positive,
    tabulated=lambda x: x in (ZERO, ONE),
    _eval_power=lambda self, count: exp(count * self.args[0]) if count.is_Integer else None,
)
log = declare(
    sp.log,
    "x base?",
    spelt="ln",
    arb="log",
    slope=lambda x: power(x, -1),
    sign_like=lambda x: x - 1,
    signs=lambda x: signs_of(x - 1),
    tabulated=_is_small_monomial,
    **_POSITIVE_AXIS,
)
sin = declare(sp.sin, arb="sin", slope=lambda x: cos(x), tabulated=_is_simple_angle)
cos: Any = declare(sp.cos, arb="cos", slope=lambda x: -sin(x), tabulated=_is_simple_angle)
tan = declare(
    sp.tan,
    arb="tan",
    domain=lambda x: _nonzero(cos(x)),
    slope=lambda x: power(cos(x), -2),
    sign_like=lambda x: sin(x) * cos(x),
    tabulated=_is_simple_angle,
)
sinh = declare(sp.sinh, arb="sinh", slope=lambda x: cosh(x), **_INCREASING)
cosh: Any = declare(sp.cosh, arb="cosh", slope=lambda x: sinh(x), signs=_always_positive)
tanh = declare(sp.tanh, arb="tanh", slope=lambda x: cosh(x) ** -2, **_INCREASING)
asin = declare(
    sp.asin,
    spelt="arcsin",
    arb="asin",
    domain=_from_minus_one_to_one,
    slope=lambda x: power(1 - x**2, -HALF),
    **_ARC | _INCREASING,
)
acos = declare(
    sp.acos,
    spelt="arccos",
    arb="acos",
    domain=_from_minus_one_to_one,
    slope=lambda x: -power(1 - x**2, -HALF),
    signs=lambda x: NONNEGATIVE,
    sign_like=lambda x: 1 - x,
    **_ARC,
)
atan = declare(
    sp.atan,
    spelt="arctan",
    arb="atan",
    slope=lambda x: 1 / (1 + x**2),
    cut=lambda x: [1 + x * x],
    tabulated=_is_small_monomial,
    **_INCREASING,
)
asinh = declare(
    sp.asinh,
    spelt="arcsinh",
    arb="asinh",
    slope=lambda x: power(1 + x**2, -HALF),
    cut=lambda x: [1 + x * x],
    tabulated=_never,
    **_INCREASING,
)
acosh = declare(
    sp.acosh,
    spelt="arccosh",
    arb="acosh",
    domain=lambda x: relation(x, ">=", 1),
    slope=lambda x: power(x**2 - 1, -HALF),
    cut=lambda x: [x - 1],
    sign_like=lambda x: x - 1,
    tabulated=_never,
)
atanh = declare(
    sp.atanh,
    spelt="arctanh",
    arb="atanh",
    domain=lambda x: _from_minus_one_to_one(x, ">"),
    slope=lambda x: power(1 - x**2, -1),
    cut=_ARC["cut"],
    tabulated=_never,
    **_INCREASING,
)
sinc = declare(sp.sinc, arb="sinc", slope=lambda x: -x * hyper([], [5 * HALF], -(x**2) / 4) / 3)

erf = declare(sp.erf, arb="erf", slope=lambda x: 2 * exp(-(x**2)) / sp.sqrt(sp.pi), **_INCREASING)
erfc = declare(
    sp.erfc, arb="erfc", slope=lambda x: -2 * exp(-(x**2)) / sp.sqrt(sp.pi), signs=_always_positive
)
erfi = declare(sp.erfi, arb="erfi", slope=lambda x: 2 * exp(x**2) / sp.sqrt(sp.pi), **_INCREASING)
Si = declare(sp.Si, arb="si", slope=lambda x: sinc(x), **_INCREASING)
Shi = declare(sp.Shi, spelt=None, arb="shi", slope=lambda x: hyper([], [3 * HALF], x**2 / 4), **_INCREASING)
Ci = declare(sp.Ci, arb="ci", slope=lambda x: cos(x) * power(x, -1), **_POSITIVE_AXIS)
Ei = declare(
    sp.Ei,
    arb="ei",
    domain=_nonzero,
    slope=lambda x: exp(x) * power(x, -1),
    cut=lambda x: [x if x.real > 0 else -x],
)
fresnels = declare(sp.fresnels, arb="fresnel_s", slope=lambda x: sin(sp.pi * x**2 / 2))
fresnelc = declare(sp.fresnelc, arb="fresnel_c", slope=lambda x: cos(sp.pi * x**2 / 2))
airyai = declare(sp.airyai, arb="airy_ai", slope=lambda x: airyaiprime(x), tabulated=_never)
airybi = declare(sp.airybi, arb="airy_bi", slope=lambda x: airybiprime(x), tabulated=_never)
airyaiprime: Any = declare(
    sp.airyaiprime, spelt=None, arb=None, slope=lambda x: x * airyai(x), tabulated=_never
)
airybiprime: Any = declare(
    sp.airybiprime, spelt=None, arb=None, slope=lambda x: x * airybi(x), tabulated=_never
)

gamma: Any = declare(
    sp.gamma,
    arb="gamma",
    domain=off_poles,
    slope=lambda x: gamma(x) * polygamma(0, x),
    signs=lambda x: POSITIVE if signs_of(x) == POSITIVE else frozenset({-1, 1}),
    tabulated=lambda x: x.is_Rational and abs(x) <= MAX_ORDER,
    _eval_power=lambda self, p: ZERO if p.is_Integer and p < 0 and self.domain() is sp.false else None,  # 1/Γ
)
loggamma = declare(
    sp.loggamma, arb="lgamma", slope=lambda x: polygamma(0, x), tabulated=_never, **_POSITIVE_AXIS
)
polygamma: Any = declare(
    sp.polygamma,
    "n x",
    arb="polygamma",
    domain=lambda n, x: is_whole(n) & relation(n, ">=") & off_poles(x),
    slope=lambda n, x: polygamma(n + 1, x),
    tabulated=lambda n, x: _is_small(n) and _is_small(x) and x > 0,
    has_order=True,
)
lowergamma = declare(
    sp.lowergamma,
    "s x",
    arb="gamma_lower",
    domain=lambda s, x: off_poles(s) & (_positive(x) | (_positive(s) & (relation(x, "==") | is_whole(s)))),
    slope=lambda s, x: power(x, s - 1) * exp(-x),
    cut=_unless_whole,
    has_order=True,
)
uppergamma = declare(
    sp.uppergamma,
    "s x",
    arb="gamma_upper",
    domain=lambda s, x: _positive(x) | (_positive(s) & (relation(x, "==") | is_whole(s))),
    slope=lambda s, x: -power(x, s - 1) * exp(-x),
    cut=lambda s, x: _unless_whole(s, x) if s > 0 else [x],
    has_order=True,
)
expint: Any = declare(
    sp.expint,
    "nu x",
    arb="expint",
    domain=lambda s, x: _positive(x) | (relation(x, "==") & _positive(s - 1)) | (_nonzero(x) & ~off_poles(s)),
    slope=lambda s, x: -expint(s - 1, x),
    cut=lambda s, x: _unless_whole(s, x) if s <= 0 else [x],
    tabulated=_never,
    has_order=True,
)
zeta: Any = declare(
    sp.zeta,
    "s",
    arb="zeta",
    domain=lambda s, a=ONE: _nonzero(s - 1) & _positive(a),
    slope=lambda s, a=None: None if a is None else -s * zeta(s + 1, a),
    cut=lambda s, a=None: [] if a is None else [a],
    has_order=True,
)
dirichlet_eta = declare(sp.dirichlet_eta, "s", arb="dirichlet_eta", has_order=True)


def _bessel(ordinary: Any, arb: str, below: int, above: int, first_kind: bool) -> Any:
    def domain(order: sp.Expr, x: sp.Expr) -> sp.Basic:
        at_zero = relation(x, "==") & _positive(order)
        return _positive(x) | is_whole(order) | at_zero if first_kind else _positive(x)

    def slope(order: sp.Expr, x: sp.Expr) -> sp.Expr:
        return (below * kind(order - 1, x) + above * kind(order + 1, x)) / 2

    cut = _unless_whole if first_kind else _last
    facts: dict[str, Any] = {
        "domain": domain,
        "slope": slope,
        "cut": cut,
        "tabulated": lambda n, x: x == 0 and _is_small(n),
    }
    kind = declare(ordinary, "nu x", arb=arb, has_order=True, **facts)
    return kind


besselj = _bessel(sp.besselj, "bessel_j", 1, -1, first_kind=True)
besseli = _bessel(sp.besseli, "bessel_i", 1, 1, first_kind=True)
bessely = _bessel(sp.bessely, "bessel_y", 1, -1, first_kind=False)
besselk = _bessel(sp.besselk, "bessel_k", -1, -1, first_kind=False)


@declared
class hyper(Function):
    """Its parameters stay as typed: equal ones cannot be cancelled if the series ends."""

    ordinary, parameters, smooth = sp.hyper, "a b z", True
    tabulated = staticmethod(_never)

    def __new__(cls, upper: Sequence[Any], lower: Sequence[Any], z: Any) -> Any:
        return super().__new__(cls, sp.Tuple(*upper), sp.Tuple(*lower), z)

    def domain(self) -> sp.Basic:
        upper, lower, z = self.args
        ends = [~off_poles(a) for a in upper]
        finite = [
            sp.Or(off_poles(b), *(end & relation(a, ">=", b) for a, end in zip(upper, ends, strict=True)))
            for b in lower
        ]
        if len(upper) == len(lower) + 1:
            converges = relation(z, "<", 1) | (relation(z, "==", 1) & relation(sum(lower), ">", sum(upper)))
        else:
            converges = sp.true if len(upper) <= len(lower) else relation(z, "==")
        return sp.And(*finite, sp.Or(converges, *ends))

    def slope(self, position: int) -> sp.Expr | None:
        upper, lower, z = self.args
        if position < 2 or any(off_poles(b) is sp.false for b in lower):
            return None
        if 0 in upper:
            return ZERO
        return sp.Mul(*upper) / sp.Mul(*lower) * hyper([a + 1 for a in upper], [b + 1 for b in lower], z)


TYPED["hyper"] = hyper

# Functions that are formulas in those above.

factorial = declare(
    sp.factorial,
    "n",
    definition=lambda n: gamma(n + 1),
    domain=lambda n: off_poles(n + 1),
    signs=lambda n: signs_of(gamma(n + 1)),
    tabulated=lambda n: n.is_Rational and abs(n) <= MAX_ORDER,
)
beta = declare(
    sp.beta,
    "a b",
    spelt="B",
    definition=lambda a, b: unevaluated(sp.Mul, (gamma(a), gamma(b), 1 / gamma(a + b))),
    domain=lambda a, b: off_poles(a) & off_poles(b),
)


def _binomial(n: sp.Expr, k: sp.Expr) -> sp.Expr:
    def by_gammas(top: sp.Expr) -> sp.Expr:
        return gamma(top + 1) / gamma(k + 1) / gamma(top - k + 1)

    if k.is_Integer and k <= _SMALL:
        return sp.Mul(*((n - j) / (j + 1) for j in range(k))) if k >= 0 else ZERO
    negative = Piecewise((power(-ONE, k) * by_gammas(k - n - 1), relation(k, ">=")), (ZERO, True))
    return Piecewise((by_gammas(n), off_poles(n + 1)), (negative, is_whole(k)))


binomial = declare(
    sp.binomial,
    "n k",
    spelt="binom comb",
    definition=_binomial,
    domain=lambda n, k: off_poles(n + 1) | is_whole(k),
    tabulated=lambda n, k: k.is_Integer and 0 <= k <= MAX_ORDER and n.is_Rational and abs(n.p) + n.q < 2**64,
)


def _rising(x: sp.Expr, k: sp.Expr) -> sp.Expr:
    if k.is_Integer and 0 <= k <= _SMALL:
        return sp.Mul(*(x + j for j in range(k)))
    reflected = power(-ONE, k) * gamma(1 - x) / gamma(1 - x - k)
    return Piecewise((gamma(x + k) / gamma(x), off_poles(x + k)), (reflected, is_whole(k)))


RisingFactorial = rf = declare(
    sp.RisingFactorial,
    "x k",
    spelt="rf pochhammer",
    definition=_rising,
    domain=lambda x, k: off_poles(x + k) | (is_whole(k) & ~off_poles(x)),
    tabulated=lambda x, k: k.is_Integer and 0 <= k <= _SMALL and _is_small(x),
)
digamma = declare(sp.digamma, spelt=None, definition=lambda x: polygamma(0, x))
cot = declare(sp.cot, spelt=None, definition=lambda x: cos(x) * power(sin(x), -1), tabulated=_never)
sec = declare(sp.sec, spelt=None, definition=lambda x: power(cos(x), -1), tabulated=_never)
csc = declare(sp.csc, spelt=None, definition=lambda x: power(sin(x), -1), tabulated=_never)
coth = declare(sp.coth, definition=lambda x: power(tanh(x), -1), domain=_nonzero)
sech = declare(sp.sech, definition=lambda x: 1 / cosh(x), domain=lambda x: sp.true)
csch = declare(sp.csch, definition=lambda x: power(sinh(x), -1), domain=_nonzero)
expm1 = declare(cfunctions.expm1, spelt=None, definition=lambda x: exp(x) - 1, tabulated=_never)
log1p = declare(cfunctions.log1p, spelt=None, definition=lambda x: log(1 + x), tabulated=_never)
