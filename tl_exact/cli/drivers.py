"""The DRIVER of ``solve``: telling a file from an expression, and solving with either."""

import re
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any

from tl_exact.cli.console import note, note_reading
from tl_exact.cli.path_files import end_of_interval, load_path
from tl_exact.cli.path_output import Result
from tl_exact.datafiles.options import ReadOptions
from tl_exact.datafiles.source import STANDARD_INPUT
from tl_exact.errors import InputError, LimitError
from tl_exact.floats.given_functions import formula_in_t
from tl_exact.output import as_text
from tl_exact.solvers.drivers import FunctionDriver, StackedDriver
from tl_exact.solvers.solution import Solution

Solver = Callable[..., Solution]  # takes the driver, and times= or interval=

# An extension (but not 1.e5 or 2.t), or the start of a path. One backslash starts LaTeX, as in \sin t.
_FILE_NAME = re.compile(r"\.(?![eE]\d+$)[A-Za-z][A-Za-z0-9]+$|^(?:\.{1,2}|~|[A-Za-z]:|\\)[/\\]|^/")
_BARE_NAME = re.compile(r"[\w./\\-]+")


def is_file(driver: str) -> bool:
    """Whether ``driver`` is meant as a file's name, even if there is no such file."""
    if driver == STANDARD_INPUT or _FILE_NAME.search(driver):
        return True
    try:
        return Path(driver).exists() and not Path(driver).is_dir()
    except OSError:  # too long for a name
        return False


def listed(text: str) -> list[str]:
    """The entries for a system's components, between commas or semicolons outside any bracket."""
    entries, depth = [""], 0
    for token in re.findall(r"\\.|.", text, re.DOTALL):
        depth += (token in "([{") - (token in ")]}")
        if token in ",;" and not depth:
            entries.append("")
        else:
            entries[-1] += token
    return [entry.strip() for entry in entries]


def solve_expression(
    solve: Solver, text: str, options: ReadOptions, end: str | None, label: str, components: int = 1
) -> Result:
    parts = listed(text) if components > 1 else [text]
    if len(parts) not in (1, components):
        raise InputError(f"--driver must be one expression, or {components}; got {len(parts)}")
    try:
        expressions = [formula_in_t(part, "g") for part in parts]
    except InputError as error:
        if isinstance(error, LimitError) or not _BARE_NAME.fullmatch(text):
            raise
        what = "a folder, not a file" if len(text) < 256 and Path(text).is_dir() else "no such file"
        raise InputError(f"{as_text(text)}: {what}; nor is it an expression in t: {error}") from None
    for field in fields(options):
        if getattr(options, field.name) != field.default:
            flag = "--" + field.name.replace("_", "-")
            raise InputError(
                f"{flag} is for files, but there is no such file as {text!r}: it is an expression"
            )
    end_of_interval(end)
    for part in parts:
        note_reading(part)
    solution = solve(
        expressions if len(parts) > 1 else expressions[0], interval=None if end is None else (0, end)
    )

    def driver() -> list[Any]:
        if all(expression == 0 for expression in expressions):
            return []
        times = solution.t.astype(float)
        paths = StackedDriver([FunctionDriver(expression) for expression in expressions])
        return [(f"Driver g = {text}", times, paths.at(times).T)]

    return Result(solution.t, solution.x.T, label, "t", driver)


def solve_file(
    solve: Solver,
    name: str,
    options: ReadOptions,
    end: str | None,
    label: str,
    *,
    exact: bool,
    resampled: bool,
) -> Result:
    if resampled and options.keep_times:
        raise InputError("--level replaces the file's times by even ones, so --keep-times does not apply")
    path = load_path(name, options, end, exact=exact)
    if path.exact:
        times = path.exact.times
        interval = (times[0], times[-1] if end is None else end)
        if end is not None and not path.even:
            length = formula_in_t(end, "--end")
            times = [time * length for time in times]
        solution = solve(path.exact.values, **({"interval": interval} if path.even else {"times": times}))
        nodes = solution.t
    else:
        grid = {"interval": (0, path.elapsed[-1])} if path.even else {"times": path.elapsed}
        solution = solve(path.values, **grid)
        nodes = path.times[0] + solution.t if resampled else path.times
    if resampled and not (path.even and len(nodes) == len(path.times)):
        note(
            f"note: --level replaces the {len(path.times):,} samples by {len(nodes):,} even ones "
            "on the straight lines between them"
        )
    driver = (f"Driver g: {path.names[0] or Path(name).name}", path.times, path.values)
    return Result(nodes, solution.x.T, label, path.time_label, lambda: [driver], own_times=path.own_times)
