"""Pickles that give an expression back as it was. SymPy's own evaluate again what was held unevaluated."""

import io
import pickle
from typing import Any

import sympy as sp
from sympy.core.function import Application
from sympy.core.relational import Relational


def _as_built(head: Any, args: tuple[sp.Basic, ...]) -> sp.Basic:
    if head in (sp.Add, sp.Mul):
        return head._from_args(args)
    return head(*args, evaluate=False)


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, (sp.Add, sp.Mul, sp.Pow, Application, Relational)):
            return _as_built, (value.func, value.args)
        return NotImplemented


def faithful_pickle(value: Any) -> bytes:
    stream = io.BytesIO()
    _Pickler(stream).dump(value)
    return stream.getvalue()
