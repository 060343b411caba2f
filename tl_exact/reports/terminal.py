"""Results as text for a terminal of 80 columns."""

import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from tl_exact.checking.claim import Claim, expects_refutation
from tl_exact.checking.mutation import Mutant
from tl_exact.checking.results import Result, conditions_text
from tl_exact.reports.errata import KINDS, Erratum, by_severity, errata_of, tally
from tl_exact.reports.evidence import counted, evidence, proof_steps, verdict_counts, visible
from tl_exact.reports.standing import LEGEND, standings

WIDTH = 80
_NAME_WIDTH = 27
_ID_WIDTH = 40
_DEEPEST_STEP = 6


def wrapped(text: str, lead: str = "") -> Iterator[str]:
    rest = " " * len(lead)
    # No line breaks inside "m = 2". The text has no other no-break space, as that is not printable.
    glued = visible(text).replace(" = ", "\xa0=\xa0")
    lines = textwrap.wrap(glued, WIDTH, initial_indent=lead, subsequent_indent=rest, break_on_hyphens=False)
    yield from (line.replace("\xa0", " ") for line in lines)


def labelled(lines: Iterable[tuple[str, str]]) -> Iterator[str]:
    for label, text in lines:
        yield from wrapped(text, f"  {label:<11}")


def _row(status: str, claim: Claim) -> Iterator[str]:
    return wrapped(f"{claim.id:<{_ID_WIDTH}} {claim.source}", f"  {status:<11}" if status else "  ")


def listing(claims: Sequence[Claim]) -> Iterator[str]:
    for section, group in groupby(claims, key=lambda claim: claim.section):
        yield from wrapped(section)
        yield from (line for claim in group for line in _row("", claim))


def in_full(result: Result) -> Iterator[str]:
    claim = result.claim
    yield from wrapped(f"{result.verdict}: {claim.id}" + (f" ({claim.source})" if claim.source else ""))
    described = [
        ("title", claim.title),
        ("severity", claim.severity or ""),
        ("printed", claim.printed or ""),
        ("says", claim.text),
        ("statement", claim.formula),
        ("where", "; ".join(conditions_text(claim))),
        (
            "expected",
            "" if result.as_expected else "refuted" if expects_refutation(claim) else claim.expect or "",
        ),
    ]
    yield from labelled([*described, *evidence(result)])
    for depth, number, step in proof_steps(result):
        margin = f"  {'steps' if number == '1' else '':<11}{'  ' * min(depth, _DEEPEST_STEP)}"
        # A very deep step's number would leave no room beside it.
        lead, text = (
            (f"{margin}{number}. ", step) if depth <= _DEEPEST_STEP else (margin, f"{number}. {step}")
        )
        yield from wrapped(text, lead)


def summary(results: Sequence[Result]) -> Iterator[str]:
    if lines := list(standings(results)):
        yield "What is established"
        for name, established, faults in lines:
            # A long name keeps its own line: its last words often limit what is claimed.
            is_long = len(name := visible(name)) > _NAME_WIDTH
            yield from wrapped(name, "  ") if is_long else ()
            lead = f"  {'' if is_long else name:<{_NAME_WIDTH}} "
            yield from wrapped(established + f" ({faults})" * bool(faults), lead)
        yield from (*wrapped(LEGEND, "  "), "")
    for section, group in groupby(results, key=lambda result: result.claim.section):
        yield from wrapped(section)
        yield from (
            line
            for result in group
            for line in _row(result.verdict + "!" * (not result.as_expected), result.claim)
        )
        yield ""
    counts = verdict_counts(results)
    yield from (counts if len(counts) <= WIDTH else counts.replace(": ", ":\n  ")).splitlines()
    if errata := errata_of(results):
        yield from ("", f"Errata ({len(errata)}): {tally(errata)}")
        for severity, alike in by_severity(errata):
            yield from ("", KINDS[severity][0])
            yield from (line for erratum in alike for line in _erratum(erratum))
    if unexpected := [result for result in results if not result.as_expected]:
        yield from ("", f"Not as expected ({len(unexpected)})")
        yield from (line for result in unexpected for line in in_full(result))


def _erratum(erratum: Erratum) -> Iterator[str]:
    for position, result in enumerate(erratum.results):
        claim, lead = result.claim, "  + " if position else "- "
        rest = " " * (len(lead) + 2)
        yield from wrapped(f"{claim.source or claim.id}: {claim.title or claim.text or claim.formula}", lead)
        if erratum.severity != "typo":
            yield from wrapped(str(result.counterexample or f"cited: {result.reason}"), rest)
        yield from wrapped(f"{claim.id} -> {claim.corrected_by}", rest)


def mutation_summary(results: Sequence[Result], mutants: Sequence[Sequence[Mutant]]) -> Iterator[str]:
    pairs = [
        (result.claim, mutant) for result, group in zip(results, mutants, strict=True) for mutant in group
    ]
    headings = {
        "undecided": "Undecided mutants: they did not pass, but no counterexample was found",
        "equivalent": "Equivalent mutants: the changed identity was proved or certified",
        "weaker": "Mutants of bounds that are still true: they were proved or certified",
        "unsettled": "Unsettled mutants: they passed the search, which cannot show that they are true",
        "escaped": "ESCAPED: these false mutants passed",
    }
    for outcome, heading in headings.items():
        if group := [(claim, mutant) for claim, mutant in pairs if mutant.outcome == outcome]:
            yield f"{heading} ({len(group)})"
            for claim, mutant in group:
                yield from wrapped(f"{claim.id}: {mutant.kind}, {mutant.verdict}", "- ")
                yield from wrapped(textwrap.shorten(mutant.statement, 300), "    ")
            yield ""
    for claim in never_caught(results, mutants):
        yield from wrapped(f"No planted error was caught in {claim.id}: its check may be unable to fail.")
    outcomes = Counter(
        mutant.verdict if mutant.outcome == "caught" else mutant.outcome for _, mutant in pairs
    )
    listed = ", ".join(f"{outcomes[outcome]} {outcome}" for outcome in ("refuted", *headings))
    yield from wrapped(
        f"{counted(len(pairs), 'mutant')} of {counted(sum(map(bool, results)), 'claim')}: {listed}"
    )


def never_caught(results: Sequence[Result], mutants: Sequence[Sequence[Mutant]]) -> list[Claim]:
    pairs = zip(results, mutants, strict=True)
    return [result.claim for result, group in pairs if result and all(m.outcome != "caught" for m in group)]
