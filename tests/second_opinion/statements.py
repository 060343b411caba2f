"""Random statements: true ones, and ones that fail only somewhere or only slightly. None is labelled."""

import re
from dataclasses import dataclass, field

from .formulas import Writer
from .naive import sides
from .theorems import CLASSES

# x and y are real, n is whole, and a is an order. The holes are those of formulas.py.
IDENTITIES = """
    sqrt(({X})^2) == {X}; sqrt(({X})^2) == Abs({X}); sqrt({X})^2 == {X}; ({X})/({X}) == 1; 0*({X}) == 0
    exp(log({X})) == {X}; log(exp({X})) == {X}; log(({X})^2) == 2*log({X})
    log(({X})*({L})) == log({X}) + log({L}); (({X})^({R}))^({Q}) == ({X})^({R}*{Q})
    (({X})^2)^({R}) == ({X})^(2*{R}); {X} == {X}; {X} - ({X}) == 0
    ({X})^({R})*({X})^({Q}) == ({X})^({R} + {Q}); (({X})*({L}))^({Q}) == ({X})^({Q})*({L})^({Q}); ({X})^0 == 1
    atan(tan({X})) == {X}; asin(sin({X})) == {X}; sin({X})^2 + cos({X})^2 == 1; tan({X})*cos({X}) == sin({X})
    sin(2*({X})) == 2*sin({X})*cos({X}); cosh({X})^2 - sinh({X})^2 == 1; atan({X}) + atan(1/({X})) == pi/2
    gamma({X} + 1) == ({X})*gamma({X}); gamma({X})*gamma(1 - ({X})) == pi/sin(pi*({X}))
    erf({X}) + erfc({X}) == 1; floor({X} + 1) == floor({X}) + 1; floor(-({X})) == -floor({X}) - 1
    ceiling({X}) == floor({X}) + 1; floor({X} + {C}) == floor({X}) + floor({C}); frac({X}) + frac(-({X})) == 1
    sign({X})^2 == 1; Abs({X}) == sign({X})*({X}); Abs({C}*({X})) == {C}*Abs({X})
    Heaviside({X}) + Heaviside(-({X})) == 1; Max({X}, {L}) + Min({X}, {L}) == {X} + {L}; Max({X}, {C}) == {X}
    Heaviside({X})^2 == Heaviside({X}); truncated_power({X}, {R}) == Heaviside({X})*Abs({X})^({R})
    Piecewise((1, {X} == {r}), (0, True)) == 0; (({X})^2 - 1)/({X} - 1) == {X} + 1; 1/(1/({X})) == {X}
    0^({X}) == 0; {x} == {x}; {x} == 0; {x} != {c}; (-1)^(2*n) == 1; (-1)^(n*(n + {n})) == 1
    (-1)^(n/2*2) == cos(pi*n); sin(pi*n*{q}) == 0; floor(n*{Q}) == n*{Q}
    binomial(x, n) == gamma(x + 1)/(gamma(n + 1)*gamma(x - n + 1)); factorial(n) == n*factorial(n - 1)
    beta(x, {Q}) == gamma(x)*gamma({Q})/gamma(x + {Q})
    Derivative(Abs({L}), x)*({L}) == Abs({L})*Derivative({L}, x)
    Derivative(({X})^2, x) == 2*({X})*Derivative({X}, x); Derivative(floor({X}), x) == 0
"""
BOUNDS = """
    ({X})^2 >= 0; ({X})^2 > 0; Abs({X}) > 0; Abs({X}) >= {X}; exp({X}) > 0; exp({X}) >= 1 + {X}
    exp({X}) > 1 + {X}; log({X}) <= {X} - 1; sqrt({X}) >= 0; sin({X}) <= 1; sin({X}) < 1; sin({X}) <= {X}
    cos({X}) >= 1 - ({X})^2/2; floor({X}) <= {X}; floor({X}) < {X}; frac({X}) > 0; frac({X}) < 1
    gamma({X}) > 0; erf({X}) < 1; cosh({X}) > 1; Abs({X} + {L}) <= Abs({X}) + Abs({L}); Max({X}, {L}) >= {L}
    Min({X}, {c}) < {c}; ({X})^({Q}) <= {X}; ({X})^2 + ({L})^2 >= 2*({X})*({L}); {X} + 1/({X}) >= 2
    tanh({X}) <= {X}; atan({X}) < pi/2; 1/({X}) > 0; {x} < {c}; {x} >= {c}; {x} <= {x}; {x} < 100; {x} > -100
    {c}*Abs({X}) >= 0; {c}*exp({X}) < 0; x^a <= 1 + a*(x - 1); (x + y)^a <= x^a + y^a; x^n <= x; 2^n > n^2
    (1 + x)^n >= 1 + n*x; Abs(x - {c}) > 1e-12; x^a*y^a >= 0
"""
CALCULUS = """
    rl_integral(t^({R}), a) == gamma({R} + 1)/gamma({R} + 1 + a)*t^({R} + a)
    rl_integral(Abs(t - {q}), a) >= 0
    rl_derivative(t^({R}), a) == gamma({R} + 1)/gamma({R} + 1 - a)*t^({R} - a)
    caputo_derivative({c}, a) == 0*t
    caputo_derivative(t^({R}), a) == rl_derivative(t^({R}), a); Integral(u^x, (u, 0, 1)) == 1/(x + 1)
    Integral(u^({R}), (u, 1, x)) == (x^({R} + 1) - 1)/({R} + 1); Integral(1/u, (u, {Q}, x)) == log(x/{Q})
    Integral(1/u^2, (u, -1, x)) == -1 - 1/x; Integral(Abs(u - {R}), (u, {R}, x)) == (x - {R})^2/2
    Integral(sign(u), (u, 0, x)) == Abs(x); Integral(Abs({u}), (u, 0, x)) >= 0
    Integral(0*({u}), (u, 0, x)) == 0
    rl_integral(Heaviside(t - {R}), a) == truncated_power(t - {R}, a)/gamma(1 + a)
    rl_derivative(truncated_power(t - {Q}, {R}), a)
        == gamma({R} + 1)/gamma({R} + 1 - a)*truncated_power(t - {Q}, {R} - a)
    stieltjes(1, {T}) == {T} - at({T}, 0); rl_derivative({T}, 1) == Derivative({T}, t)
    Integral(({U})/({U}), (u, 0, x)) == x; rl_integral(sqrt(t - {Q})^2, 1) == t^2/2 - {Q}*t
    Sum(k, (k, 1, n)) == n*(n + 1)/2; Sum(x^k, (k, 0, n)) == (1 - x^(n + 1))/(1 - x)
    Sum({C}, (k, {N}, n)) == {C}*(n - {N} + 1)
    Sum(1/((k + {R})*(k + {R} + 1)), (k, 0, n)) == 1/({R}) - 1/(n + {R} + 1)
    Sum(binomial(n, k)*x^k, (k, 0, n)) == (1 + x)^n
    Sum(Piecewise((0, k == 1{n}), (1, True)), (k, 1, n)) == n; Sum(({k})^2, (k, 1, n)) >= 0
    Sum(1/k^2, (k, 1, n)) < 1.6; Sum(x^k, (k, 0, oo)) == 1/(1 - x)
    Sum((k - 1{N})/(k - 1{N}), (k, 1, n)) == n
"""
RANGES = {
    "x": "x > 0; x >= 0; 0 < x < 1; 0 <= x <= 1; -1 <= x <= 1; x < 0; x >= 1; 1 < x <= 3; -4 < x < 4; x != 0",
    "y": "y > 0; 0 <= y <= 1; y >= x; -1 < y < 1",
    "z": "z > 0; z < 1",
    "m": "m >= 0; -2 <= m <= 5",
    "n": "n >= 0; n >= 1; n >= 2; -3 <= n <= 3; 0 <= n <= 4; n >= -2",
    "a": "0 < a < 1; 0 < a <= 1; a > 0; 0 < a < 2; 1 <= a <= 2",
    "b": "b > 0; -2 < b < 2",
    "t": "t > 0; t >= 0; 0 < t <= 1; 0 < t < 3",
}
WHOLE = ("m", "n")
# Each makes a statement wrong at one point, far out, or by very little.
_FLAWS = """
    1e-30; 1e-6; Piecewise((1, V == {r}), (0, True)); 0*log(Abs(V - {c})); Heaviside(V - 1e9); 0/(V - 37/41)
    0/(V - 21); V^9/10^6; 0*sqrt(30 - V)
"""
_OPERATOR = re.compile("stieltjes|rl_|caputo")
_CLASSES = sorted({*CLASSES, "continuous", "smooth"})


@dataclass
class Statement:
    relation: str
    conditions: list[str] = field(default_factory=list)

    @property
    def names(self):
        text = " ".join([self.relation, *self.conditions])
        return [name for name in RANGES if re.search(rf"\b{name}\b", text)]

    @property
    def classes(self):
        """Of each arbitrary function."""
        pairs = [condition.split(maxsplit=1) for condition in self.conditions if _is_class(condition)]
        return {name: {word for other, word in pairs if other == name} for name, _ in pairs}

    @property
    def ties(self):
        return [condition for condition in self.conditions if not _is_class(condition)]

    @property
    def where(self):
        return [*self.conditions, *(f"{name} integer" for name in WHOLE if name in self.names)]

    def __str__(self):
        return self.relation + (f" where {', '.join(self.where)}" if self.where else "")


def _is_class(condition):
    return condition.split(maxsplit=1)[1] in _CLASSES


def random_statement(writer: Writer, table):
    depth = writer.random.choice([0, 0, 1, 1, 2] if table in (IDENTITIES, BOUNDS) else [1])
    relation, _, given = writer.filled(writer.pick(table), "x", depth).partition(" where ")
    statement = Statement(relation, given.split(" & ") if given else [])
    if _OPERATOR.search(relation) and "var=" not in relation and "t" not in statement.names:
        statement.relation += " + 0*t"  # or x would be taken as the variable
    if writer.chance(0.7 if given else 0.15):
        writer.random.choice(_NEAR_MISSES if given else [_flawed])(statement, writer)
    for name in reversed(RANGES):
        if name in statement.names and not (given and name in Statement(" ".join(statement.ties)).names):
            statement.conditions.insert(0, writer.pick(RANGES[name]))
    return statement


def _flawed(statement, writer):
    flaw = writer.filled(writer.pick(_FLAWS)).replace("V", writer.random.choice(statement.names or ["x"]))
    statement.relation += f" {writer.pick('+ -')} {flaw}"


def _changed(text, pattern, choices, writer):
    places = list(re.finditer(pattern, text))
    if not places:
        return text
    place = writer.random.choice(places)
    return text[: place.start()] + writer.random.choice(choices(place[0])) + text[place.end() :]


_NUMBER = r"(?<![\w.])(?<!e-)\d+(?![\w.])"
_OTHER_SIGNS = {"<=": "< >= ==", ">=": "> <= ==", "<": "> ==", ">": "< ==", "==": "< > !=", "!=": "== >"}


def _other_number(statement, writer):
    def neighbours(n):
        return [str(int(n) + 1), str(int(n) - 1) if int(n) else "(-1)"]

    statement.relation = _changed(statement.relation, _NUMBER, neighbours, writer)


def _other_sign(statement, writer):
    left, sign, right = sides(statement.relation)
    statement.relation = f"{left} {writer.pick(_OTHER_SIGNS[sign])} {right}".replace("**", "^")


def _wider(statement, writer):
    """One condition lets in its edge, or a stretch beyond, or another class of functions."""
    place = writer.random.randrange(len(statement.conditions))
    condition = statement.conditions[place]
    if _is_class(condition):
        condition = f"{condition.split()[0]} {writer.random.choice(_CLASSES)}"
    else:
        wider = ["=", *(f"= {{}}{step} +" for step in ("1/100", "1", "1", "2", "5"))]

        def loosened(sign):
            return [sign[0] + each.format("-" * (sign[0] == ">")) for each in wider[len(sign) - 1 :]]

        condition = _changed(condition, "[<>]=?", loosened, writer)
        # In a chain, the step belongs to the outer side.
        condition = re.sub(r"^(\S+) <= (\S+) \+ (\w) <", r"\1 - \2 <= \3 <", condition)
    statement.conditions[place] = condition


_NEAR_MISSES = [_flawed, _other_number, _other_number, _other_sign, _wider, _wider, _wider, _wider]
