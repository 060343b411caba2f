import html
import re
import shlex
from contextlib import chdir
from dataclasses import replace

import tl_exact as tl
from tl_exact.checking.checker import Effort
from tl_exact.checking.claim import VERDICTS
from tl_exact.checking.suites import installed_claims
from tl_exact.reports.contents import MEANINGS
from tl_exact.reports.evidence import proof_steps
from tl_exact.reports.html import html_report
from tl_exact.reports.terminal import in_full


def commands_in(page):
    return list(dict.fromkeys(map(html.unescape, re.findall(r'<code class="command">(.*?)</code>', page))))


def test_what_is_wrong_comes_first(page_text):
    headings = re.findall(r"<h2>(.*?)</h2>", page_text)
    assert headings == ["Summary", "Not as expected", "Errata", "All claims"]
    assert "1 verdict is not as expected" in page_text
    assert "2*sin(t)*cos(t)" in page_text
    assert f"tl-exact {tl.__version__} with seed 3" in page_text
    assert tuple(MEANINGS) == VERDICTS


def test_every_link_has_one_target(page_text):
    ids = re.findall(r' id="([^"]*)"', page_text)
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'href="([^"]*)"', page_text)) <= {"data:,", *(f"#{i}" for i in ids)}


def test_each_command_replays_its_counterexample(own, page_text, cli):
    refuted = {result.claim.id: result for result in own.results if result.verdict == "refuted"}
    commands = {shlex.split(command)[-1]: command for command in commands_in(page_text)}
    assert set(commands) == set(refuted)
    assert commands["careless"] == "tl-exact verify --seed 3 'my claims.py' careless"
    for name, command in commands.items():
        with chdir(own.folder):
            printed = cli(*shlex.split(command)[1:]).out
        assert printed.startswith(f"refuted: {name}")
        assert refuted[name].counterexample.right in printed


def test_a_correction_that_was_not_selected_is_shown_without_a_verdict(own):
    page = own.written_by(html_report, "-slip")
    correction = page[page.index('<div class="corrected">') : page.index("<dl>")]
    assert "not checked in this run" in correction and "<mfrac>" in correction
    assert "proved" not in correction and "href" not in correction
    assert commands_in(page) == ["tl-exact verify --seed 3 'my claims.py' power"]


def test_the_same_seed_gives_the_same_page(own, page_text, cli, tmp_path):
    with chdir(own.folder):
        assert (
            cli("verify", own.file, "--seed", 3, "--jobs", 2, "--html", tmp_path / "again.html").status == 1
        )
    assert (tmp_path / "again.html").read_text(encoding="utf-8") == page_text


def test_a_claim_of_the_paper_is_replayed_without_the_users_file(own):
    erratum = next(claim for claim in installed_claims() if claim.severity == "gap" and claim.cited is None)
    with chdir(own.folder):
        page = html_report([*own.results[1:2], *tl.verify(erratum)], Effort(), [own.file])
    assert "arXiv:2003.13285" in page
    assert set(commands_in(page)) == {f"tl-exact verify {i}" for i in (erratum.id, erratum.corrected_by)}


def test_files_that_share_ids_keep_their_own_corrections(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder, number in (("a", 17), ("-b", 19)):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "c.py").write_text(
            "from tl_exact import Claim\n"
            f"wrong = Claim('w.py', 't > {number}', '0 < t < 1', corrected_by='r')\n"
            f"right = Claim('r', 't < {number}', '0 < t < 1')\n"
        )
    assert cli("verify", "--jobs", 1, "--html", "r.html", "--", "a/c.py", "-b/c.py").status == 0
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert commands_in(page) == ["tl-exact verify a/c.py", "tl-exact verify -- -b/c.py"]
    assert re.findall(r'<h4>Corrected</h4> <a href="#claim-(\d)', page) == ["2", "4"]


def test_the_steps_of_a_proof_are_nested_and_stay_text(own):
    proved = own.results[1]
    result = replace(
        proved, proof=replace(proved.proof, steps=("Split at <b>.", "  If t < 1, " + "add. " * 20))
    )
    page = html_report([result], Effort(), [])
    assert '<li style="--depth:0"><strong>1.</strong> <span>Split at &lt;b&gt;.</span></li>' in page
    assert '<li style="--depth:1"><strong>1.1.</strong> <span>If t &lt; 1' in page
    first, second, rest = list(in_full(result))[-3:]
    assert (first, second[:29]) == ("  steps      1. Split at <b>.", " " * 15 + "1.1. If t < 1,")
    assert rest.startswith(" " * 20 + "add.")


def test_steps_are_numbered_by_their_nesting(own):
    def proved_by(*steps):
        return replace(own.results[1], proof=replace(own.results[1].proof, steps=steps))

    result = proved_by("a", "  b", "      too deep", "  c", "d", "  e")
    assert [number for _, number, _ in proof_steps(result)] == ["1", "1.1", "1.1.1", "1.2", "2", "2.1"]
    deep = proved_by(*("  " * depth + "Split again." for depth in range(60)))
    assert max(map(len, in_full(deep))) <= 80
