"""Run a range of seeds: ``python -m tests.second_opinion FIRST LAST [--log FILE]``.

With a log, the seeds that it already holds are not run again, so a long run can be stopped and resumed.
"""

import argparse
import json
import sys
from collections import Counter
from pathlib import Path

from .comparison import COMPARED, FAMILIES, FAULTS, SKIPPED
from .supervisor import outcomes


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int)
    parser.add_argument("last", type=int, help="the first seed that is not run")
    parser.add_argument("--log", type=Path, help="a file with one line of JSON for each case")
    parser.add_argument("--only", nargs="+", choices=FAMILIES, default=list(FAMILIES), help="kinds of case")
    arguments = parser.parse_args()
    seeds, log = range(arguments.first, arguments.last), arguments.log
    lines = log.read_text().splitlines() if log and log.exists() else []
    cases = {case["seed"]: case for case in map(json.loads, lines) if case["seed"] in seeds}
    for case in outcomes([seed for seed in seeds if seed not in cases], arguments.only):
        cases[case["seed"]] = case
        if log:
            with log.open("a") as file:
                print(json.dumps(case), file=file)
        if case["kind"] in FAULTS:
            print("{kind} {seed}: {question}\n    {detail}".format(**case), flush=True)
    counts = Counter(case["kind"] for case in cases.values())
    for title, kinds in (("compared", COMPARED), ("skipped", SKIPPED), ("faults", FAULTS)):
        print(f"{sum(counts[kind] for kind in kinds)} {title}:", ", ".join(f"{counts[k]} {k}" for k in kinds))
    print(f"{sum(case['cpu'] for case in cases.values()):.0f} s of processor time")
    return any(counts[kind] for kind in FAULTS)


if __name__ == "__main__":
    sys.exit(main())
