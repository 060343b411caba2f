"""Random formulas, as text. The constants lie near zeros, poles and whole numbers, to mislead rounding."""

import re
from functools import cache
from random import Random

# In a shape, each letter in braces is filled at random:
#   x any formula   p a positive one   w one between -1 and 1   l a linear one   c a constant
#   r a simple number   q a positive one   o an order   n a small whole number   b a level and a position
ELEMENTARY = """
    exp({x}); sqrt({p}); log({p}); log2({p}); log10({p}); log({p}, {p}); Pow({p}, {r}); ({p})^({x})
    ({x})^{n}; ({p})^({r}); ({x})^(-{n}); sin({x}); cos({x}); tan({x}); cot({x}); sec({x}); csc({x})
    asin({w}); acos({w}); atan({x}); sinc({x}); sinh({x}); cosh({x}); tanh({x}); coth({x}); sech({x})
    csch({x}); asinh({x}); acosh(1 + {p}); atanh({w}); erf({x}); erfc({x}); gamma({x})
"""
SPECIAL = """
    loggamma({p}); factorial({x}); binomial({x}, {n}); binomial({x}, {r}); binomial({r}, {x}); beta({x}, {r})
    beta({p}, {p}); digamma({x}); polygamma({n}, {x}); lowergamma({q}, {x}); lowergamma({p}, {q})
    uppergamma({r}, {x}); erfi({x}); Si({x}); Ci({p}); Ei({x}); expint({r}, {p}); fresnels({x}); fresnelc({x})
    airyai({x}); airybi({x}); zeta({x}); dirichlet_eta({x}); besselj({n}, {x}); besselj({r}, {p})
    besseli({r}, {x}); bessely({r}, {p}); besselk({r}, {p}); besselj({x}, {q}); hyper([{r}], [{r}], {x})
    hyper([-{n}], [-{n}], {x}); hyper([{r}, {r}], [{r}], {w}); hyper([], [{r}], {x}); 1/gamma({x})
    mittag_leffler({o}, {r}, {w}); mittag_leffler({n}, {n}, {x}); fgn_covariance({o}, {x})
    level_sum_constant({o}); rf({x}, {n}); rf({p}, {r}); prabhakar({o}, {r}, {r}, {w})
"""
BRANCHING = """
    Abs({x}); Abs({x}); sign({x}); floor({x}); floor({x}); ceiling({x}); frac({x}); Heaviside({x})
    Heaviside({x}, {r}); Min({x}, {x}); Max({x}, {x}); Max({c}, {x}, {l}); Min({c}, {l}, {x})
    Max({r}, Min({r}, {l}), Min({l}, Max({r}, {l}))); truncated_power({x}, {q}); truncated_power({l}, {r})
    Piecewise(({x}, {l} < {c}), ({x}, True)); Piecewise(({x}, {x} >= {x}), ({c}, True))
    Piecewise(({c}, {l} == {r}), ({x}, True)); Piecewise(({x}, {l} != {r}), ({c}, True))
    Piecewise(({x}, {r} < {l} <= {r}), ({c}, {l} > {c}))
    Piecewise(({x}, {l} > {r} or {l} <= {c}), ({r}, True))
    Piecewise(({c}, {l} > {c} and not {l} > {r}), ({x}, True)); at(haar({b}), {x}); at(schauder({b}), {x})
"""
KERNELS = """
    at(tau_left({r}, {b}), {x}); at(tau_right({o}, {b}, {q}), {x}); at(delta_kernel({o}, {b}, {b}), {x})
    at(tau_left({x}, {b}), {r}); at(tau_right({o}, {b}, {x}), {r})
    moment_kernel({b}, {b}); at(weighted_takagi({o}, [[{r}], [{r}, {c}]]), {x})
"""
ROUGH = """
    at(takagi({o}), {w}); at(takagi(), {x}); at(weighted_takagi({o}, (-1)^m, bound=1), {w})
    at(weighted_takagi({o}, (-1)^k/(m + 1), bound=1), {q})
"""
ARITHMETIC = "{x} + {x}; {x} - {x}; ({x})*({x}); ({x})/({x}); {c}*({x}); {x} - {c}; -({x}); ({x})/({p})"
# Capital letters are filled once, and repeated.
CANCELLING = """
    ({X})/({X}); sqrt({X})^2; sqrt(({X})^2); 0*log({X}); {X} - ({X}) + {l}; exp(log({X})); log(exp({X}))
    atan(tan({X})); asin(sin({X})); acos(cos({X})); sin(asin({X})); tan(atan({X})); acosh(cosh({X}))
    ({X})^0; (({X})^2)^({r}); (({X})^3)^(1/3); ({X})^({R})*({X})^(1 - {R}); log(({X})^2); ({X})^2/({X})
    Abs({X})/({X}); sign({X})*({X}); floor({X}) + frac({X}); gamma({X} + 1)/gamma({X}); 1/(1/({X}))
    sqrt({X})*sqrt({x}); sqrt(({X})*({x})); tan({X})*cos({X}); log({X}) - log({X}) + {r}; 1^({X}); 0^({X})
    floor(floor({X}) + {c}); Abs(({X})*{c}); sign({c}*({X})); (-1)^floor({X}); Max({X}, -({X})); 0/({X})
"""
NUMBERS = "0 1 1 2 2 3 4 5 1/2 1/2 1/3 2/3 3/2 1/4 3/4 5/2 7/3 1/10 0.7 -1 -1 -2 -3 -1/2 -1/3 -3/2"
ORDERS = "1/2 1/2 1/3 2/3 3/4 1/4 0.9 1 3/2 2 5/4 5/2"
DELICATE = """
    pi; E; pi/2; pi/4; sqrt(2); log(2); EulerGamma; -pi; 2*pi; 3.141592; 1.5707963; 355/113; 0.9999999
    1.0000001; 1e-9; -1e-7; 1.9999999999; -0.99999999; besselj(0, 2.404825558); besselj(1, 3.83170597)
    acos(0.9999999); sinc(3.141592); sin(355); cos(1.5707963268); tan(3.14159265); erf(4); erf(6); tanh(12)
    log2(2^31 - 1); log10(999999999); log(2)/log(4); sqrt(2)^2; sqrt(10^12 + 1) - 10^6; 22/7 - pi
    exp(pi) - pi - 20; digamma(1.461632145); airyai(-2.33810741); Ci(0.6165054856); Ei(0.3725074108)
    zeta(-2.0000001); loggamma(1.0000001); loggamma(1.99999999); bessely(0, 0.893576966); acosh(1.0000001)
    exp(-20); 1 - erfc(5); log(1.00000001); asin(0.99999999) - pi/2; gamma(-1.9999999)*1e-7; coth(10)
    zeta(30); cos(1e-5); sinc(1e-4); sqrt(2) - 1.41421356237; Si(1e-6); gamma(1/2)^2; sin(pi/6); 8^(1/3)
"""
# Too fine for a quadrature to tell apart.
VERY_DELICATE = """
    erf(16); tanh(60); exp(pi*sqrt(163)) - 262537412640768744; 1 + 1e-40; 1 - 1e-40; log2(2^200 - 1)
    pi - 3.14159265358979323846264338328; cos(1e-30); exp(-100); 1e-30; sin(pi); zeta(150); 10^20 + 1/2
"""
POINTS = "0 1 1 2 3 1/2 1/2 1/3 2/3 1/4 3/4 3/2 5/2 0.7 1/7 -1 -1/2 -2"

SUMS = """
    Sum({k}, (k, {n}, {n} + {n})); Sum({k}, (k, -{n}, {n})); Sum(t*({k}), (k, 29, 32))
    Sum(Sum({kj}, (j, 0, k)), (k, 0, {n})); Sum({kj}, (j, 1, {n}), (k, 0, 2))
    Sum({k}, (k, 1, floor({q} + t))); Product({k}, (k, 1, {n})); {x} + Sum({k}, (k, 0, {n}))*{c}
    Sum(floor({k}), (k, 1, 20))
"""
SERIES = """
    Sum(({k})/2^k, (k, 0, oo)); Sum(({k})*({r})^k/factorial(k), (k, {n}, oo)); Sum(sin({k})/3^k, (k, 1, oo))
    Sum(Piecewise(({r}, k == {n} + 3), (1/k^2, True)), (k, 1, oo)); Sum(1/(k + {r})^(1 + {q}), (k, 1, oo))
    Sum(Piecewise((1/k^3, k != {n}), ({c}, True)), (k, 1, oo)); Sum(sin(1/(k - 1{n}0))/2^k, (k, 0, oo))
    Sum((-1)^k/(k + {r})^({q}), (k, 1, oo)); Sum(1/((k + {r})*(k + {r})), (k, {n}, oo))
    Sum(1/(k^2 + {r}), (k, -oo, oo)); Sum(binomial({r}, k)*({w})^k/2^k, (k, 0, oo))
    Sum(({k})/(k^4 + 1), (k, 1, oo)); Sum(Min(1/k^2, {q}/50), (k, 1, oo))
    Sum(exp(-Abs(k - {r}))*({k}), (k, -oo, oo)); Sum(Heaviside(k - {n})/k^2, (k, 1, oo))
    Sum(sign(k - {n})*(-1)^k/k, (k, 1, oo)); Product(1 + ({k})/4^k, (k, 1, oo))
    Product(1 + {r}/k^2, (k, 1, oo)); Sum((k - {N})/(k - {N})/k^2, (k, 1, oo))
"""
INTEGRALS = """
    Integral({u}, (u, 0, 1)); Integral({u}, (u, 0, 1)); Integral({u}, (u, {r}, {r}))
    Integral({u}, (u, {r}, t)); Integral({u}, (u, 0, {c})); Integral(Sum({uk}, (k, 1, {n})), (u, 0, 1))
    Integral(Abs({u}), (u, -1, 2)); Sum(Integral({uk}, (u, 0, 1)), (k, 1, 2))
    Integral(u^({r})*({u}), (u, 0, {q})); rl_integral({t}, {o}); rl_integral({t}, {o}); rl_integral({t}, 1)
    rl_integral({t}, {o}, start=-{q}); rl_integral({t}, {o}, end=3); rl_derivative({t}, {o})
    rl_derivative({t}, 1/2); rl_derivative({t}, {o}, end=3); rl_derivative({t}, {o}, start=-{q})
    caputo_derivative({t}, {o}); caputo_derivative({t}, {o}, end=3); stieltjes({r}, {t}); stieltjes({l}, {t})
    stieltjes({t}, {l}); hadamard_integral({t}, {o}, start=1/5); hadamard_integral({t}, {o}, end=3)
    at(rl_integral({t}, {o}), {q}); Subs(rl_integral({ut}, {o}, var=u), u, {q})
    volterra_solution({t}, {o}, {r}, {r}); linear_solution({t}, {r}, {r}, {r})
    at(fractional_solution({r}*x^{n} + {r}*t*x - t^{n}, {o}, {r}), {q}/2000)
"""
IMPROPER = """
    Integral(exp(-u)*({u}), (u, {r}, oo)); Integral(exp(-u^2)*({u}), (u, -oo, oo)); Integral({u}, (u, 1, oo))
    Integral(({u})/(1 + u^2), (u, 0, oo)); Integral(u^({r})/(u + {r})^({q}), (u, 0, oo))
    Integral(exp({q}*u)*({u}), (u, -oo, {r})); rl_integral(exp({q}*t)*({t}), {o}, start=-oo)
    rl_derivative(exp(-{q}*t)*({t}), {o}, end=oo); laplace_transform({u}, u, {q})
    rl_integral((4 + t)^(-{q}), {o}, end=oo)
"""
LOCAL = """
    Derivative({t}, t); Derivative({t}, t); Derivative({t}, t, 2); at(Derivative({t}, t), {r})
    Derivative(Sum({tk}, (k, 1, {n})), t); rl_derivative({t}, 1); Limit({u}, u, {r}); Limit({u}, u, oo)
    Limit(({u})/({u}), u, 0)
"""


@cache
def shapes(table):
    """A line that is indented further goes on with the one before."""
    return [shape.strip() for shape in re.split("[;\n]", table.replace("\n        ", " ")) if shape.strip()]


class Writer:
    """Formulas from one seed. ``coarse`` keeps to what a quadrature can afford and resolve."""

    def __init__(self, random: Random, coarse=False):
        self.random = random
        self.coarse = coarse

    def pick(self, table):
        return self.random.choice(shapes(table) if ";" in table else table.split())

    def chance(self, probability):
        return self.random.random() < probability

    def filled(self, shape, variables="t", depth=2):
        repeated = {}

        def fill(match):
            hole = match[1]
            if hole not in repeated or hole.islower():
                repeated[hole] = self._hole(hole.lower(), variables, depth)
            return repeated[hole]

        return re.sub(r"\{(\w+)\}", fill, shape)

    def formula(self, variables, depth):
        if depth <= 0 or self.chance(0.1):
            return self._leaf(variables)
        tables = [ELEMENTARY, BRANCHING, ARITHMETIC, CANCELLING, SPECIAL, KERNELS, ROUGH]
        weights = [25, 30, 20, 15, 6, 1, 0] if self.coarse else [25, 22, 18, 15, 18, 1.5, 1]
        (table,) = self.random.choices(tables, weights)
        return self.filled(self.pick(table), variables, depth - 1)

    def _leaf(self, variables):
        if self.chance(0.15):
            return self._constant()
        return self.random.choice(variables) if self.chance(0.5) else self._linear(variables)

    def _linear(self, variables):
        shape = self.pick("V; -V; V - {c}; {r} - V; V + {r}; {r}*V; {r}*V + {r}; V*{c}; 2*V - 1")
        return f"({self.filled(shape).replace('V', self.random.choice(variables))})"

    def _constant(self):
        if self.chance(0.5):
            return self._hole("r")
        return f"({self.pick(VERY_DELICATE if not self.coarse and self.chance(0.2) else DELICATE)})"

    def _hole(self, hole, variables="t", depth=0):
        match hole:
            case "x":
                return self.formula(variables, depth)
            case "p" | "w":
                x = self.formula(variables, depth)
                guards = {
                    "p": "@; Abs(@); 1 + (@)^2; exp(@); 4 + @",
                    "w": "@; sin(@); tanh(@); (@)/4; frac(@)",
                }
                return f"({self.pick(guards[hole]).replace('@', x)})"
            case "l":
                return self._linear(variables)
            case "c":
                return self._constant()
            case "r" | "o" | "q":
                number = self.pick(ORDERS if hole == "o" else NUMBERS)
                number = (
                    number.lstrip("-") if hole == "q" and number != "0" else "1" if hole == "q" else number
                )
                return number if number.isdigit() else f"({number})"
            case "n":
                return self.pick("0 1 1 2 2 3 4")
            case "b":
                level = self.random.randrange(3)
                return f"{level}, {self.random.randrange(2**level)}"
        # The other holes name the variables of a formula.
        return self.formula(hole * 4 + variables, self.random.randint(1, depth))
