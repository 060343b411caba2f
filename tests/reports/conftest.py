"""One run over a user's own file, whose text tries to be markup in every place that takes text."""

from contextlib import chdir
from dataclasses import dataclass
from pathlib import Path

import pytest

import tl_exact as tl
from tl_exact.checking.checker import Effort
from tl_exact.reports.html import html_report

MARKUP = r'<script>document.title=1</script><img src=x> {{ 7*7 }} \input{x} $a_b^c$ 50% & #1 ~ "τ₁ ≤ 漢"'
CLAIMS = f"""
import sympy as sp
from tl_exact import Claim

markup = {MARKUP!r}
odd, x = sp.Symbol("<b>x</b>}}\\\\end", positive=True), sp.Symbol("x")
long = sp.Add(*(x**n / n for n in range(1, 60)))
claims = [
    Claim("it's $HOME <i>", "rl_integral(t, a) == t**(1 + a) / gamma(1 + a)", "0 < a < 1, 0 < t <= 1",
          source=markup, text=markup, section=markup, corrected_by="power"),
    Claim("power", "rl_integral(t, a) == t**(1 + a) / gamma(2 + a)", "0 < a < 1, 0 < t <= 1"),
    Claim("-slip", markup, cited=markup + "\\x1b[0m", corrected_by="power"),
    Claim("sine", "sin(t) <= t", "t >= 0", source="Lemma 2", rests_on=["power"]),
    Claim("odd-name", odd**2 < odd, [odd < 2], corrected_by="sine"),
    Claim("long", sp.Eq(sp.sin(long), sp.sin(long), evaluate=False), "0 < x < 1", examples=4),
    Claim("careless", "sin(2*t) == sin(t)*cos(t)", "0 < t < 1"),
]
"""


@dataclass
class OwnRun:
    folder: Path
    file: str
    effort: Effort
    results: list
    markup: str = MARKUP

    def written_by(self, writer, *ids):
        with chdir(self.folder):
            return writer([r for r in self.results if r.claim.id in ids or not ids], self.effort, [self.file])


@pytest.fixture(scope="session")
def own(tmp_path_factory):
    path = tmp_path_factory.mktemp("own") / "my claims.py"
    path.write_text(CLAIMS, encoding="utf-8")
    return OwnRun(path.parent, path.name, Effort(seed=3), tl.verify(path, seed=3))


@pytest.fixture(scope="session")
def page_text(own):
    return own.written_by(html_report)
