"""Finding the audited function, and calling it once. This runs in the worker process."""

import importlib
import importlib.util
import sys
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches
from fractions import Fraction
from pathlib import Path
from types import ModuleType
from typing import Any

import mpmath
import numpy as np

from tl_exact.errors import InputError
from tl_exact.solvers.solution import Solution
from tl_exact.symbolic.arguments import brief
from tl_exact.testing.accuracy import as_fraction
from tl_exact.testing.audit.conventions import Binding
from tl_exact.testing.audit.ladder import LADDER, POINTS, THETA, X0

_LARGEST = Fraction(sys.float_info.max)
_MESSAGE_LENGTH = 300


@dataclass(frozen=True)
class Call:
    operator: str
    binding: Binding
    rung: int
    order: float
    steps: int
    point: float | None  # None on a grid, where one call answers for all the points
    digits: int


@dataclass(frozen=True)
class Answer:
    values: tuple[Fraction, ...]
    in_floats: bool


@dataclass(frozen=True)
class Fault:
    kind: str
    detail: str


def load(target: str) -> Callable[..., Any]:
    place, _, name = target.rpartition(":")
    if not place or not name:
        raise InputError(f"name the code as module:function or path/to/file.py:function; got {target!r}")
    is_file = place.lower().endswith(".py")
    if is_file and not Path(place).is_file():
        raise InputError(f"no such file: {place}")
    if not is_file and not all(part.isidentifier() for part in place.split(".")):
        raise InputError(f"{place!r} is neither a module's name nor a file that ends in .py")
    sys.path.insert(0, str(Path.cwd()))
    sys.argv = [place]  # a script that reads its arguments must not find the audit's
    try:
        found: Any = _run_file(Path(place).resolve()) if is_file else importlib.import_module(place)
    except BaseException as error:
        raise InputError(f"cannot import {place}: {described(error)}") from None
    for part in name.split("."):
        if not hasattr(found, part):
            near = get_close_matches(part, dir(found), n=1)
            raise InputError(f"{place} has no {name}" + (f"; did you mean {near[0]}?" if near else ""))
        found = getattr(found, part)
    if not callable(found):
        raise InputError(f"{target} is not a function; got {brief(found)}")
    return found


def _run_file(path: Path) -> ModuleType:
    name = f"_audited_{path.stem}"
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(path)
    sys.path.insert(0, str(path.parent))
    exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
    return module


def described(error: BaseException) -> str:
    """An exception in one line, with the first place in the audited code that it passed through."""
    ours = (str(Path(__file__).parent), str(Path(importlib.__file__).parent), "<")
    frames = [f for f in traceback.extract_tb(error.__traceback__) if not f.filename.startswith(ours)]
    frames = [frame for frame in frames if frame.filename == frames[0].filename]
    place = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {brief(error, _MESSAGE_LENGTH)}".removesuffix(": ") + place


def answer(function: Callable[..., Any], call: Call) -> Answer | Fault:
    f, times = LADDER[call.rung].function(), np.linspace(0, 1, call.steps + 1)
    arguments = {
        "function": f,
        "order": call.order,
        "theta": THETA,
        "x0": X0,
        "t": call.point,
        "times": times,
    }
    arguments |= {"steps": call.steps, "count": call.steps + 1, "h": 1 / call.steps}
    if call.operator == "fractional":
        arguments |= LADDER[call.rung].equation(call.order, call.steps)
    if call.binding.convention.first == "values":
        arguments["values"] = f(times)
    try:
        result = call.binding.call(function, arguments)
    except BaseException as error:
        return Fault("raised", described(error))
    return _read(result.x if isinstance(result, Solution) else result, call)


def _read(result: Any, call: Call) -> Answer | Fault:
    shape = (call.steps + 1,) if call.binding.on_grid else ()
    wanted = f"{call.steps + 1} values" if shape else "one number"
    try:
        array = np.asarray(result.tolist() if isinstance(result, mpmath.matrix) else result)
        numbers = array.squeeze()
        if numbers.shape != shape or array.dtype.kind not in "iufcO":
            what = f"{type(result).__name__} of shape {array.shape}" if array.ndim else brief(repr(result))
            return Fault("wrong shape", f"returned {what}, not {wanted}")
        # At t = 0 a derivative may be infinite, and many codes leave the first value undefined.
        inside = numbers[1:] if shape else numbers.reshape(1)
        as_complex = np.array([complex(x) for x in inside]) if array.dtype.kind == "O" else inside
    except Exception:
        return Fault("wrong shape", f"returned {brief(repr(result))}, not {wanted}")
    chosen = [round(point * call.steps) - 1 for point in POINTS] if shape else [0]
    bad = np.flatnonzero(~np.isfinite(as_complex)).tolist()
    values = [as_fraction(inside[index], call.digits) for index in chosen]
    bad += [index for index, x in zip(chosen, values, strict=True) if x is None or abs(x) > _LARGEST]
    if bad:
        place = f" at t = {Fraction(bad[0] + 1, call.steps)}" if shape else ""
        return Fault("not finite", f"returned {brief(inside[bad[0]])}{place}, not a finite real number")
    return Answer(tuple(x for x in values if x is not None), in_floats=array.dtype.kind != "O")
