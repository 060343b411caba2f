import re
from xml.etree import ElementTree

import pytest
import sympy as sp

import tl_exact as tl
from tl_exact.checking.suites import installed_claims
from tl_exact.reports import mathml
from tl_exact.reports.formulas import assumptions, changes, relations


def test_every_formula_of_the_paper_is_typeset():
    for claim in installed_claims():
        for markup in (*map(mathml.displayed, relations(claim)), *map(mathml.inline, assumptions(claim))):
            tree = ElementTree.fromstring(re.sub(r"&\w+;", "", f"<p>{markup}</p>"))
            assert not {element.tag for element in tree.iter()} & {"code", "merror"}, claim.id
            assert "\\" not in "".join(tree.itertext()), claim.id


@pytest.mark.parametrize(
    ("relation", "latex"),
    [
        ("-a - 2*t + 1/3 <= -t", r"\frac{1}{3} - a - 2 t \leq - t"),
        ("a*(t - 1) - (a + 1/2)**2 != 0", r"a (t - 1) - \left(a + \frac{1}{2}\right)^{2} \neq 0"),
        ("rl_integral(t - a, a) >= -a - floor(t)", r"I^{a}_{0+}[u - a](t) \geq - a - \lfloor {t}\rfloor "),
        ("Limit(1/u, u, a)*sin(t) == 0", r"\left(\lim_{u \to a^+} \frac{1}{u}\right) \sin{(t )} = 0"),
        (
            "Sum(Sum(i + j, (j, 0, i)), (i, 1, floor(t))) - a > 0",
            r"\sum_{i=1}^{\lfloor {t}\rfloor } \sum_{j=0}^{i} (i + j) - a > 0",
        ),
    ],
)
def test_the_terms_join_into_the_formula(relation, latex):
    assert [formula.latex for formula in relations(tl.Claim("c", relation, "a > 0, t > 0"))] == [latex]


@pytest.mark.parametrize(
    ("side", "latex"),
    [
        ("(%s) * a", r"a \Bigl[%s\Bigr]"),
        ("(%s) * (-a/2)", r"- \frac{a}{2} \Bigl[%s\Bigr]"),
        ("(%s) * (a + 1)", r"(a + 1) \Bigl[%s\Bigr]"),
        ("1 - (%s) / a", r"1 - \frac{1}{a} \Bigl[%s\Bigr]"),
        ("1 - Abs(%s)", r"1 - \Bigl|%s\Bigr|"),
    ],
)
def test_a_long_sum_is_cut_inside_its_bracket(side, latex):
    terms = " + ".join(f"gamma(t + {n})" for n in range(1, 12))
    (formula,) = relations(tl.Claim("c", f"{side % terms} > 0", "a > 0, t > 0"))
    assert formula.latex == latex % terms.replace("gamma", r"\Gamma") + " > 0"
    assert len(formula.sides[0]) >= 11


@pytest.mark.parametrize(
    ("name", "latex"),
    [
        ("alpha", r"\alpha"),
        ("α", r"\alpha"),
        ("c10", "c_{10}"),
        ("H_1", "H_{1}"),
        ("local", r"\mathit{local}"),
        ("xbar", r"\bar{x}"),
        (r"\input{x}", None),
        ("x%", None),
        ("漢", None),
    ],
)
def test_a_name_is_typeset_only_if_it_is_plain(name, latex):
    symbol = sp.Symbol(name)
    (formula,) = relations(tl.Claim("c", symbol < 1, symbol < 0))
    assert formula.latex == (f"{latex} < 1" if latex else "")
    assert formula.text == f"{name} < 1"


@pytest.mark.parametrize(
    ("where", "shown"),
    [
        ("0 < a <= 1, 0 <= t < 1", ["a in (0, 1]", "t in [0, 1)"]),
        ("a > t, 1 >= a, t != 0", ["t < a <= 1", "t != 0"]),
        ("a integer, 0 <= a < 5, t >= a", ["a integer", "0 <= a < 5", "t >= a"]),
        ("a == t, t > 0, t > 1", ["a == t", "t > 1"]),
        ("0 <= a <= 2, 0 < a < 3, t <= 1, t <= a", ["a in (0, 2]", "t <= 1", "t <= a"]),
    ],
)
def test_no_assumption_is_lost_or_changed(where, shown):
    assert [formula.text for formula in assumptions(tl.Claim("c", "a < t", where))] == shown


def test_what_a_correction_changes():
    printed = tl.Claim("p", "sin(t) <= t - a", "t > 0, a > 0")
    assert (
        changes(tl.Claim("c", "sin(t) <= t + 2*t**3", "t > 1"), tl.Claim("c", "cos(t) < 2", "t > 1")) == set()
    )
    assert changes(printed, tl.Claim("c", "sin(t) <= t - a**2", "t > 0, a == 0")) == {"{}- a", "a > 0"}
