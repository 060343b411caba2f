"""How ``solve`` and ``apply`` read a path, and write and draw their result."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from tl_exact.cli.console import note
from tl_exact.datafiles.options import ReadOptions
from tl_exact.datafiles.reader import SampledPath, read_path
from tl_exact.errors import InputError
from tl_exact.floats import inputs
from tl_exact.output import whole_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from tl_exact.reports.path_plots import Curve

_ROWS_AT_ONCE = 2**14
_FLOAT_DIGITS = 17


@dataclass(frozen=True)
class Result:
    times: NDArray[Any]
    values: NDArray[Any]
    label: str
    time_label: str
    inputs: Callable[[], Sequence["Curve"]]  # called only for a plot
    digits: int | None = None


def end_of_interval(end: str | None) -> float:
    length = 1.0 if end is None else inputs.real(end, "--end")
    if length <= 0:
        raise InputError(f"--end must be above 0; got {end}")
    return length


def working_digits(digits: int | None) -> int | None:
    """Times keep a float's digits however few the values get, so that they stay distinct."""
    return _FLOAT_DIGITS if digits is not None and 0 < digits < _FLOAT_DIGITS else digits


def load_path(name: str, options: ReadOptions, end: str | None, *, exact: bool = False) -> SampledPath:
    """Read the file, and say on standard error what was read."""
    path = read_path(name, options, exact=exact, untimed_end=end_of_interval(end))
    if end is not None and path.timed:
        raise InputError(f"{name} has times of its own, so --end does not apply; see --keep-units")
    note(path.summary)
    for text in path.notes:
        note(f"note: {text}")
    return path


def deliver(compute: Callable[[], Result], out: str | None, plot: str | None, source: str | None) -> None:
    """Open the outputs, so that a bad name costs no work; then compute, and write them whole."""
    out = None if out == "-" else out
    _refuse_overwriting({"the input": source, "--out": out, "--plot": plot})
    with ExitStack() as files:
        stream = files.enter_context(whole_file(out)) if out is not None else None
        with _figure(plot) as figure:
            result = compute()
            if stream and out:
                _write(result, stream, as_array=out.lower().endswith(".npy"))
            if figure:
                from tl_exact.reports.path_plots import draw_paths

                curve = (result.label, result.times, result.values)
                draw_paths(figure, result.inputs(), curve, result.time_label)
    if out is None:
        sys.stdout.writelines(_csv(result))
        sys.stdout.flush()


def _refuse_overwriting(names: dict[str, str | None]) -> None:
    roles: dict[Path, str] = {}
    for role, name in names.items():
        if name is None or name == "-":
            continue
        try:
            path = Path(name).resolve()
        except (OSError, RuntimeError):  # opening it will say why
            continue
        if roles.setdefault(path, role) != role:
            raise InputError(f"{role} would overwrite {roles[path]}, {name}; choose another name")


@contextmanager
def _figure(plot: str | None) -> Iterator["Figure | None"]:
    if plot is None:
        yield None
        return
    from tl_exact.reports.figures import figure_file
    from tl_exact.reports.path_plots import SIZE

    with figure_file(plot, SIZE) as figure:
        yield figure


def _write(result: Result, stream: BinaryIO, as_array: bool) -> None:
    if as_array:
        np.save(stream, np.column_stack([result.times, result.values]), allow_pickle=False)
    else:
        stream.writelines(block.encode() for block in _csv(result))


def _csv(result: Result) -> Iterator[str]:
    """Floats get the shortest digits that read back as the same float."""
    time_text, value_text = _format(working_digits(result.digits)), _format(result.digits)
    yield "t,x\n"
    for start in range(0, len(result.times), _ROWS_AT_ONCE):
        block = slice(start, start + _ROWS_AT_ONCE)
        rows = zip(result.times[block].tolist(), result.values[block].tolist(), strict=True)
        yield "".join(f"{time_text(time)},{value_text(value)}\n" for time, value in rows)


def _format(digits: int | None) -> Callable[[Any], str]:
    if digits is None:
        return repr
    from mpmath import nstr

    return lambda number: nstr(number, digits)
