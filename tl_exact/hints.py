"""Hints for ``Claim(..., proof=[...])``. The prover checks each, so a wrong one only loses the proof.

Formulas are strings or SymPy expressions. Inside a sum or an integral a hint may use its variable; inside
an operator, ``t`` is the variable of its function.

>>> import tl_exact as tl
>>> from tl_exact.hints import telescope
>>> hints = [telescope("k", "-1/(k - 1)")]
>>> claim = tl.Claim("squares", "Sum(1/k^2, (k, 2, n)) < 1", "n integer, n >= 2", proof=hints)
"""

from typing import Any

import sympy as sp

from tl_exact.checking.claim import Claim, statement_of
from tl_exact.checking.proving import statement
from tl_exact.checking.proving.statement import Hint
from tl_exact.checking.relations import read_statement
from tl_exact.errors import InputError
from tl_exact.parsing.entry import exact
from tl_exact.symbolic.conversion import held

__all__ = ["bound", "differentiate", "have", "induct", "split", "substitute", "telescope", "termwise", "use"]


def _formula(value: Any) -> sp.Expr:
    return held(exact(value, "a hint's formula"))


def _name(symbol: Any) -> str:
    if not (found := _formula(symbol)).is_Symbol:
        raise InputError(f"a hint needs the name of a variable here; got {symbol}")
    return str(found.name)


def use(lemma: Claim, /, **values: Any) -> Hint:
    """Use a claim wherever its conditions hold, with these values for its symbols; others keep their names.

    The lemma is proved first, and if it is not, neither is the claim.
    """
    if not isinstance(lemma, Claim) or lemma.cited is not None or lemma.cases:
        raise InputError(f"use needs a Claim that has a formula and no list of cases; got {lemma!r}")
    known = statement_of(lemma)
    if unknown := sorted(set(values) - set(known.names)):
        raise InputError(f"{lemma.id} has no symbol {', '.join(unknown)}")
    return statement.Use(
        known, tuple((name, _formula(values.get(name, sp.Symbol(name)))) for name in known.names)
    )


def have(relations: Any, *hints: Hint) -> Hint:
    """Prove this first, with its own hints, and then assume it."""
    if wrong := [hint for hint in hints if not isinstance(hint, Hint)]:
        raise InputError(f"have takes one relation or a list of them, and then hints; got {wrong[0]!r}")
    return statement.Have(read_statement(relations), hints)


def split(quantity: Any) -> Hint:
    """Take the cases in which the quantity is positive, negative and zero."""
    return statement.Split(_formula(quantity))


def substitute(new: Any, value: Any, old: Any) -> Hint:
    """Let ``new`` stand for ``value``, and write ``old``, in which that is linear, through it."""
    return statement.Substitute(_name(new), _formula(value), _name(old))


def induct(index: Any) -> Hint:
    """Try induction on this integer first."""
    return statement.Induct(_name(index))


def differentiate(variable: Any) -> Hint:
    """Try the signs of the derivatives in this variable first."""
    return statement.Differentiate(_name(variable))


def bound(variable: Any, formula: Any, start: Any = None) -> Hint:
    """The terms of the sum, or the integrand, in ``variable`` are at most ``formula`` in size.

    For a series that is to converge or diverge, this need hold only from the index ``start`` on. The terms of
    one that diverges lie beyond ``formula``.
    """
    return statement.Bound(
        _name(variable), _formula(formula), start=None if start is None else _formula(start)
    )


def telescope(index: Any, total: Any) -> Hint:
    """The term at k is at most total(k + 1) - total(k)."""
    return statement.Bound(_name(index), _formula(total), telescopes=True)


def termwise() -> Hint:
    """Leave integrals unevaluated, and compare their integrands."""
    return statement.Termwise()
