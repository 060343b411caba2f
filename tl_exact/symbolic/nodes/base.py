"""The kinds of node. SymPy can hold each in a sum or a product, and can learn nothing about its value.

A node's class is its declaration: every back end asks it for its domain, derivative, branch or definition.
"""

from collections.abc import Iterator, Sequence
from functools import cmp_to_key, lru_cache
from typing import Any, ClassVar, NamedTuple, TypeVar

import sympy as sp
from sympy.core.function import Application
from sympy.functions.elementary.piecewise import ExprCondPair
from sympy.functions.special.hyper import TupleArg

from tl_exact.symbolic.arguments import Range
from tl_exact.symbolic.signs import ANY_SIGN, Signs
from tl_exact.symbolic.symbols import key_of, t

Kind = TypeVar("Kind", bound=type)

DECLARED: set[type] = set()
NODE_OF: dict[Any, type] = {}  # by the SymPy class that it stands for

_IN_SYMPY_ORDER = cmp_to_key(sp.Basic.compare)


def declared(kind: Kind) -> Kind:
    """A subclass is not declared by its parent: it may mean something else."""
    DECLARED.add(kind)
    if (ordinary := vars(kind).get("ordinary")) is not None:
        NODE_OF[ordinary] = kind
    return kind


class Branch(NamedTuple):
    """A node is one of three formulas, as ``switch`` is negative, zero or positive."""

    switch: sp.Expr
    outcomes: tuple[sp.Basic, sp.Basic, sp.Basic]

    def outcome(self, sign: int) -> sp.Basic:
        return self.outcomes[sign + 1]


class Node(sp.Expr):
    is_commutative = True
    is_extended_real = True
    is_number = False  # or SymPy would settle signs and ties from rounded values, as it builds expressions

    ordinary: ClassVar[Any] = None  # the SymPy class that users see in its place
    smooth: ClassVar[bool] = False  # analytic wherever no comparison in its domain is an equality
    sympy_calls: ClassVar[Any]  # the answers to users' doit, diff, evalf and lambdify

    def domain(self) -> sp.Basic:
        """The condition on its arguments under which it has a finite real value."""
        return sp.true

    def is_total(self) -> bool:
        """Whether it is sure to have a value wherever its arguments have one."""
        return self.domain() is sp.true

    def slope(self, position: int) -> sp.Expr | None:
        """The derivative in one argument, if there is a formula for it."""
        return None

    def signs(self) -> Signs:
        return ANY_SIGN

    def sign_like(self) -> sp.Expr | None:
        """Something simpler with the same sign, wherever this has a value."""
        return None

    def simplest(self) -> sp.Expr:
        """Its value, if exact arithmetic gives one; or itself."""
        return self

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        return set(symbols_of(self))

    def doit(self, **hints: Any) -> sp.Expr:
        return self.sympy_calls.doit(self, hints)

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr | None:
        return self.sympy_calls.derivative(self, symbol)

    def _eval_evalf(self, prec: int) -> sp.Float | None:
        return self.sympy_calls.rounded(self, prec)

    def _pythoncode(self, printer: Any) -> str:
        return str(self.sympy_calls.code(self, printer))

    _mpmathcode = _numpycode = _pythoncode


class Inert(Node):
    """Stands for one of SymPy's own classes inside the product, and prints as that does."""

    def __new__(cls, *args: Any) -> Any:
        return sp.Expr.__new__(cls, *map(sp.S, args)).simplest()

    def shown(self, args: Sequence[sp.Basic]) -> sp.Basic:
        return unevaluated(self.ordinary, args)

    def _sympystr(self, printer: Any, **options: Any) -> Any:
        return printer._print(self.shown(self.args), **options)

    _latex = _pretty = _sympystr


class Word(Node):
    """A node of the vocabulary, which users see as it is. It prints as the text that is read back into it."""

    word: ClassVar[str]

    def ranges(self) -> Iterator[Range]:
        return iter(())

    def is_total(self) -> bool:
        return all(required.is_surely_met() for required in self.ranges())

    def checked(self) -> "Word":
        for required in self.ranges():
            required.check()
        return self

    def latex(self, printer: Any) -> str:
        raise NotImplementedError

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return self.latex(printer) if exp is None else rf"\left({self.latex(printer)}\right)^{{{exp}}}"

    def _pretty(self, printer: Any) -> Any:
        return printer.emptyPrinter(self)

    def _call_text(self, printer: Any, arguments: list[Any], point: sp.Expr = t) -> str:
        listed = ", ".join(a if isinstance(a, str) else printer._print(a) for a in arguments)
        call = f"{self.word}({listed})"
        return call if point.is_Symbol and key_of(point) == "t" else f"at({call}, {printer._print(point)})"

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        # Naming the answers loads them in a process that has imported nothing else.
        return _unpickled, (getattr(Node, "sympy_calls", None), type(self), self.args)


def _unpickled(_: object, kind: type, args: tuple[sp.Basic, ...]) -> sp.Basic:
    return unevaluated(kind, args)


class WordFunction(Word, sp.Function):
    """A word with no bound variable. A function of time has the point as its last argument."""

    of_time: ClassVar[bool] = False

    @classmethod
    def _should_evalf(cls, arg: sp.Expr) -> int:
        return -1  # a Float argument is exact here, and must not round the result

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return self.sympy_calls.partial_derivative(self, argindex - 1)

    def _sympystr(self, printer: Any) -> str:
        if self.of_time:
            return self._call_text(printer, list(self.args[:-1]), self.args[-1])
        return self._call_text(printer, list(self.args))


class Kernel(Node):
    """A node given by a finite formula in others. Every back end works from that."""

    def definition(self) -> sp.Expr:
        raise NotImplementedError


class Branching(Node):
    """A node with a jump or a kink where one quantity changes sign."""

    def branch(self) -> Branch:
        raise NotImplementedError


class Scoped(NamedTuple):
    variables: tuple[sp.Symbol, ...]
    inside: tuple[sp.Basic, ...]  # the arguments in which they are bound
    outside: tuple[sp.Basic, ...]


class Binder(Node):
    """A node with variables of its own."""

    def scoped(self) -> Scoped:
        raise NotImplementedError

    def assembled(self, parts: Scoped) -> sp.Expr:
        raise NotImplementedError

    def is_total(self) -> bool:
        return False


class Functional(Binder, Word):
    """A word that acts on whole functions. Arguments: a bound variable, the point, those, the rest."""

    functions: ClassVar[int] = 1

    def __new__(cls, *args: Any) -> "Functional":
        return super().__new__(cls, *map(sp.S, args))

    @property
    def variable(self) -> sp.Dummy:
        return self.args[0]

    @property
    def point(self) -> sp.Expr:
        return self.args[1]

    def scoped(self) -> Scoped:
        end = 2 + self.functions
        return Scoped(self.args[:1], self.args[2:end], (self.point, *self.args[end:]))

    def assembled(self, parts: Scoped) -> sp.Expr:
        return type(self)(*parts.variables, parts.outside[0], *parts.inside, *parts.outside[1:])

    def _xreplace(self, rule: Any) -> tuple[sp.Basic, bool]:
        if self.variable in rule:
            rule = {old: new for old, new in rule.items() if old != self.variable}
        return super()._xreplace(rule)

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Basic | None:
        return self if old == self.variable else None

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        """With its variable renamed, if it would look like another symbol."""
        taken = {s.name for s in self.atoms(sp.Symbol) if s != self.variable}
        if self.variable.name not in taken:
            return super()._latex(printer, exp)
        fresh = sp.Symbol(next(x for x in (*"vws", *(f"u{n}" for n in range(len(taken)))) if x not in taken))
        parts = (renamed(part, {key_of(self.variable): fresh}) for part in self.args)
        return type(self)(*parts)._latex(printer, exp)

    def _text(self, printer: Any, others: list[Any]) -> str:
        """The call, with its functions in t; in another variable if t is taken, or the point is x, y or z."""
        functions, name = self.scoped().inside, "t"
        point = key_of(self.point) if self.point.is_Symbol else ""
        inside = {s.name for f in functions for s in f.atoms(sp.Symbol) if not s.is_Dummy}
        if point in {*"xyz"} - inside:
            name = point
        elif any("t" in names_in(f) for f in functions):
            taken = {s.name for s in self.atoms(sp.Symbol)}
            name = next(x for x in (*"xyz", *(f"x{n}" for n in range(len(taken)))) if x not in taken)
        shown = [renamed(f, {key_of(self.variable): sp.Symbol(name)}) for f in functions]
        if name == "t":
            return self._call_text(printer, [*shown, *others], self.point)
        call = self._call_text(printer, [*shown, *others, f"var={name}"])
        return call if name == point else f"at({call}, {printer._print(self.point)}, var={name})"


def _scope_of(expr: sp.Basic) -> Scoped | None:
    """For SymPy's binders too, which find their free symbols by substituting, and so by evaluating."""
    if isinstance(expr, Binder):
        return expr.scoped()
    if isinstance(expr, sp.Sum | sp.Integral | sp.Product) and len(last := expr.args[-1]) == 3:
        inner = unevaluated(type(expr), expr.args[:-1]) if expr.args[2:] else expr.args[0]
        return Scoped(last[:1], (inner,), last[1:])
    if isinstance(expr, sp.Subs):
        return Scoped(expr.variables, expr.args[:1], expr.args[2:])
    if isinstance(expr, sp.Limit):
        return Scoped(expr.args[1:2], expr.args[:1], expr.args[2:3])
    return None


@lru_cache(maxsize=200_000)
def symbols_of(expr: sp.Basic) -> frozenset[sp.Symbol]:
    if parts := _scope_of(expr):
        bound = set(map(key_of, parts.variables))
        free = (s for part in parts.inside for s in symbols_of(part) if key_of(s) not in bound)
        return frozenset(free).union(*map(symbols_of, parts.outside))
    if expr.is_Symbol or (hasattr(expr, "variables") and not isinstance(expr, sp.Derivative)):
        return frozenset(expr.free_symbols)
    return frozenset().union(*map(symbols_of, expr.args))


@lru_cache(maxsize=200_000)
def names_in(expr: sp.Basic) -> frozenset[str]:
    return frozenset(map(key_of, symbols_of(expr)))


def unevaluated(kind: Any, parts: Sequence[sp.Basic]) -> sp.Basic:
    """A node of this kind with these arguments, which nothing has looked into."""
    if kind in (sp.Add, sp.Mul):
        flat = [inner for part in parts for inner in kind.make_args(part)]
        number = kind(*(part for part in flat if part.is_Rational))
        others = sorted((part for part in flat if not part.is_Rational), key=_IN_SYMPY_ORDER)
        return kind._from_args([number] * (number != kind.identity) + others, True)
    if kind in (sp.Sum, sp.Integral, sp.Product, sp.Limit) or issubclass(kind, Inert):
        node = sp.Expr.__new__(kind, *parts)
        if not isinstance(node, Inert | sp.Limit):
            node.is_commutative = True
        return node
    if kind in (sp.And, sp.Or):  # their constructors compare the sides of each relation
        joined = frozenset(inner for part in parts for inner in kind.make_args(part)) - {kind.identity}
        if kind.zero in joined or len(joined) < 2:
            return kind.zero if kind.zero in joined else kind(*joined)
        node = sp.Basic.__new__(kind, *sp.ordered(joined))
        node._argset = joined
        return node
    if kind is sp.Subs:  # two are equal if their ``_expr`` are, which the constructor evaluates
        places = {key_of(x): sp.Symbol(f"_{_name_of(point)}") for x, point in zip(*parts[1:], strict=True)}
        node = sp.Expr.__new__(kind, *parts)
        node._expr = renamed(parts[0], places)
        return node
    if kind is sp.Derivative:  # its constructor rebuilds a sum, to find the free symbols
        return sp.Expr.__new__(kind, *parts)
    if kind is ExprCondPair:
        return sp.Tuple.__new__(kind, *parts)
    if kind is sp.hyper:  # its constructor evaluates the parameters
        upper, lower = (TupleArg(*sp.ordered(parameters)) for parameters in parts[:2])
        return sp.Function.__new__(kind, upper, lower, parts[2], evaluate=False)
    if issubclass(kind, sp.Pow | sp.Rel) or (issubclass(kind, Application) and issubclass(kind, sp.Expr)):
        return kind(*parts, evaluate=False)
    return kind(*parts)


def _name_of(point: sp.Expr) -> str:
    """As SymPy spells it, and different for dummies of one name."""
    return str(renamed(point, {key_of(x): sp.Symbol(key_of(x)) for x in symbols_of(point) if x.is_Dummy}))


def renamed(node: sp.Basic, names: dict[str, sp.Symbol]) -> sp.Basic:
    """For printing and comparing. It evaluates nothing, and of bound variables knows only their freedom."""
    if node.is_Symbol:
        return names.get(key_of(node), node)
    names = {name: new for name, new in names.items() if name in names_in(node)}
    return unevaluated(type(node), [renamed(part, names) for part in node.args]) if names else node


def applied(printer: Any, name: str, *arguments: sp.Expr) -> str:
    """LaTeX for a function applied to its arguments."""
    return name + r"\left(" + ", ".join(printer._print(a) for a in arguments) + r"\right)"
