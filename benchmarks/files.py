"""``tl-exact apply`` on a CSV of a million rows, against pandas only reading it. Both are whole processes."""

import csv
import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from timing import Row, best_times, duration, report

import tl_exact as tl

ROWS = 10**6
TARGET = 2


def tables() -> Iterator[tuple[str, pd.Series, dict[str, object]]]:
    """Each table's name, its path, and how it is written."""
    walk = np.random.default_rng(0).standard_normal(ROWS).cumsum() / 1000
    even, minutes = np.linspace(0, 1, ROWS), pd.date_range("2020", periods=2 * ROWS, freq="min")
    as_r = {"index": True, "quoting": csv.QUOTE_NONNUMERIC}
    yield "floats in full", pd.Series(walk, even), {}
    yield "six decimals", pd.Series(walk.round(6), (100 * even).round(6)), {}
    yield "quoted row names, as R writes", pd.Series(walk, even), as_r
    yield "dates", pd.Series(walk.round(6), minutes[:ROWS]), {}
    yield "dates without weekends", pd.Series(walk.round(6), minutes[minutes.day_of_week < 5][:ROWS]), {}


def rows(folder: Path) -> Iterator[Row]:
    source, out = folder / "path.csv", folder / "out.npy"
    ours = [sys.executable, "-m", "tl_exact", "apply", "rl_integral", source, "--order", "1/2", "--out", out]
    theirs = [sys.executable, "-c", "import sys, pandas; pandas.read_csv(sys.argv[1])", source]
    # Without cached bytecode, compiling pandas would be most of the baseline.
    cached = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
    runs = [partial(subprocess.run, c, check=True, capture_output=True, env=cached) for c in (ours, theirs)]
    for name, path, form in tables():
        frame = pd.DataFrame({"t": path.index, "x": path.to_numpy()}, np.arange(1, ROWS + 1).astype(str))
        frame.to_csv(source, **{"index": False, **form})
        time, baseline = best_times(*runs)
        np.testing.assert_allclose(np.load(out)[:, 1], tl.sampled.rl_integral(path, 0.5), atol=1e-14)
        yield Row(
            f"`apply` on 10^6 rows, {name}",
            f"{duration(time)}, {time / baseline:.2f} times `pandas.read_csv`",
            f"at most {TARGET}",
            time <= TARGET * baseline,
        )


if __name__ == "__main__":
    with TemporaryDirectory() as name:
        sys.exit(report(rows(Path(name))))
