"""How long ``check`` and the whole ``verify`` take, against the first release in the same run.

Run: python benchmarks/verify.py [--against COMMIT_OR_FOLDER] [--formulas FILE.csv] [--only check|verify]

Times are the processor time of each command and its workers, so other load on the machine matters little.
"""

import argparse
import csv
import json
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from timing import Row, duration, report

ROOT = Path(__file__).resolve().parent.parent
FIRST_RELEASE = "50f8d2e"
MOST_FOR_CHECK = 1.5
MOST_FOR_VERIFY = 2.0  # It also proves what the baseline only sampled.


def run(tree: Path, *arguments: str) -> tuple[float, subprocess.CompletedProcess[bytes]]:
    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    start, command = used(), [sys.executable, "-m", "tl_exact", *arguments]
    done = subprocess.run(command, capture_output=True, cwd=tree, env={**os.environ, "PYTHONPATH": str(tree)})
    return used() - start, done


def compared(work: str, ours: float, theirs: float, most: float, is_right: bool) -> Row:
    measured = f"{duration(ours)} against {duration(theirs)}: {ours / theirs:.2f} times"
    return Row(work, measured, f"{most} times", is_right and ours <= most * theirs)


def checks(old: Path, formulas: Path) -> Row:
    """Of the formulas that the earlier version can read."""
    ours, theirs, wrong = [], [], 0
    with formulas.open(newline="") as stream:
        rows = [row for row in csv.DictReader(stream) if row.get("group", "literature") == "literature"]
    for row in rows:
        where = [f"--where={condition}" for condition in row["where"].split(" ; ") if condition]
        arguments = ["check", *where, "--", row["relation"]]
        seconds, done = run(old, *arguments)
        if done.returncode != 2:
            theirs.append(seconds)
            seconds, done = run(ROOT, *arguments)
            ours.append(seconds)
            print(f"{ours[-1]:6.2f} s against {theirs[-1]:6.2f} s  {row['relation']}", file=sys.stderr)
            wrong += done.returncode not in (int(row["truth"] == "false"), 3)
    return compared(
        f"Median `check` of {len(ours)} formulas", median(ours), median(theirs), MOST_FOR_CHECK, not wrong
    )


def verify(old: Path) -> Row:
    (theirs, before), (ours, now) = (run(tree, "verify", "--json") for tree in (old, ROOT))
    counts = [len(json.loads(done.stdout)["claims"]) for done in (now, before)]
    return compared(
        "`verify`, {} claims against {}".format(*counts), ours, theirs, MOST_FOR_VERIFY, now.returncode == 0
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", default=FIRST_RELEASE)
    parser.add_argument("--formulas", type=Path, default=ROOT / "benchmarks" / "formulas.csv")
    parser.add_argument("--only", choices=["check", "verify"])
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        old = Path(options.against).resolve()
        if not old.is_dir():
            old = Path(folder)
            archive = subprocess.check_output(["git", "archive", options.against], cwd=ROOT)
            subprocess.run(["tar", "-x"], input=archive, cwd=old, check=True)
        works = {"check": lambda: checks(old, options.formulas), "verify": lambda: verify(old)}
        return report(work() for name, work in works.items() if options.only in (None, name))


if __name__ == "__main__":
    sys.exit(main())
