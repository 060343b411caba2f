"""The Haar and Faber-Schauder functions and the kernels of Makogin and Mishura (arXiv:2003.13285)."""

from collections.abc import Callable, Iterator
from typing import Any

import sympy as sp

from tl_exact.limits import MAX_BASIS_LEVEL, MAX_ORDER
from tl_exact.symbolic.arguments import Range
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Kernel, WordFunction, applied, declared
from tl_exact.symbolic.nodes.conditions import relation
from tl_exact.symbolic.nodes.powers import TruncatedPower


class KernelWord(WordFunction, Kernel):
    pass


def knots(m: sp.Expr, k: sp.Expr) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """The left end, the middle and the right end of the support of e_{m,k}."""
    return k / 2**m, (k + sp.S.Half) / 2**m, (k + 1) / 2**m


def second_difference(f: Callable[[sp.Expr], sp.Expr], m: sp.Expr, k: sp.Expr) -> sp.Expr:
    left, middle, right = knots(m, k)
    return f(left) - 2 * f(middle) + f(right)


def _up_to(x: sp.Expr, *cases: tuple[Any, Any]) -> sp.Expr:
    """Each formula as far as its end, that included; and 0 past the last."""
    return fn.Piecewise(*((formula, relation(x, "<=", end)) for end, formula in cases), (0, True))


def _index_ranges(m: sp.Expr, k: sp.Expr, names: str = "mk") -> Iterator[Range]:
    level, position = names[0], names[1]
    yield Range(f"the level {level}", m, at_least=0, whole=True, limit=MAX_BASIS_LEVEL)
    # A generator: 2**m is built only after m has passed its limit.
    wording = f"a whole number from 0 to 2**{level} - 1" + (
        f" = {2**m - 1}" if m.is_Integer and m < 40 else ""
    )
    yield Range(f"the index {position}", k, at_least=0, at_most=2**m - 1, whole=True, wording=wording)


def _index_latex(printer: Any, m: sp.Expr, k: sp.Expr) -> str:
    return printer._print(2**m + k) if m.is_number else f"2^{{{printer._print(m)}}}+{printer._print(k)}"


class _BasisFunction(KernelWord):
    letter: str
    of_time = True
    nargs = 3

    @classmethod
    def eval(cls, m: sp.Expr, k: sp.Expr, point: sp.Expr) -> sp.Expr | None:
        if m.is_Rational and k.is_Rational and point.is_Rational:
            return cls(m, k, point, evaluate=False).checked().definition()
        return None

    def ranges(self) -> Iterator[Range]:
        return _index_ranges(*self.args[:2])

    def latex(self, printer: Any) -> str:
        m, k = map(printer._print, self.args[:2])
        return applied(printer, f"{self.letter}_{{{m},{k}}}", self.args[2])


@declared
class Haar(_BasisFunction):
    word = "haar"
    letter = "H"

    def definition(self) -> sp.Expr:
        m, k, point = self.args
        left, middle, right = knots(m, k)
        sign = _up_to(point, (left, 0), (middle, 1), (right, -1))
        return 2 ** (m / 2) * sign


@declared
class Schauder(_BasisFunction):
    word = "schauder"
    letter = "e"

    def definition(self) -> sp.Expr:
        m, k, point = self.args
        x = 2**m * point - k
        tent = _up_to(x, (0, 0), (sp.S.Half, x), (1, 1 - x))
        return 2 ** (-m / 2) * tent


class _Tau(KernelWord):
    of_time = True

    def ranges(self) -> Iterator[Range]:
        yield Range("the order", self.args[0], limit=MAX_ORDER + 2)
        yield from _index_ranges(*self.args[1:3])

    def _name(self, printer: Any, side: int) -> str:
        order, m, k = self.args[:3]
        return rf"\tau^{{{printer._print(order)}}}_{{{side},{_index_latex(printer, m, k)}}}"


@declared
class TauLeft(_Tau):
    word = "tau_left"
    nargs = 4

    def definition(self) -> sp.Expr:
        order, m, k, point = self.args
        return second_difference(lambda knot: TruncatedPower(point - knot, order), m, k) / fn.gamma(1 + order)

    def latex(self, printer: Any) -> str:
        return applied(printer, self._name(printer, 1), self.args[3])


@declared
class TauRight(_Tau):
    """Arguments: order, m, k, T, t."""

    word = "tau_right"
    nargs = 5

    def definition(self) -> sp.Expr:
        order, m, k, end, point = self.args
        difference = second_difference(lambda knot: TruncatedPower(fn.Min(end, knot) - point, order), m, k)
        return -difference / fn.gamma(1 + order)

    def latex(self, printer: Any) -> str:
        return applied(printer, self._name(printer, 2), self.args[4], self.args[3])


@declared
class DeltaKernel(KernelWord):
    word = "delta_kernel"
    of_time = True
    nargs = 6

    def ranges(self) -> Iterator[Range]:
        yield Range("the order", self.args[0], above=0, limit=MAX_ORDER + 2)
        yield from _index_ranges(*self.args[1:3])
        yield from _index_ranges(self.args[3], self.args[4], "nl")

    def definition(self) -> sp.Expr:
        order, m, k, n, l, point = self.args
        return second_difference(lambda knot: TauLeft(order, m, k, fn.Min(point, knot)), n, l)

    def latex(self, printer: Any) -> str:
        order, m, k, n, l, point = self.args
        indices = f"{_index_latex(printer, m, k)},{_index_latex(printer, n, l)}"
        return applied(printer, rf"\Delta^{{{printer._print(order)}}}_{{{indices}}}", point)


@declared
class MomentKernel(KernelWord):
    word = "moment_kernel"
    nargs = 4

    def ranges(self) -> Iterator[Range]:
        yield from _index_ranges(self.args[0], self.args[1], "nl")
        yield from _index_ranges(*self.args[2:])

    def definition(self) -> sp.Expr:
        n, l, m, k = self.args
        _, middle, right = knots(m, k)
        fall = Schauder(n, l, middle) - Schauder(n, l, right)
        return fall / 2**m + 2 ** (n / 2) * DeltaKernel(2, n, l, m, k, 1)

    def latex(self, printer: Any) -> str:
        return f"D_{{{_index_latex(printer, *self.args[:2])},{_index_latex(printer, *self.args[2:])}}}"


@declared
class FgnCovariance(KernelWord):
    word = "fgn_covariance"
    nargs = 2

    def ranges(self) -> Iterator[Range]:
        yield Range("H", self.args[0], above=0, limit=MAX_ORDER)

    def definition(self) -> sp.Expr:
        hurst, x = self.args

        def size(y: sp.Expr) -> sp.Expr:
            # |y|^(2H), in a form that SymPy neither factors nor rounds.
            return TruncatedPower(y, 2 * hurst) + TruncatedPower(-y, 2 * hurst)

        return (size(x + 1) - 2 * size(x) + size(x - 1)) / 2

    def latex(self, printer: Any) -> str:
        return applied(printer, f"C_{{{printer._print(self.args[0])}}}", self.args[1])


@declared
class LevelSumConstant(KernelWord):
    """c₁(α) of Proposition 3.2. Its series of covariances telescopes to 1/2."""

    word = "level_sum_constant"
    nargs = 1

    def ranges(self) -> Iterator[Range]:
        yield Range("alpha", self.args[0], above=0, below=1)

    def definition(self) -> sp.Expr:
        (alpha,) = self.args
        return 5 * 2 ** (alpha - 1) / fn.gamma(2 - alpha)

    def latex(self, printer: Any) -> str:
        return applied(printer, "c_{1}", self.args[0])
