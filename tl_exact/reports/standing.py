"""What a run establishes of each numbered result of a paper. It is computed from the verdicts alone."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tl_exact.checking.claim import HOLDING, VERDICTS, is_erratum, subject_of
from tl_exact.checking.results import Result
from tl_exact.checking.suites import begins_with
from tl_exact.reports.errata import errata_of, tally

LEGEND = "“In part” means that only special cases or steps of a proof are checked, with the verdicts counted."


class Standing(NamedTuple):
    name: str
    established: str
    errata: str


def standings(results: Sequence[Result]) -> Iterator[Standing]:
    """One for each numbered result that the run has a claim of."""
    for subject in filter(None, dict.fromkeys(subject_of(result.claim) for result in results)):
        own = [result for result in results if subject_of(result.claim) == subject]
        for name, ids in subject.results:
            heading = name.partition(",")[0]
            related = [r for r in own if r.claim.id in ids or begins_with(r.claim.source, heading)]
            if related:
                yield Standing(name, _established(ids, related, own), tally(errata_of(related)))


def _established(ids: Sequence[str], related: Sequence[Result], run: Sequence[Result]) -> str:
    claims = [result for result in related if not is_erratum(result.claim)]
    if failed := [result for result in claims if not result and not result.as_expected]:
        return f"not established: {failed[0].claim.id} is {failed[0].verdict}"
    whole = {result.claim.id: result.verdict for result in claims if result.claim.id in ids}
    weakest = max(whole.values(), key=VERDICTS.index) if ids and set(ids) == set(whole) else None
    if weakest == "tested":
        return "tested, not proved"
    if weakest in HOLDING:
        return weakest + "".join(_reservations([r for r in claims if r.claim.id in ids], run))
    counts = Counter(result.verdict for result in claims)
    parts = ", ".join(f"{counts[verdict]} {verdict}" for verdict in HOLDING if counts[verdict])
    said = [*(["argued in words"] if weakest == "cited" else []), *([f"in part: {parts}"] if parts else [])]
    return "; ".join(said) or "not checked in this run"


def _reservations(whole: Sequence[Result], run: Sequence[Result]) -> Iterator[str]:
    if any(r.verdict == "certified" and r.certificate and r.certificate.box for r in whole):
        yield " on a box, and tested outside it"
    firm = {result.claim.id for result in run if result.verdict in ("proved", "certified")}
    if assumed := sorted({other for result in whole for other in result.claim.rests_on} - firm):
        yield f", given {' and '.join(assumed)}"
