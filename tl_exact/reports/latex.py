"""The errata as a LaTeX document, which pdfLaTeX compiles with standard packages."""

from collections.abc import Iterable, Iterator, Sequence

from tl_exact.checking.checker import Effort
from tl_exact.checking.results import Result
from tl_exact.reports.contents import MEANINGS, NOTATION, Contents, Entry, provenance
from tl_exact.reports.errata import KINDS, Erratum, by_severity, headline, statement_label, tally
from tl_exact.reports.evidence import counted
from tl_exact.reports.formulas import Formula, assumptions, point_of, relations
from tl_exact.reports.standing import LEGEND
from tl_exact.reports.tex_text import escaped, verbatim

_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[T1]{fontenc}
\usepackage[utf8]{inputenc}
\usepackage{lmodern,textcomp,amsmath,amssymb,graphicx,array,longtable}
\usepackage[margin=25mm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5ex plus 0.3ex}
\setlength{\emergencystretch}{4em}
\raggedbottom
% A formula breaks between its terms, and a term wider than the line is scaled to fit.
\newenvironment{formula}
  {\par\nopagebreak\smallskip\leftskip=2em\rightskip=0pt plus 1fil\hangindent=2em
   \lineskip=1ex\lineskiplimit=1ex}
  {\par\smallskip}
\newcommand{\term}[1]{\leavevmode\sbox0{$\displaystyle #1$}%
  \ifdim\wd0>\dimexpr\linewidth-6em\relax\resizebox{\dimexpr\linewidth-6em}{!}{\usebox0}\else\usebox0\fi
  \penalty100\relax}
\newcolumntype{P}[1]{>{\raggedright\arraybackslash}p{#1\linewidth}}
\newcommand{\heading}[1]{\par\medskip\textbf{#1}}"""


def latex_errata(results: Sequence[Result], effort: Effort, files: Sequence[str]) -> str:
    """``files`` are the users' files of claims, named as the commands that replay them should name them."""
    return "\n".join(_document(Contents(results, effort, files))) + "\n"


def _document(contents: Contents) -> Iterator[str]:
    yield _PREAMBLE
    yield r"\begin{document}"
    yield r"\begin{center}{\LARGE Errata\par}\medskip"
    yield from (rf"{{\large {escaped(subject)}\par}}" for subject in contents.subjects)
    yield r"\end{center}"
    count = len(contents.errata)
    found = "is one erratum" if count == 1 else f"are {count or 'no'} errata"
    yield f"Among the {counted(len(contents.entries), 'claim')} of this run there {found}"
    yield f"({tally(contents.errata)})." if count else r"\unskip."
    yield escaped(provenance(contents.effort))
    if contents.standings:
        yield rf"\section*{{What is established}} {escaped(LEGEND)}"
        rows = ([*map(escaped, line)] for line in contents.standings)
        yield from _table({"Result": 0.28, "Established": 0.4, "Errata": 0.23}, rows)
    yield rf"\par {NOTATION}"
    yield r"\begin{description}\small\setlength{\itemsep}{0pt}"
    yield from (rf"\item[{verdict}] {escaped(meaning)}" for verdict, meaning in MEANINGS.items())
    yield r"\end{description}"
    for severity, errata in by_severity(contents.errata):
        yield rf"\section*{{{KINDS[severity][0]}}} {KINDS[severity][1]}"
        if severity == "typo":
            widths = {"": 0.03, "Where": 0.14, "As printed": 0.33, "What is wrong": 0.38}
            yield from _table(widths, (_typo(contents, erratum) for erratum in errata))
            continue
        for erratum in errata:
            first, *others = contents.parts(erratum)
            yield from _erratum(contents, first, "subsection", f"{erratum.number}. ")
            yield from (line for entry in others for line in _erratum(contents, entry, "subsubsection"))
    if contents.unexpected:
        yield r"\section*{Not as expected}"
        for entry in contents.unexpected:
            yield from _erratum(contents, entry, "subsection")
    yield r"\end{document}"


def _table(widths: dict[str, float], rows: Iterable[Sequence[str]]) -> Iterator[str]:
    columns = "".join(f"P{{{width}}}" for width in widths.values())
    yield rf"{{\small\renewcommand{{\arraystretch}}{{1.2}}\begin{{longtable}}{{{columns}}}"
    yield " & ".join(widths) + r"\\ \hline\endhead"
    yield from (r"\relax " + " & ".join(row) + r"\\" for row in rows)
    yield r"\end{longtable}}"


def _typo(contents: Contents, erratum: Erratum) -> list[str]:
    entries = contents.parts(erratum)
    *cells, fault = (_worded(entries[0], text) for text in erratum.row)
    ids = "".join(rf"\newline{{\scriptsize {_code(entry.claim.id)}}}" for entry in entries)
    return [str(erratum.number), *cells, rf"\leavevmode {fault}{ids}"]


def _erratum(contents: Contents, entry: Entry, level: str, number: str = "") -> Iterator[str]:
    claim, result = entry.claim, entry.result
    assert result is not None
    yield ""
    yield rf"\{level}*{{{number}{_worded(entry, headline(claim))}}}"
    if claim.printed:
        yield rf"\heading{{As printed:}} \begin{{quote}}\relax {_worded(entry, claim.printed)}\end{{quote}}"
    yield _worded(entry, claim.text)
    yield from _statement(statement_label(claim), entry)
    if example := result.counterexample:
        texts = [formula.text for formula in relations(claim)]
        side = f"side of ({texts.index(example.relation) + 1})" if len(texts) > 1 else "side"
        place = f"At {_listed(point_of(example))}, the" if example.at else "The"
        yield r"\heading{Counterexample.}"
        yield f"{place} left {side} is {_value(example.left)} and the right side is {_value(example.right)}."
    if result.reason:
        yield rf"\heading{{Reason.}} {_worded(entry, result.reason)}"
    if result.repair:
        yield rf"\heading{{A repair that holds.}} {_code(result.repair)}"
    if entry.replay and result.verdict != "cited":
        yield rf"\par Replay: {_code(entry.replay)}"
    if correction := contents.related(entry, claim.corrected_by):
        if correction.claim.text:
            yield rf"\heading{{Correction.}} {_worded(correction, correction.claim.text)}"
        yield from _statement("Corrected", correction)
        if correction.claim.cited:
            yield rf"\heading{{Reason.}} {_worded(correction, correction.claim.cited)}"
    elif claim.corrected_by:
        yield rf"\heading{{Corrected}} by {_code(claim.corrected_by)}."


def _statement(title: str, entry: Entry) -> Iterator[str]:
    claim = entry.claim
    verdict = "not checked in this run" if entry.result is None else entry.result.verdict
    yield rf"\heading{{{title}}} ({_code(claim.id)}, {verdict}):"
    if claim.cited is not None:
        yield rf"\begin{{quote}}\relax {_worded(entry, claim.formula)}\end{{quote}}"
    formulas = relations(claim)
    for number, formula in enumerate(formulas, 1):
        sides = ["".join(rf"\term{{{term}}}" for term in side) for side in formula.sides]
        yield r"\begin{formula}" + (rf"\leavevmode\llap{{({number})\enspace}}%" if len(formulas) > 1 else "")
        yield "\\allowbreak%\n".join(sides) or _code(formula.text)
        yield r"\end{formula}"
    ranges = [f"for {_listed(conditions)}"] if (conditions := assumptions(claim)) else []
    ranges += [f"at {counted(len(claim.cases), 'listed point')}"] if claim.cases else []
    if ranges:
        yield ", ".join(ranges) + "."


def _worded(entry: Entry, text: str) -> str:
    return entry.worded(text, escaped, r"\textsuperscript{%s}", r"\textsubscript{%s}")


def _listed(formulas: Sequence[Formula]) -> str:
    return r",\enspace\allowbreak ".join(f"${f.latex}$" if f.sides else _code(f.text) for f in formulas)


def _value(text: str) -> str:
    mantissa, _, exponent = text.partition("e")
    if text.startswith("["):
        return _code(text)
    return rf"${mantissa} \cdot 10^{{{int(exponent)}}}$" if exponent else f"${mantissa}$"


def _code(text: str) -> str:
    return rf"\texttt{{{verbatim(text)}}}"
