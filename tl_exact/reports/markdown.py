"""The errata as a page of GitHub Markdown. ``make errata`` runs this module to write docs/errata.md."""

import re
import sys
from collections.abc import Iterator, Sequence

from tl_exact.checking.api import verify
from tl_exact.checking.checker import Effort
from tl_exact.checking.claim import is_erratum
from tl_exact.checking.results import Result
from tl_exact.checking.suites import installed_claims
from tl_exact.errors import UndecidedError
from tl_exact.output import whole_file
from tl_exact.parallel import workers
from tl_exact.reports.contents import NOTATION, Contents, Entry
from tl_exact.reports.evidence import counted, visible
from tl_exact.reports.formulas import Formula, assumptions, relations

# Markdown cannot break a formula to fit, so a line ends after about this much LaTeX.
_LINE = 220

_INTRODUCTION = """\
<!-- Written by `make errata` from the claims in proofs_checks/. Edit those, not this page. -->

# Errata

Statements that do not hold as printed in {subject}, each with its correction.

{refuted} are refuted by computation: at the exact parameters given, proven enclosures of the two sides
contradict the formula, and the command beside them replays that. The other {cited} are slips or arguments
that no computation can judge, and carry a reason instead. `tl-exact verify` checks the corrections too; with
`--html FILE` it writes the full report, and with `--latex FILE` these errata as a LaTeX document."""


def markdown_errata(results: Sequence[Result]) -> str:
    if wrong := [result.claim.id for result in results if not result.as_expected]:
        raise UndecidedError(f"these errata were not refuted: {', '.join(wrong)}")
    contents = Contents(results, Effort(), [])
    cited = sum(entry.claim.cited is not None for entry in contents.errata)
    introduction = _INTRODUCTION.format(
        subject=_escaped("; ".join(contents.subjects)), refuted=len(contents.errata) - cited, cited=cited
    )
    blocks, section = [introduction, re.sub(r"\$(.*?)\$", r"$`\1`$", NOTATION)], None
    for number, entry in enumerate(contents.errata, 1):
        if entry.claim.section != section:
            section = entry.claim.section
            blocks.append(f"## {_escaped(section)}")
        blocks += _erratum(contents, entry, number)
    return "\n\n".join(filter(None, blocks)) + "\n"


def _erratum(contents: Contents, entry: Entry, number: int) -> Iterator[str]:
    claim, result = entry.claim, entry.result
    assert result is not None
    yield f"### {number}. {_escaped(claim.source or claim.id)}"
    yield _worded(entry, claim.text)
    yield from _statement("As printed", entry)
    if example := result.counterexample:
        texts = [formula.text for formula in relations(claim)]
        which = f" to ({texts.index(example.relation) + 1})" if len(texts) > 1 else ""
        yield f"**Counterexample{which}:** `{example}`. Replay: `{entry.replay}`"
    else:
        yield f"**Reason:** {_worded(entry, result.reason or '')}"
    if correction := contents.related(entry, claim.corrected_by):
        yield from _statement("Corrected", correction)
        yield _worded(correction, correction.claim.text)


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
