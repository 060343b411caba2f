import json
import multiprocessing
from pathlib import Path

import pytest

from tl_exact.testing.audit import worker

EXAMPLES = Path(__file__).parents[2] / "examples"
PRELUDE = """
import math, os, sys
import numpy as np
from tl_exact.sampled import rl_integral as good

def by_quadrature(f, alpha, t):
    nodes, weights = np.polynomial.legendre.leggauss(100)
    return weights @ f(t - t * ((nodes + 1) / 2) ** (1 / alpha)) * t**alpha / (2 * math.gamma(alpha + 1))
"""


@pytest.fixture
def audit(cli, tmp_path, monkeypatch):
    """Audit ``mine`` in a module of the current folder, as an integral of order 1/4."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.dont_write_bytecode", True)

    def run(code, *options, target="my_code:mine"):
        Path("my_code.py").write_text(PRELUDE + code)
        others = set(multiprocessing.active_children())
        result = cli("audit", target, "--as", "rl_integral", "--order", "1/4", *options)
        assert "Traceback" not in result.out + result.err
        assert set(multiprocessing.active_children()) <= others
        return result

    return run


def cases(run):
    return {case["function"]: case for case in json.loads(run.out)["cases"]}


@pytest.mark.parametrize(
    ("target", "operator", "orders"),
    [
        ("tl_exact.sampled:rl_integral", "rl_integral", {"parabola": 2, "jump": 1, "takagi(1/2)": 0.5}),
        ("tl_exact.sampled:rl_derivative", "rl_derivative", {"parabola": 1.25, "takagi(1)": 0.25}),
        ("tl_exact.sampled:caputo_derivative", "caputo_derivative", {"exponential": 1.25}),
        ("tl_exact:solve_volterra", "volterra", {"constant": 1.75, "takagi(1/2)": 0.5}),
    ],
)
def test_right_code_passes_with_the_orders_of_theory(cli, target, operator, orders):
    run = cli("audit", target, "--as", operator, "--order", "3/4", "--json")
    report, found = json.loads(run.out), cases(run)
    assert (run.status, report["format"], report["smallest_failure"]) == (0, 1, None)
    assert {name: found[name]["observed_order"] for name in orders} == pytest.approx(orders, abs=0.03)
    assert (found["takagi(1/2)"]["status"] == "no value") == ("derivative" in operator)


@pytest.mark.parametrize(
    ("code", "takes"),
    [
        ("def mine(f, alpha, t): return good(f, alpha, times=t)", "samples"),
        ("def mine(f, alpha, t): return list(good([f(s) for s in t], alpha))", "grid"),
        ("def mine(alpha, y, h): return good(y, alpha, times=h * np.arange(len(y)))[:, None]", "samples"),
        ("def mine(values, a): return np.r_[np.nan, good(values, a)[1:]]", "samples"),
        ("def mine(f, a, t, n=5): return t**a * good(f(np.linspace(0, t, n + 1)), a)[-1]", "function"),
    ],
)
def test_each_kind_of_code_is_recognised(audit, code, takes):
    run = audit(code, "--json")
    assert (run.status, json.loads(run.out)["takes"]) == (0, takes)
    assert cases(run)["jump"]["observed_order"] == pytest.approx(1, abs=0.05)


def test_a_quadrature_fails_first_at_the_jump(audit):
    run = audit("", "--digits", 3, target="./my_code.py:by_quadrature")
    assert run.status == 1
    assert max(map(len, run.out.splitlines())) <= 80
    assert "Smallest failing input\n  function   Piecewise((0, t < 1/3), (1, True))\n" in run.out
    assert "order 1/4, t = 1/2" in run.out


@pytest.mark.parametrize(
    ("body", "status", "function", "detail"),
    [
        ("return 1.00001 * good(values, order)", "stalls", "constant", "got "),
        ("return good(values, 1 - order)", "stalls", "constant", "got "),
        ("return good(values - values[0], order)", "stalls", "constant", "got 0, not"),
        ("return good(values, order) + 0 / float(values[0])", "raised", "line", "(my_code.py, line 10)"),
        ("sys.exit(4)", "raised", "constant", "SystemExit: 4"),
        ("input()", "raised", "constant", ""),
        ("os._exit(4)", "crashed", "constant", "exit status 4"),
        (
            "return np.where(np.arange(len(values)) == 3, np.nan, values)",
            "not finite",
            "constant",
            "t = 3/16",
        ),
        ("return values + 1j", "not finite", "constant", "(1+1j)"),
        ("return values[1:]", "wrong shape", "constant", "shape (16,), not 17 values"),
        ("return [values, 1]", "wrong shape", "constant", "not 17 values"),
        ("return [None] * len(values)", "wrong shape", "constant", "None"),
        ("pass", "wrong shape", "constant", "returned None"),
    ],
)
def test_a_fault_is_a_finding_with_its_smallest_input(audit, body, status, function, detail):
    run = audit(f"def mine(values, order):\n    {body}", "--json")
    smallest = json.loads(run.out)["smallest_failure"]
    assert (run.status, smallest["status"], smallest["function"]) == (1, status, function)
    assert detail in smallest["failure"]["detail"]


def test_hangs_are_cut_short(audit):
    code = "def mine(values, order):\n    while values[0] == 0: pass\n    return good(values, order)"
    statuses = [case["status"] for case in cases(audit(code, "--json", "--time-limit", 1)).values()]
    assert statuses == ["accurate", "timed out", "timed out", *["not run"] * 6]


def test_prints_do_not_reach_the_report(audit):
    code = "def mine(values, a):\n    print('\\x1b[2Jhello'); os.write(1, b'raw'); return good(values, a)"
    assert json.loads(audit(code, "--json").out)["printed"] == "\x1b[2Jhello"
    run = audit(code)
    assert (run.status, run.err, run.out.count("hello"), run.out.count("\x1b")) == (0, "", 1, 0)


@pytest.mark.parametrize(
    ("code", "options", "target", "message"),
    [
        ("", [], "my_code", "module:function"),
        ("", [], "absent:f", "No module named 'absent'"),
        ("", [], "absent.py:f", "no such file"),
        ("", [], "a/b:f", "neither a module"),
        ("", [], "my_code:by_quadratur", "did you mean by_quadrature?"),
        ("", [], "my_code:math.pi", "not a function"),
        ("1 / 0", [], "my_code.py:mine", "ZeroDivisionError: division by zero (my_code.py, line 9)"),
        ("def mine(:", [], "my_code:mine", "SyntaxError"),
        ("os._exit(1)", [], "my_code:mine", "its process ended"),
        (
            "def mine(f): pass",
            [],
            "my_code:mine",
            "samples: (values, order, times) -> one value for each time",
        ),
        ("def mine(f, a, t): raise KeyError(7)", [], "my_code:mine", "grid: called with"),
        ("", ["--takes", "function"], "my_code:good", "cannot supply"),
        ("", ["--order", 0], "my_code:good", "--order must be above 0"),
        ("", ["--steps", 1000], "my_code:good", "power of 2"),
        ("", ["--digits", 0], "my_code:good", "--digits must be"),
        ("", ["--time-limit", "nan"], "my_code:good", "--time-limit must be"),
    ],
)
def test_what_cannot_be_audited_is_a_clear_error(audit, code, options, target, message):
    run = audit(code, *options, target=target)
    assert (run.status, run.out) == (2, "")
    assert message in run.err


def test_an_import_that_hangs_is_an_error(audit, monkeypatch):
    monkeypatch.setattr(worker, "IMPORT_SECONDS", 0)
    run = audit("while True: pass", "--time-limit", 0.2)
    assert run.status == 2
    assert "cannot import my_code:mine: no answer within 0.2 s" in run.err


def test_mpmath_is_right_on_smooth_functions_and_not_at_a_kink(cli):
    target = f"{EXAMPLES}/audit_mpmath.py:integral"
    run = cli("audit", target, "--as", "rl_integral", "--order", "3/4", "--time-limit", 100, "--json")
    assert cases(run)["exponential"]["digits"] > 14
    assert json.loads(run.out)["smallest_failure"]["function"] == "kink"


EULER = """
def mine(rhs, alpha, y0, n):
    t, y, slopes = np.linspace(0, 1, n + 1), [y0], []
    weights = np.diff(t**{power}) / math.gamma(1 + alpha)
    for k in range(n):
        slopes.append(rhs(t[k], y[k]))
        y.append(y0 + weights[k::-1] @ slopes)
    return y
"""


def test_a_nonlinear_solver_passes_with_its_order_and_fails_with_a_wrong_weight(audit):
    right = audit(EULER.format(power="alpha"), "--as", "fractional", "--steps", 4096, "--json")
    assert cases(right)["jump"]["status"] == "needs a driver"
    assert right.status == 0
    assert cases(right)["parabola"]["observed_order"] == pytest.approx(1, abs=0.1)
    wrong = audit(EULER.format(power="(1 - alpha)"), "--as", "fractional", "--steps", 256, "--json")
    assert (wrong.status, cases(wrong)["parabola"]["status"]) == (1, "stalls")


def test_a_solver_that_takes_a_driver_gets_the_roughest_solutions(cli):
    run = cli("audit", "tl_exact:solve_fractional", "--as", "fractional", "--order", "3/4", "--json")
    assert run.status == 0
    assert cases(run)["takagi(1/2)"]["observed_order"] == pytest.approx(0.5, abs=0.03)


def test_a_right_side_has_no_samples(audit):
    assert "function or grid" in audit(EULER, "--as", "fractional", "--takes", "samples").err


@pytest.mark.deep
@pytest.mark.parametrize(
    ("peer", "function", "operator"),
    [
        ("pycaputo", "integral", "rl_integral"),
        ("pycaputo", "derivative", "rl_derivative"),
        ("pycaputo", "volterra", "volterra"),
        ("pycaputo", "pece", "fractional"),
        ("differint", "integral", "rl_integral"),
        ("differint", "derivative", "rl_derivative"),
        ("differint", "grunwald", "rl_derivative"),
    ],
)
def test_the_adapters_of_the_peers_pass(cli, peer, function, operator):
    pytest.importorskip(peer)
    assert cli("audit", f"{EXAMPLES}/audit_{peer}.py:{function}", "--as", operator).status == 0
