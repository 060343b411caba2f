import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import tl_exact as tl
from proofs_checks import claims
from tl_exact.checking.results import report_json

CLAIMS = """
from tl_exact import Claim

print("noise from the file")
square = Claim("square", "t^2 < t", where="0 < t < 1", text="\\x1b[2J wipes a terminal")
others = [
    Claim("cube.printed", "t^3 < t", where="t > 0", corrected_by="cube", source="Lemma 1"),
    Claim("cube", "t^3 < t", where="0 < t < 1", source="Lemma 12"),
    Claim("compact", "The operator is compact.", cited="No computation can judge it."),
]
"""


@pytest.fixture
def claims_file(tmp_path):
    def write(text=CLAIMS):
        path = tmp_path / "mine.py"
        path.write_text(text)
        return path

    return write


def test_json_has_the_fixed_fields(cli, claims_file):
    run = cli("verify", claims_file(), "--json")
    report = json.loads(run.out)
    assert (run.status, report["format"]) == (0, 1)
    assert [claim["verdict"] for claim in report["claims"]] == ["proved", "refuted", "proved", "cited"]
    printed = report["claims"][1]
    assert {"id", "source", "statement", "verdict", "counterexample", "corrected_by"} <= printed.keys()
    assert (printed["corrected_by"], printed["counterexample"]["at"]) == ("cube", {"t": "1"})


def test_the_report_ends_with_counts_and_errata(cli, claims_file):
    out = cli("verify", claims_file()).out
    assert out.index("4 claims: 2 proved, 1 refuted, 0 undecided, 1 cited") < out.index("Errata (1)")
    assert "cube.printed -> cube" in out


def test_an_id_shows_one_claim_in_full_and_text_stays_text(cli, claims_file):
    out = cli("verify", claims_file(), "square").out
    assert "\\x1b[2J wipes" in out
    assert "\x1b" not in out


@pytest.mark.parametrize(
    ("selector", "ids"), [("cub", ["cube.printed", "cube"]), ("lemma 1", ["cube.printed"])]
)
def test_selectors(claims_file, selector, ids):
    assert [result.claim.id for result in tl.verify(claims_file(), selector)] == ids


@pytest.mark.parametrize(
    ("claim", "status"),
    [
        ('Claim("a", "t^2 < t", where="t > 0")', 1),
        ('Claim("a", "t^2 < t", where="0 < t < 1", expect="refuted")', 1),
        ('Claim("a", "besselj(0, t) <= 1", where="t > 0", expect="proved")', 1),
        ('Claim("a", "t > 0", where="1 < t < 0")', 3),
    ],
)
def test_an_unexpected_verdict_sets_the_status(cli, claims_file, claim, status):
    run = cli("verify", claims_file(f"from tl_exact import Claim\na = {claim}\n"))
    assert run.status == status
    assert "Not as expected (1)" in run.out


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x = 1\n", "has no claims"),
        ("x = 1\ny = 1 / 0\n", "line 2: ZeroDivisionError"),
        ("def (\n", "SyntaxError"),
        ("from tl_exact import Claim\na = Claim('a', 't < 1')\n", "line 2: no range is given for t"),
        (
            "from tl_exact import Claim\na = [Claim('a', '0 < 1'), Claim('a', '1 < 2')]\n",
            "two claims have the id",
        ),
        ("from tl_exact import Claim\na = Claim('a', '1 < 0', corrected_by='b')\n", "no claim has that id"),
    ],
)
def test_a_bad_file_gets_a_message(cli, claims_file, text, message):
    run = cli("verify", claims_file(text))
    assert (run.status, run.out) == (2, "")
    assert message in run.err


def test_an_unknown_selector_is_offered_the_near_one(cli):
    run = cli("verify", "haar.left-integrl")
    assert run.status == 2
    assert "haar.left-integral" in run.err


def test_the_paper_is_found_and_its_report_fits_80_columns(cli):
    run = cli("verify", "Section 1")
    assert run.status == 0
    assert "takagi.maximum.printed -> takagi.maximum" in run.out
    assert max(map(len, (run.out + cli("verify", "--list").out).splitlines())) <= 80


def test_every_erratum_of_the_paper_names_a_claim_that_is_not_one():
    by_id = {claim.id: claim for claim in claims()}
    for claim in by_id.values():
        assert claim.id.endswith(".printed") == (claim.corrected_by is not None), claim.id
        assert claim.corrected_by is None or by_id[claim.corrected_by].corrected_by is None, claim.id


def test_mutate_reports_what_it_planted(cli, claims_file):
    run = cli("verify", claims_file(), "--mutate")
    assert run.status == 0
    assert "of 2 claims" in run.out
    assert "0 escaped" in run.out


def test_every_executor_gives_the_same_report(cli, claims_file):
    path = claims_file()
    alone = report_json(tl.verify(path, seed=3))
    with ThreadPoolExecutor(2) as threads:
        assert report_json(tl.verify(path, seed=3, executor=threads)) == alone
    forked = cli("verify", path, "--seed", 3, "--jobs", 2, "--json").out
    assert json.loads(forked) == json.loads(json.dumps(alone))


def test_deep_verification_on_a_local_dask_cluster(cli, claims_file):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None) as cluster:
        run = cli("verify", claims_file(), "--deep", "--json", "--scheduler", cluster.scheduler_address)
    assert run.status == 0
    assert run.out == cli("verify", claims_file(), "--deep", "--json", "--jobs", 1).out


@pytest.mark.skipif(sys.platform != "linux", reason="reads the process table")
def test_ctrl_c_stops_the_workers_and_leaves_no_file(tmp_path, claims_file):
    slow = 'Claim(f"c{i}", "rl_integral(sin(t), a) < 9", where="0 < a < 1, 0 < t < 1", examples=10**6)'
    path = claims_file(f"from tl_exact import Claim\nall = [{slow} for i in range(4)]\n")
    command = [sys.executable, "-m", "tl_exact", "verify", path, "--jobs", "2", "--html", "report.html"]
    process = subprocess.Popen(
        command, cwd=tmp_path, stderr=subprocess.PIPE, text=True, start_new_session=True
    )
    children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
    while len(children.read_text().split()) < 2:
        assert process.poll() is None
        time.sleep(0.05)
    time.sleep(0.5)
    os.killpg(process.pid, signal.SIGINT)
    assert "Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode == 130
    assert [entry.name for entry in tmp_path.iterdir()] == ["mine.py"]
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)
