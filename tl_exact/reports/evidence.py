"""A result's evidence in words, shared by every form of report."""

import shlex
from collections import Counter
from collections.abc import Sequence

from tl_exact.checking.claim import VERDICTS
from tl_exact.checking.results import Result, numbered_steps


def visible(text: str) -> str:
    """Control characters in users' text are shown, not obeyed."""
    return "".join(c if c.isprintable() else " " if c.isspace() else ascii(c)[1:-1] for c in text)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def evidence(result: Result) -> list[tuple[str, str]]:
    """(label, text) for each thing that the verdict rests on."""
    lines = []
    if example := result.counterexample:
        if example.at:
            lines.append(("at", ", ".join(f"{name} = {value}" for name, value in example.at.items())))
        if example.relation != result.claim.formula:
            lines.append(("fails", example.relation))
        lines += [("left", example.left), ("right", example.right)]
        if example.instance:
            lines.append(("by itself", f"tl-exact check {shlex.quote(example.instance)}"))
    if result.repair:
        lines.append(("repair", f"{result.repair} (checked: this holds)"))
    if proof := result.proof:
        lines.append(
            ("proof", f"for all values that the conditions allow, in {counted(proof.cases, 'case')}")
        )
        lines.append(("rules", "; ".join(("the laws of powers and linear inequalities", *proof.rules))))
    if certificate := result.certificate:
        box = ", ".join(f"{low} <= {name} <= {high}" for name, (low, high) in certificate.box.items())
        covered = (
            f"{box}, in {counted(certificate.parts, 'part')}"
            if box
            else f"every point of its domain ({certificate.parts})"
        )
        lines.append(("certified", f"ball arithmetic covers {covered}"))
    if (search := result.search) and search.examples:
        skipped = f"; {search.out_of_reach} more gave no answer" if search.out_of_reach else ""
        lines.append(
            (
                "tested",
                f"{counted(search.examples, 'point')} at {search.digits} digits, seed {search.seed}{skipped}",
            )
        )
        if search.ranges:
            lines.append(
                ("spanning", ", ".join(f"{name} in [{a}, {b}]" for name, (a, b) in search.ranges.items()))
            )
    if result.reason:
        lines.append(("note" if result or result.counterexample else "reason", result.reason))
    if result.claim.rests_on:
        lines.append(("rests on", ", ".join(result.claim.rests_on)))
    if result.claim.corrected_by:
        lines.append(("corrected", result.claim.corrected_by))
    return lines


def proof_steps(result: Result) -> list[tuple[int, str, str]]:
    return numbered_steps(result.proof) if result.proof else []


def verdict_counts(results: Sequence[Result]) -> str:
    counts = Counter(result.verdict for result in results)
    listed = ", ".join(
        f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict] or verdict == "undecided"
    )
    return f"{counted(len(results), 'claim')}: {listed}"
