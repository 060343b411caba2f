"""The report as one web page, which asks the network for nothing and runs no script."""

import base64
from collections import Counter
from collections.abc import Sequence
from importlib.resources import files as package_files
from itertools import groupby
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from tl_exact.checking.checker import Effort
from tl_exact.checking.results import Result
from tl_exact.reports import bound_plots, errata, formulas, mathml
from tl_exact.reports.contents import MEANINGS, NOTATION, Contents, Entry, provenance
from tl_exact.reports.evidence import counted, evidence, proof_steps, visible
from tl_exact.reports.standing import LEGEND


def html_report(results: Sequence[Result], effort: Effort, files: Sequence[str]) -> str:
    """``files`` are the users' files of claims, named as the commands that replay them should name them."""
    contents = Contents(results, effort, files)
    font = package_files(__package__).joinpath("page/math.woff2").read_bytes()
    templates = Environment(
        loader=PackageLoader(__package__, "page"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_shown,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals |= {
        "contents": contents,
        "counted": counted,
        "errata": errata,
        "evidence": evidence,
        "formulas": formulas,
        "mathml": mathml,
        "plots": bound_plots,
        "proof_steps": proof_steps,
        "worded": _worded,
    }
    sections = groupby(contents.entries, key=lambda entry: entry.claim.section)
    return templates.get_template("report.html").render(
        sections=[(title or "Claims", list(entries)) for title, entries in sections],
        counts=Counter(result.verdict for result in results),
        meanings=MEANINGS,
        legend=LEGEND,
        notation=NOTATION,
        provenance=provenance(effort),
        font=base64.b64encode(font).decode(),
    )


def _worded(entry: Entry, text: str) -> Markup:
    return Markup(entry.worded(text, lambda part: str(escape(part)), "<sup>%s</sup>", "<sub>%s</sub>"))


def _shown(value: Any) -> Any:
    return visible(value) if isinstance(value, str) and not isinstance(value, Markup) else value
