"""Where claims come from: installed suites, users' files, and selectors that pick among them."""

import copy
import difflib
import importlib.util
import os
import re
import sys
import traceback
from collections.abc import Iterable, Mapping, Sequence
from contextlib import redirect_stdout
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType
from typing import Any

from tl_exact.checking.claim import Claim, Subject, is_erratum
from tl_exact.errors import InputError

ENTRY_POINT = "tl_exact.suites"


def claims_in(namespace: Mapping[str, Any]) -> list[Claim]:
    """The claims that a module's variables hold, alone or in lists, in the order they were written."""
    found: dict[int, Claim] = {}
    for value in list(namespace.values()):
        members = (
            value.values()
            if isinstance(value, dict)
            else value
            if isinstance(value, (list, tuple))
            else [value]
        )
        found |= {id(member): member for member in members if isinstance(member, Claim)}
    return list(found.values())


def suite(
    title: str,
    sections: Mapping[str, Iterable[ModuleType | Claim]],
    *,
    citation: str = "",
    results: Mapping[str, Sequence[str]] | None = None,
    lead_with: Sequence[str] = (),
) -> list[Claim]:
    """The claims of one paper or subject, which carry its title and citation into every report.

    ``sections`` maps each heading to its claims, or to the modules whose variables hold them.
    ``results`` maps each numbered result, such as ``"Theorem 2, for a < 1"``, to the ids of the claims that
    together state it in full, or to none. Reports say from the verdicts what is established of each.
    ``lead_with`` lists the ids of the errata that come first among those of their severity.

    >>> (claim,) = suite("On squares", {"Section 1": [Claim("square", "t**2 >= 0", "t real")]})
    >>> claim.section
    'Section 1'
    """
    whole = tuple((name, tuple(ids)) for name, ids in (results or {}).items())
    subject = Subject(title, citation, whole, tuple(lead_with))
    claims = [claim for heading, parts in sections.items() for claim in _in_section(heading, *parts)]
    for claim in claims:
        object.__setattr__(claim, "_subject", subject)
    if unknown := {*lead_with, *(i for _, ids in whole for i in ids)} - {claim.id for claim in claims}:
        raise InputError(f"the suite refers to {min(unknown)}, and no claim has that id")
    return consistent(claims)


def _in_section(heading: str, *parts: ModuleType | Claim) -> list[Claim]:
    """Copies of the claims, under one heading unless they name their own."""
    if others := [part for part in parts if not isinstance(part, (ModuleType, Claim))]:
        raise InputError(f"the section {heading!r} must list claims or modules; got {others[0]!r}")
    groups = ([part] if isinstance(part, Claim) else claims_in(vars(part)) for part in parts)
    claims = [copy.copy(claim) for group in groups for claim in group]
    for claim in claims:
        object.__setattr__(claim, "section", claim.section or heading)
    return claims


def installed_claims() -> list[Claim]:
    points = sorted(entry_points(group=ENTRY_POINT), key=lambda point: point.name)
    return consistent([claim for point in points for claim in point.load()()])


def claims_from_file(name: str | os.PathLike[str]) -> list[Claim]:
    """Runs the file, as Python would."""
    path = Path(name).resolve()
    if not path.is_file():
        raise InputError(f"no such file: {name}")
    module_name = "_claims_" + re.sub(r"\W", "_", str(path))
    spec = importlib.util.spec_from_file_location(module_name, path)
    if spec is None:
        raise InputError(f"a file of claims must end in .py; got {name}")
    module = sys.modules[module_name] = importlib.util.module_from_spec(spec)
    sys.path.insert(0, str(path.parent))
    try:
        with redirect_stdout(sys.stderr):  # standard output is for the report
            exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
    except (Exception, SystemExit) as error:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)
        ]
        place = f"{name}, line {lines[-1]}" if lines else str(name)
        kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
        raise InputError(f"{place}: {kind}{error}") from None
    finally:
        sys.path.remove(str(path.parent))
    claims = _in_section(path.name, module)
    if not claims:
        raise InputError(
            f"{name} has no claims; assign each tl_exact.Claim to a variable, or put them in a list"
        )
    return consistent(claims)


def consistent(claims: list[Claim]) -> list[Claim]:
    ids: set[str] = set()
    for claim in claims:
        if claim.id in ids:
            raise InputError(f"two claims have the id {claim.id}")
        ids.add(claim.id)
    for claim in claims:
        for other in filter(None, (claim.corrected_by, claim.part_of, *claim.rests_on)):
            if other not in ids:
                raise InputError(f"{claim.id} refers to {other}, and no claim has that id")
    leading = {claim.id for claim in claims if is_erratum(claim) and claim.part_of is None}
    for claim in claims:
        if claim.part_of not in (None, *leading):
            raise InputError(f"{claim.id}: part_of must name an erratum that is not itself part of one")
    return claims


def selected(selectors: Iterable[Any]) -> list[Claim]:
    """The claims that the selectors name; with none, every installed claim."""
    selectors = [x for given in selectors for x in (given if isinstance(given, list | tuple) else [given])]
    own = [
        selector
        for selector in selectors
        if not isinstance(selector, str) or selector.lower().endswith(".py")
    ]
    names = [selector for selector in selectors if selector not in own]
    claims = [
        claim
        for item in dict.fromkeys(own)
        for claim in ([item] if isinstance(item, Claim) else claims_from_file(item))
    ]
    if own and not names:
        return claims
    # Beside a file, a name picks from that file if it can.
    installed = [] if names and all(_matching(name, claims) for name in names) else installed_claims()
    if not names:
        return installed
    pool = installed or claims
    chosen = {id(claim) for name in names for claim in _matching(name, pool) or _unknown(name, pool)}
    return [*(claims if installed else []), *(claim for claim in pool if id(claim) in chosen)]


def begins_with(source: str, heading: str) -> bool:
    """As words: "Lemma 3.1" is not the start of "Lemma 3.12", nor "Corollary 5.1" of "Corollary 5.1.1"."""
    return bool(
        re.match(r"\s+".join(map(re.escape, heading.split())) + r"(?!\d|\.\d)", source, re.IGNORECASE)
    )


def _matching(selector: str, claims: list[Claim]) -> list[Claim]:
    exact = [claim for claim in claims if claim.id == selector]
    by_prefix = [claim for claim in claims if claim.id.startswith(selector)]
    by_source = [c for c in claims if begins_with(c.source, selector) or begins_with(c.section, selector)]
    return exact or by_prefix or by_source


def _unknown(selector: str, claims: list[Claim]) -> list[Claim]:
    names = {name for claim in claims for name in (claim.id, claim.source.partition(",")[0])}
    near = difflib.get_close_matches(selector, sorted(names), n=3)
    hint = (
        f"did you mean {' or '.join(map(repr, near))}?" if near else "tl-exact verify --list shows them all"
    )
    raise InputError(f"no claim has the id or source {selector!r}; {hint}")
