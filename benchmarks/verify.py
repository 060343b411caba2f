"""How long the default ``tl-exact verify`` of the whole paper takes on two cores.

Run: python benchmarks/verify.py
"""

import json
import subprocess
import sys

from timing import Row, best_times, duration, report

ABOUT_A_MINUTE = 66


def main() -> int:
    claims: list[dict[str, object]] = []

    def verify(jobs: int) -> None:
        command = [sys.executable, "-m", "tl_exact", "verify", "--json", "--jobs", str(jobs)]
        claims[:] = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["claims"]

    two, one = best_times(lambda: verify(2), lambda: verify(1), rounds=1)
    undecided = sum(claim["verdict"] == "undecided" for claim in claims)
    work = f"`verify`, {len(claims)} claims, {undecided} undecided, two workers"
    return report(
        [
            Row(work, duration(two), "about a minute", two <= ABOUT_A_MINUTE and not undecided),
            Row(
                "The same, against one worker", f"{one / two:.2f} times faster", "1.5 times", one / two >= 1.5
            ),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
