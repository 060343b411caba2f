"""How ``solve`` and ``apply`` read a path, and deliver their result."""

import sys
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace

from tl_exact.cli.console import note
from tl_exact.cli.out_files import optional_figure, out_file, refuse_overwriting
from tl_exact.cli.path_output import FLOAT_FORMATS, FORMATS, Result, text_blocks, write_path
from tl_exact.datafiles.options import ReadOptions
from tl_exact.datafiles.reader import SampledPath, read_path
from tl_exact.errors import InputError
from tl_exact.floats import inputs
from tl_exact.output import as_text


def end_of_interval(end: str | None) -> float:
    length = 1.0 if end is None else inputs.real(end, "--end")
    if length <= 0:
        raise InputError(f"--end must be above 0; got {end}")
    return length


def load_path(name: str, options: ReadOptions, end: str | None, *, exact: bool = False) -> SampledPath:
    """Read the file, and say on standard error what was read."""
    path = read_path(name, options, exact=exact, untimed_end=end_of_interval(end))
    if end is not None and path.timed:
        raise InputError(f"{as_text(name)} has times of its own, so --end does not apply; see --keep-units")
    note(path.summary)
    for text in path.notes:
        note(f"note: {text}")
    return path


def deliver(
    compute: Callable[[], Result],
    out: str | None,
    plot: str | None,
    source: str | None,
    digits: int | None = None,
) -> None:
    """Open the outputs, so that a bad name costs no work; then compute, and write them whole."""
    file = out_file(out, FORMATS)
    if file and digits is not None and file.format in FLOAT_FORMATS:
        raise InputError(f"a .{file.format} file holds float64; with --digits, give --out a CSV file")
    refuse_overwriting({"the input": source, "--out": out, "--plot": plot})
    with ExitStack() as files:
        stream = files.enter_context(file.opened()) if file else None
        with optional_figure(plot) as figure:
            result = replace(compute(), digits=digits)
            if file:
                write_path(result, stream, file.format)
            if figure:
                from tl_exact.reports.path_plots import draw_paths

                curve = (result.label, result.times, result.values)
                draw_paths(figure, result.inputs(), curve, result.time_label)
    if file is None:
        sys.stdout.writelines(text_blocks(result))
        sys.stdout.flush()
