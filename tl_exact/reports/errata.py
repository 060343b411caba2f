"""The errata of a run as a reader wants them: one entry for one cause, and the gravest first."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from tl_exact.checking.claim import SEVERITIES, Claim, is_erratum, subject_of
from tl_exact.checking.results import Result

# For each severity: its heading, and what it means.
KINDS = {
    "result": ("Wrong results", "A stated result does not hold as printed."),
    "gap": ("Gaps", "A step of a proof is not justified, a range is missing, or a caption is inexact."),
    "typo": ("Typos", "Slips of the pen. What is meant is clear, and no result depends on them."),
    "note": ("Notes", "No fault of the authors: places where the reading matters."),
}


@dataclass(frozen=True)
class Erratum:
    """One cause. The first of its ``results`` names it."""

    number: int
    results: tuple[Result, ...]

    @property
    def claim(self) -> Claim:
        return self.results[0].claim

    @property
    def severity(self) -> str:
        return min((str(result.claim.severity) for result in self.results), key=SEVERITIES.index)

    @property
    def row(self) -> tuple[str, str, str]:
        """For the table of typos: where it is, what is printed and what is wrong."""
        claims = [result.claim for result in self.results]
        printed = dict.fromkeys(claim.printed or claim.formula for claim in claims)
        faults = dict.fromkeys((claim.title or claim.text).removesuffix(".") for claim in claims)
        return self.claim.source, "; ".join(printed), ". ".join(faults)


def errata_of(results: Sequence[Result]) -> list[Erratum]:
    """Only what the run bore out: an erratum that was not refuted is listed as unexpected instead."""
    found = [result for result in results if is_erratum(result.claim) and result.as_expected]
    causes: dict[int | str, list[Result]] = {}
    for position, result in enumerate(found):
        cause = result.claim.part_of or result.claim.id
        # Two files may share an id, so the nearest claim is meant.
        leads = [i for i, other in enumerate(found) if other.claim.id == cause]
        causes.setdefault(min(leads, key=lambda i: abs(i - position)) if leads else cause, []).append(result)
    groups = [tuple(sorted(group, key=lambda r: r.claim.part_of is not None)) for group in causes.values()]
    ordered = sorted((Erratum(0, group) for group in groups), key=_gravity)
    return [Erratum(number, erratum.results) for number, erratum in enumerate(ordered, 1)]


def _gravity(erratum: Erratum) -> tuple[int, int]:
    subject, cause = subject_of(erratum.claim), erratum.claim.part_of or erratum.claim.id
    first = subject.lead_with if subject else ()
    return SEVERITIES.index(erratum.severity), first.index(cause) - len(first) if cause in first else 0


def by_severity(errata: Sequence[Erratum]) -> list[tuple[str, list[Erratum]]]:
    return [(kind, list(group)) for kind, group in groupby(errata, key=lambda erratum: erratum.severity)]


def tally(errata: Sequence[Erratum]) -> str:
    """Such as "1 wrong result, 2 typos"."""
    return ", ".join(
        f"{len(group)} {KINDS[kind][0].lower().removesuffix('s' * (len(group) == 1))}"
        for kind, group in by_severity(errata)
    )


def headline(claim: Claim) -> str:
    return ": ".join(filter(None, (claim.source, claim.title))) or claim.id


def statement_label(claim: Claim) -> str:
    """Only what the source prints is ever called "As printed"."""
    if claim.printed is None:
        return "As printed"
    return "What we refute" if claim.cited is None else "What we find unjustified"
