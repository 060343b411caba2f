"""What ``print`` and a notebook show."""

from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import sympy as sp

import tl_exact as tl


def page(thing):
    """The HTML as a tree, which also shows that it is well formed."""
    return ElementTree.fromstring(thing._repr_html_().replace("&emsp;", " ").replace("&nbsp;", " "))


def test_a_solution_prints_its_equation_and_its_ends():
    assert str(tl.solve_volterra(0, alpha=1, theta=-1, x0=1, level=1)).splitlines() == [
        "Solution: Volterra equation, 5 nodes on [0, 1], float",
        "  equation  X = x0 + theta I^alpha X + g",
        "  with      alpha = 1, theta = -1, x0 = 1",
        "  start     X(0) = 1",
        "  end       X(1) = 0.36595",
    ]


def test_an_exact_expansion_prints_exact_numbers():
    square = tl.Expansion.from_function("t**2", H=1, level=1, arithmetic="exact")
    assert "f(0) = 0, f(1) = 1" in str(square)
    assert str(square).endswith("level 1  -1/4, -1/4")
    assert page(square).find(".//mfrac") is not None


@pytest.mark.parametrize(
    "make",
    [
        lambda: tl.solve_linear(np.zeros((50, 2**12)), 1, 1, np.arange(50)),
        lambda: tl.solve_linear(0, 0, 0, 1e300, level=1),
        lambda: tl.solve_volterra("t", "1/2", -1, 1, level=1, digits=500),
        lambda: tl.Expansion.from_function(np.sin, H=0.5, level=16),
        lambda: tl.Expansion.from_samples([0, 10**5000], H=1),
        lambda: tl.Expansion.from_samples(["pi", "sqrt(2)", "exp(1)"], H="1/3"),
        lambda: tl.Expansion.from_function("t", H=1, level=3, digits=300),
    ],
)
def test_any_size_shows_in_a_few_lines(make):
    thing = make()
    lines = str(thing).splitlines()
    assert len(lines) <= 8
    assert max(map(len, lines)) <= 80
    assert page(thing).find(".//math") is not None
    assert len(thing._repr_html_()) < 120_000
    assert "nan" not in thing._repr_html_()


def test_a_refutation_prints_its_counterexample():
    result = tl.check("t^2 > t", "0 < t < 1")
    assert repr(result) == "<Result: refuted, t**2 > t>"
    assert str(result).splitlines()[:6] == [
        "refuted: it fails, as shown below",
        "  statement  t**2 > t",
        "  where      0 < t < 1",
        "  at         t = 1/2",
        "  left       1/4",
        "  right      1/2",
    ]
    assert page(result).find(".//msup") is not None


@pytest.mark.parametrize(
    ("statement", "where"),
    [
        ("rl_integral(t, a) == t^(a+1)/gamma(a+2)", "a > 0, t > 0"),
        ("gamma(n+1) >= 1", "n integer, 0 <= n <= 3"),
        ("1/t > 0", "0 <= t <= 1"),
        ("f(t) + f(t) == 2*f(t)", "f continuous, 0 < t < 1"),
    ],
)
def test_every_verdict_takes_a_few_lines(statement, where):
    result = tl.check(statement, where)
    lines = str(result).splitlines()
    assert lines[0].startswith(f"{result.verdict}: ")
    assert 4 <= len(lines) <= 8
    assert max(map(len, lines)) <= 80
    assert page(result).find(".//math") is not None


@pytest.mark.parametrize("name", ["<script>\x1b[2J$x$", r"\href{javascript:1}{x}", r"\text{<b>x</b>}"])
def test_a_user_s_words_stay_text(name):
    x = sp.Symbol(name)
    claims = [tl.Claim(name, x > 2, [x > 0, x < 1], source=name), tl.Claim("cited", name, cited=name)]
    for result in tl.verify(claims):
        assert "\x1b" not in str(result) + repr(result)
        assert not [n for n in page(result).iter() if n.tag in ("script", "a", "b") or "href" in n.attrib]


def test_a_proof_prints_its_numbered_steps():
    proof = replace(tl.check("t + 1 > t", "t > 0").proof, steps=("If t > 1:", "  Clear.", "Otherwise too."))
    assert str(proof) == "1. If t > 1:\n  1.1. Clear.\n2. Otherwise too."


def test_a_notebook_shows_an_error_without_the_frames_inside_the_product():
    with pytest.raises(tl.InputError) as caught:
        tl.check("takagy(t) > 0", "t > 0")
    place, message = caught.value._render_traceback_()
    assert 'tl.check("takagy(t) > 0"' in place
    assert message.startswith("InputError: takagy")


def test_a_claim_prints_in_one_line():
    assert repr(tl.Claim("square", "t^2 >= 0", "t real")) == "<Claim square: t**2 >= 0>"
