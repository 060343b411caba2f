"""The ways in which audited code can be called, and how its parameters are matched to them."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from inspect import Parameter
from typing import Any

_FUNCTION = "f g fn fun func function f_name forcing driver rhs source"
_NAMES = {
    "function": _FUNCTION,
    "driver": "g driver",
    "values": "f g y ys fx values samples data f_name f_values g_values forcing driver",
    "order": "order alpha q nu",
    "theta": "theta",
    "x0": "x0 y0",
    "t": "t x point",
    "times": "t x ts xs times grid nodes points",
    "steps": "n steps n_steps nsteps num_steps",
    "count": "num_points n_points npoints",
    "h": "h dt dx step step_size",
}
_PARAMETERS = {"volterra": ("theta", "x0"), "fractional": ("x0",)}
_POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
_GRID_ROLES = ("times", "steps", "count", "h")


@dataclass(frozen=True)
class Convention:
    """``first`` and ``last`` are the roles before and after the operator's own parameters."""

    name: str
    first: str
    last: str
    extras: tuple[str, ...]  # roles that a parameter gets only by its name

    def roles(self, operator: str) -> tuple[str, ...]:
        return self.first, "order", *_PARAMETERS.get(operator, ()), self.last

    def suits(self, operator: str) -> bool:
        """A right side has no samples."""
        return (operator, self.first) != ("fractional", "values")

    def usage(self, operator: str) -> str:
        answer = "the value at t" if self.last == "t" else "one value for each time"
        return f"({', '.join(self.roles(operator))}) -> {answer}"


CONVENTIONS = (
    Convention("function", "function", "t", ("steps", "count")),
    Convention("samples", "values", "times", _GRID_ROLES),
    Convention("grid", "function", "times", _GRID_ROLES),
)


@dataclass(frozen=True)
class Binding:
    """A convention, and the role of each argument of one function."""

    convention: Convention
    positional: tuple[str, ...]
    keywords: tuple[tuple[str, str], ...] = ()  # each parameter's name and role

    @property
    def on_grid(self) -> bool:
        return self.convention.last == "times"

    @property
    def refinable(self) -> bool:
        """Whether the audit sets the number of steps."""
        return self.on_grid or any(map(self.takes, _GRID_ROLES))

    def takes(self, role: str) -> bool:
        return role in (*self.positional, *dict(self.keywords).values())

    def call(self, function: Callable[..., Any], arguments: dict[str, Any]) -> Any:
        keywords = {name: arguments[role] for name, role in self.keywords}
        return function(*(arguments[role] for role in self.positional), **keywords)

    def __str__(self) -> str:
        return f"({', '.join([*self.positional, *(f'{name}={role}' for name, role in self.keywords)])})"


def parameters_of(function: Callable[..., Any]) -> list[Parameter]:
    try:
        return list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):  # compiled code may have no signature
        return [Parameter("arguments", Parameter.VAR_POSITIONAL)]


def bound(parameters: list[Parameter], convention: Convention, operator: str) -> Binding | None:
    """Parameters with known names take those roles; other required ones take what is left, in order."""
    usual = convention.roles(operator)
    named = [p for p in parameters if p.kind not in (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)]
    offered = (*("driver",) * (operator == "fractional"), *usual, *convention.extras)
    roles: dict[str, str] = {}
    for parameter in named:
        fitting = (role for role in offered if role not in roles.values())
        if role := next((role for role in fitting if parameter.name.lower() in _NAMES[role].split()), None):
            roles[parameter.name] = role
    has_grid = convention.last == "times" and bool({*roles.values()} & {*_GRID_ROLES})
    left = [role for role in usual if role not in roles.values() and not (role == "times" and has_grid)]
    for parameter in named:
        if parameter.name not in roles and parameter.default is Parameter.empty:
            known = any(parameter.name.lower() in names.split() for names in _NAMES.values())
            if not left or (known and _misnamed(parameter.name, left[0])):
                return None
            roles[parameter.name] = left.pop(0)
    leading = 0
    while leading < len(named) and named[leading].kind in _POSITIONAL and named[leading].name in roles:
        leading += 1
    positional = [roles.pop(parameter.name) for parameter in named[:leading]]
    if leading == len(named) and any(p.kind is Parameter.VAR_POSITIONAL for p in parameters):
        positional, left = positional + left, []
    if left and (convention.name, left) != ("samples", ["times"]):  # samples alone imply their grid
        return None
    return Binding(convention, tuple(positional), tuple(roles.items()))


def _misnamed(name: str, role: str) -> bool:
    """Whether a known name rules out this role. Single letters are used for anything."""
    return len(name) > 1 or role in ("t", "times")
