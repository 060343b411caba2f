import re
import shutil
import subprocess

import pytest

from tl_exact.reports.latex import latex_errata
from tl_exact.reports.tex_text import escaped


def test_users_text_is_escaped(own):
    document = own.written_by(latex_errata)
    assert document.startswith(r"\documentclass") and document.endswith("\\end{document}\n")
    assert escaped(own.markup) in document and r"\textbackslash{}input\{x\} \$a\_b" in document
    assert r"\input" not in document and "\x1b" not in document
    assert re.findall(r"\\end(?!\{)", document) == []


def test_each_erratum_has_its_counterexample_and_correction(own):
    first = own.results[0]
    document = own.written_by(latex_errata, first.claim.id)
    assert first.counterexample.left in document and first.counterexample.right in document
    assert r"\Gamma(a + 1)" in document and r"\Gamma(a + 2)" in document
    assert "not checked in this run" in document


def test_no_errata_is_said(own):
    assert "there are no errata" in own.written_by(latex_errata, "power")


@pytest.mark.skipif(shutil.which("pdflatex") is None, reason="pdflatex is not on PATH")
def test_it_compiles_whatever_the_text(own, tmp_path):
    letters = " ".join(escaped(chr(code)) for code in (*range(0x400), *range(0x1D00, 0x2400)))
    document = own.written_by(latex_errata).replace(r"\end{document}", f"\n{letters}\\end{{document}}")
    (tmp_path / "errata.tex").write_text(document, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "errata.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
    assert run.returncode == 0, run.stdout[-2000:]
