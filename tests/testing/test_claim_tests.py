import subprocess
import sys

import pytest

import tl_exact as tl
from tl_exact.testing import claim_tests

CLAIMS = """
import tl_exact as tl
right = tl.Claim("right", "t**2 < t", where="0 < t < 1")
wrong = tl.Claim("wrong", "t**2 > t", where="0 < t < 1")
erratum = tl.Claim("erratum", "t**2 == t", where="0 < t < 1", corrected_by="right")
"""


def test_pytest_collects_each_claim(tmp_path):
    (folder := tmp_path / "tests").mkdir()
    (folder / "formulas.py").write_text(CLAIMS)
    (folder / "test_own.py").write_text(CLAIMS + "test_claims = tl.testing.claim_tests(globals())")
    (folder / "test_path.py").write_text(
        "import tl_exact as tl\ntest_it = tl.testing.claim_tests('formulas.py')"
    )
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider"]
    out = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "2 failed, 4 passed" in out
    assert "test_own.py::test_claims[wrong]" in out
    assert "test_path.py::test_it[wrong]" in out
    assert "refuted: wrong" in out


@pytest.mark.parametrize("source", ["globals()", "__file__"])
def test_the_file_still_verifies_without_pytest(tmp_path, monkeypatch, source):
    monkeypatch.setitem(sys.modules, "pytest", None)
    (path := tmp_path / "formulas.py").write_text(CLAIMS + f"test_claims = tl.testing.claim_tests({source})")
    assert [result.as_expected for result in tl.verify(str(path))] == [True, False, True]


def test_a_claim_below_the_line_is_not_missed_in_silence():
    namespace = {"first": tl.Claim("first", "t < 1", where="0 < t < 1")}
    test = claim_tests(namespace)
    namespace["late"] = tl.Claim("late", "t > 1", where="0 < t < 1")
    with pytest.raises(AssertionError, match="untested: late"):
        test(namespace["first"])


@pytest.mark.parametrize(
    ("source", "message"), [({}, "no claims"), ("absent.py", "no such file"), (3, "takes globals")]
)
def test_a_source_without_claims_is_refused(source, message):
    with pytest.raises(tl.InputError, match=message):
        claim_tests(source)
