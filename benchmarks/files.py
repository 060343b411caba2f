"""``tl-exact apply`` on a CSV of a million rows, against pandas only reading it. Both are whole processes."""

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


def rows(folder: Path) -> Iterator[Row]:
    walk = np.random.default_rng(0).standard_normal(ROWS).cumsum() / 1000
    tables = {
        "floats in full": {"t": np.linspace(0, 1, ROWS), "x": walk},
        "six decimals": {"t": np.linspace(0, 100, ROWS).round(6), "x": walk.round(6)},
        "dates": {"Date": pd.date_range("2020", periods=ROWS, freq="min"), "x": walk.round(6)},
    }
    source, out = folder / "path.csv", folder / "out.npy"
    ours = [sys.executable, "-m", "tl_exact", "apply", "rl_integral", source, "--order", "1/2", "--out", out]
    theirs = [sys.executable, "-c", "import sys, pandas; pandas.read_csv(sys.argv[1])", source]
    for name, columns in tables.items():
        pd.DataFrame(columns).to_csv(source, index=False)
        runs = (
            partial(subprocess.run, command, check=True, capture_output=True) for command in (ours, theirs)
        )
        time, baseline = best_times(*runs)
        np.testing.assert_allclose(np.load(out)[:, 1], tl.sampled.rl_integral(columns["x"], 0.5), atol=1e-14)
        yield Row(
            f"`apply` on 10^6 rows, {name}",
            f"{duration(time)}, {time / baseline:.2f} times `pandas.read_csv`",
            f"at most {TARGET}",
            time <= TARGET * baseline,
        )


if __name__ == "__main__":
    with TemporaryDirectory() as name:
        sys.exit(report(rows(Path(name))))
