"""What every written report says, whatever its format: its subject, its errata and how to replay them."""

import platform
import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.metadata import entry_points, version
from pathlib import Path

from tl_exact import __version__
from tl_exact.checking.checker import Effort
from tl_exact.checking.claim import Claim, subject_of
from tl_exact.checking.results import Result
from tl_exact.checking.suites import ENTRY_POINT, claims_from_file
from tl_exact.reports.errata import Erratum, errata_of
from tl_exact.reports.evidence import visible
from tl_exact.reports.prose import typeset_prose
from tl_exact.reports.standing import standings

MEANINGS = {
    "proved": "Proved for all values that the conditions allow, and also tested. "
    "The proof trusts SymPy and the rules listed with it.",
    "certified": "Ball arithmetic, in which every rounding error is bounded, covered the box or the finite "
    "set of points named with it. Outside that box it was only tested.",
    "tested": "A search that leans on the edges of the domain found no counterexample at 40 digits or more. "
    "This is evidence, not proof.",
    "refuted": "At the exact parameters shown, proven enclosures of the two sides contradict it.",
    "undecided": "None of these was reached, time ran out, or no point met the assumptions. Never a pass.",
    "cited": "No computation can judge it, and none was made. It carries its reason instead.",
}
NOTATION = (
    r"An operator acts on the function in its square brackets, whose variable is $u$ or $v$: "
    r"$I^\alpha_{0+}[f(u)](t)$ is the left Riemann–Liouville integral of $f$ at $t$, and $D^\alpha_{T-}$ is "
    r"the right derivative. $(x)_+^p$ is $x^p$ for positive $x$ and 0 otherwise, also when $p = 0$. A "
    "displayed formula is set from the expression that was checked, so its terms may stand in another order "
    "than in the source. Where that is a special case or a consequence, the source is quoted above it."
)
_LIBRARIES = ("SymPy", "mpmath", "python-flint", "Hypothesis", "NumPy", "SciPy")


@dataclass(frozen=True, eq=False)
class _Suite:
    title: str
    claims: dict[str, Claim]
    file: str | None = None

    def holds(self, claim: Claim) -> bool:
        own = self.claims.get(claim.id)
        return own is not None and (own.section, own.text, own.source) == (
            claim.section,
            claim.text,
            claim.source,
        )


@dataclass(frozen=True, eq=False)
class Entry:
    """A claim in a report. ``result`` is None for a correction that was not selected."""

    claim: Claim
    result: Result | None
    replay: str | None
    number: int = 0
    suite: _Suite | None = None

    def worded(self, text: str, escape: Callable[[str], str], raised: str, lowered: str) -> str:
        """The wording of a titled suite gets its powers and indices. Other text stays as it was typed."""
        if subject_of(self.claim) is None:
            return escape(visible(text))
        return typeset_prose(visible(text), escape, raised, lowered)


class Contents:
    def __init__(self, results: Sequence[Result], effort: Effort, files: Sequence[str]) -> None:
        self.effort = effort
        suites = _suites([result.claim for result in results], files)
        self.entries: list[Entry] = []
        for number, result in enumerate(results, 1):
            candidates = [suite for suite in suites if suite.holds(result.claim)]
            # Two files of one name may share an id, so each claim is given out once.
            taken = [entry.suite for entry in self.entries if entry.claim.id == result.claim.id]
            suite = next((suite for suite in candidates if suite not in taken), None)
            self.entries.append(Entry(result.claim, result, self._replay(result.claim, suite), number, suite))
        pairs = list(zip(self.entries, results, strict=True))
        self._entries = {id(result): entry for entry, result in pairs}
        self.errata, self.standings = errata_of(results), list(standings(results))
        self.unexpected = [entry for entry, result in pairs if not result.as_expected]
        titles = (subject_of(e.claim) or (e.suite and e.suite.title) for e in self.entries)
        self.subjects = list(dict.fromkeys(map(str, filter(None, titles))))

    def parts(self, erratum: Erratum) -> list[Entry]:
        return [self._entries[id(result)] for result in erratum.results]

    def related(self, entry: Entry, claim_id: str | None) -> Entry | None:
        """The claim that ``entry`` means by an id, whether or not it was selected."""
        for other in self.entries:
            if other.claim.id == claim_id and other.suite is entry.suite:
                return other
        claim = entry.suite.claims.get(claim_id) if entry.suite and claim_id else None
        return Entry(claim, None, self._replay(claim, entry.suite), suite=entry.suite) if claim else None

    def _replay(self, claim: Claim, suite: _Suite | None) -> str | None:
        if suite is None:
            return None
        words = ["tl-exact", "verify"]
        words += ["--seed", str(self.effort.seed)] * (self.effort.seed != Effort.seed)
        words += ["--deep"] * self.effort.deep
        words += ["--time-limit", f"{self.effort.time_limit:g}"] * (
            self.effort.time_limit != Effort.time_limit
        )
        # An id that cannot be typed, or would be taken for a file, is replayed with its whole suite.
        typable = claim.id.isprintable() and not claim.id.lower().endswith(".py")
        selectors = [*([suite.file] if suite.file else []), *([claim.id] if typable else [])]
        words += ["--"] * any(selector.startswith("-") for selector in selectors)
        return shlex.join([*words, *selectors])


def _suites(claims: Sequence[Claim], files: Sequence[str]) -> list[_Suite]:
    suites = [_Suite(Path(file).name, _by_id(claims_from_file(file)), file) for file in dict.fromkeys(files)]
    if all(any(suite.holds(claim) for suite in suites) for claim in claims):
        return suites
    return suites + [_Suite(point.name, _by_id(point.load()())) for point in entry_points(group=ENTRY_POINT)]


def _by_id(claims: Sequence[Claim]) -> dict[str, Claim]:
    return {claim.id: claim for claim in claims}


def provenance(effort: Effort) -> str:
    """The seed and the versions: all that a report depends on."""
    libraries = ", ".join(f"{name} {version(name)}" for name in _LIBRARIES)
    search = "deep" if effort.deep else "default"
    return (
        f"Checked by tl-exact {__version__} with seed {effort.seed} and the {search} search, "
        f"on Python {platform.python_version()} with {libraries}."
    )
