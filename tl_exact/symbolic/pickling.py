"""Pickles that give an expression back as it was. SymPy's own evaluate again what was held unevaluated."""

import io
import pickle
from typing import Any

import sympy as sp
from sympy.core.function import Application

from tl_exact.symbolic.nodes.base import Word, unevaluated

_EVALUATING = (sp.Add, sp.Mul, sp.Pow, Application, sp.Rel, sp.Sum, sp.Integral, sp.Product, sp.Limit)


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, _EVALUATING) and not isinstance(value, Word):
            return unevaluated, (type(value), value.args)
        return NotImplemented


def faithful_pickle(value: Any) -> bytes:
    stream = io.BytesIO()
    _Pickler(stream).dump(value)
    return stream.getvalue()
