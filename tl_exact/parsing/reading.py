"""What the readers of special forms may ask of the builder that calls them."""

from contextlib import AbstractContextManager
from typing import Protocol

import sympy as sp

from tl_exact.parsing.limited_arithmetic import Arithmetic
from tl_exact.parsing.syntax import Node


class Reading(Protocol):
    do: Arithmetic
    time: sp.Expr

    def expression(self, node: Node) -> sp.Expr: ...
    def extended(self, node: Node) -> sp.Expr: ...
    def variable(self, node: Node) -> sp.Symbol: ...
    def at(self, time: sp.Expr) -> AbstractContextManager[None]: ...
