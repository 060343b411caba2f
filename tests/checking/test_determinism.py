"""The same seed gives the same report in every process, however Python orders its sets there."""

import os
import subprocess
import sys

PROGRAM = """
import json, sys
import tl_exact as tl
from tl_exact.checking.results import result_json

FORMULAS = [
    ("rl_integral(Abs(t - c) + t^p, a) > 0", "0 < a < 1, 0 < t < 2, 0 < c < 1, p > 0"),
    ("x/x + y/y + Max(x, y, z) == 2 + Max(z, y, x)", "x > 0, y > 0, z > 0"),
    ("rl_derivative(t^2, a) == t^(2 - a)/gamma(3 - a)", "0 < a < 1, t > 0"),
    ("Sum(k^p, (k, 1, n)) <= n^(p + 1)/2 + q", "n in 1..50, 0 < p < 3, q > 1"),
][:: int(sys.argv[1])]
print(sorted(json.dumps(result_json(tl.check(*formula, seed=3))) for formula in FORMULAS))
"""


def reports(hash_seed, direction):
    environment = os.environ | {"PYTHONHASHSEED": str(hash_seed)}
    command = [sys.executable, "-c", PROGRAM, str(direction)]
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout


def test_neither_hashes_nor_earlier_checks_change_a_report():
    first = reports(1, 1)
    assert "refuted" in first
    assert first == reports(2, -1)
