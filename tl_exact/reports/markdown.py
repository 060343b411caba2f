"""The errata as a page of GitHub Markdown. ``make errata`` runs this module to write docs/errata.md."""

import re
import sys
from collections.abc import Iterator, Sequence

from tl_exact.checking.check_and_verify import verify
from tl_exact.checking.checker import Effort
from tl_exact.checking.claim import is_erratum
from tl_exact.checking.results import Result
from tl_exact.checking.suites import installed_claims
from tl_exact.errors import UndecidedError
from tl_exact.output import whole_file
from tl_exact.parallel import workers
from tl_exact.reports.contents import NOTATION, Contents, Entry
from tl_exact.reports.errata import KINDS, Erratum, by_severity, headline, statement_label, tally
from tl_exact.reports.evidence import counted, visible
from tl_exact.reports.formulas import Formula, assumptions, relations

# Markdown cannot break a formula to fit, so a line ends after about this much LaTeX.
_LINE = 220

_INTRODUCTION = """\
<!-- Written by `make errata` from the claims in proofs_checks/. Edit those, not this page. -->

# Errata

Where we differ from {subject}, each with its correction: {tally}.

Entries with one cause are listed together. A counterexample has exact parameters, at which proven enclosures
of the two sides contradict the formula, and the command beside it replays that. What no computation can judge
carries a reason instead. `tl-exact verify` checks the corrections too, and says what is established of each
numbered result. `--html FILE` writes the full report, and `--latex FILE` these errata in LaTeX."""


def markdown_errata(results: Sequence[Result]) -> str:
    if wrong := [result.claim.id for result in results if not result.as_expected]:
        raise UndecidedError(f"these errata were not refuted: {', '.join(wrong)}")
    contents = Contents(results, Effort(), [])
    subject = _escaped("; ".join(contents.subjects))
    blocks = [_INTRODUCTION.format(subject=subject, tally=tally(contents.errata))]
    blocks.append(re.sub(r"\$(.*?)\$", r"$`\1`$", NOTATION))
    for severity, errata in by_severity(contents.errata):
        blocks += [f"## {KINDS[severity][0]}", KINDS[severity][1]]
        if severity == "typo":
            blocks.append("\n".join(_typos(contents, errata)))
            continue
        for erratum in errata:
            for position, entry in enumerate(contents.parts(erratum)):
                level = "####" if position else f"### {erratum.number}."
                blocks += [f"{level} {_worded(entry, headline(entry.claim))}", *_erratum(contents, entry)]
    return "\n\n".join(filter(None, blocks)) + "\n"


def _typos(contents: Contents, errata: Sequence[Erratum]) -> Iterator[str]:
    yield from ("| | Where | As printed | What is wrong | Claims |", "|---|---|---|---|---|")
    for erratum in errata:
        entries = contents.parts(erratum)
        cells = [_worded(entries[0], text) for text in erratum.row]
        ids = ", ".join(f"`{visible(entry.claim.id)}`" for entry in entries)
        yield "| " + " | ".join(x.replace("|", r"\|") for x in (str(erratum.number), *cells, ids)) + " |"


def _erratum(contents: Contents, entry: Entry) -> Iterator[str]:
    claim, result = entry.claim, entry.result
    assert result is not None
    if claim.printed:
        yield from ("**As printed:**", f"> {_worded(entry, claim.printed)}")
    yield _worded(entry, claim.text)
    yield from _statement(statement_label(claim), entry)
    if example := result.counterexample:
        texts = [formula.text for formula in relations(claim)]
        which = f" to ({texts.index(example.relation) + 1})" if len(texts) > 1 else ""
        yield f"**Counterexample{which}:** `{example}`. Replay: `{entry.replay}`"
    else:
        yield f"**Reason:** {_worded(entry, result.reason or '')}"
    if correction := contents.related(entry, claim.corrected_by):
        words = _worded(correction, correction.claim.text)
        yield words and f"**Correction.** {words}"
        yield from _statement("Corrected", correction)
        if correction.claim.cited:
            yield f"**Reason:** {_worded(correction, correction.claim.cited)}"


def _statement(title: str, entry: Entry) -> Iterator[str]:
    claim = entry.claim
    ranges = [f"for {', '.join(map(_inline, conditions))}"] if (conditions := assumptions(claim)) else []
    ranges += [f"at {counted(len(claim.cases), 'listed point')}"] if claim.cases else []
    yield ", ".join([f"**{title}** (`{claim.id}`)", *ranges]) + ":"
    if claim.cited is not None:
        yield f"> {_worded(entry, claim.formula)}"
    formulas = relations(claim)
    for number, formula in enumerate(formulas, 1):
        label = rf"({number})\quad " if len(formulas) > 1 else ""
        yield f"```math\n{label}{_broken(formula)}\n```" if formula.sides else _inline(formula)


def _inline(formula: Formula) -> str:
    return f"$`{_for_github(formula.latex)}`$" if formula.sides else _escaped(formula.text)


def _broken(formula: Formula) -> str:
    lines = [""]
    for side in formula.sides:
        for position, term in enumerate(side):
            if lines[-1] and len(lines[-1] + (term if position else "".join(side))) > _LINE:
                lines.append("")
            lines[-1] += f" {term}" if not lines[-1] else f" {term.removeprefix('{}')}"
    if len(lines) == 1:
        return _for_github(lines[0].strip())
    return _for_github("\\begin{aligned}\n&" + " \\cr\n&\\quad".join(lines) + "\n\\end{aligned}")


def _for_github(latex: str) -> str:
    r"""GitHub refuses ``\operatorname``, and may take < and > for markup."""
    named = re.sub(r"\\operatorname(\{\w+\})", r"\\mathop{\\mathrm\1}", latex)
    return named.replace("<", r"\lt").replace(">", r"\gt")


def _worded(entry: Entry, text: str) -> str:
    return re.sub(r"^[#+-]", r"\\\g<0>", entry.worded(text, _escaped, "<sup>%s</sup>", "<sub>%s</sub>"))


def _escaped(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>$~&]", r"\\\g<0>", visible(text))


def _write(path: str) -> None:
    errata = list(filter(is_erratum, installed_claims()))
    with whole_file(path) as stream, workers(len(errata)) as executor:
        stream.write(markdown_errata(verify(*errata, executor=executor)).encode())


if __name__ == "__main__":
    _write(sys.argv[1])
