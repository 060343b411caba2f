"""Textbook identities hold under ``check``, and an error planted in each is refuted."""

import runpy
from pathlib import Path
from unittest import mock

import pytest

import tl_exact as tl

EXAMPLE = Path(__file__).parents[2] / "examples" / "textbook_identities.py"


def as_typed():
    """Each claim's strings, before the reader has seen them."""
    with mock.patch.object(tl, "Claim", lambda name, statement, where, text: (name, (statement, where))):
        return dict(runpy.run_path(str(EXAMPLE))["identities"])


IDENTITIES = as_typed()

# The kind of error, the right text and the wrong one.
PLANTED = {
    "euler": ("shifted argument", "Gamma(mu + a + 1)", "Gamma(mu + a)"),
    "constant": ("sign", "t^(-a)", "t^a"),
    "lacroix": ("constant", "2*sqrt", "sqrt"),
    "right-sided": ("sign", "== 6", "== -6"),
    "caputo-polynomial": ("wrong operator", "caputo_derivative", "rl_derivative"),
    "step": ("one breakpoint", "Gamma(a + 1)", "Gamma(a + 1) + Piecewise((1, t == c), (0, True))"),
    "exp": ("1e-20", "== t^a", "== (1 + 1e-20) * t^a"),
    "exp-half-derivative": ("missing term", "1/sqrt(pi*t) + ", ""),
    "incomplete-gamma": ("narrow range", "/Gamma(a)", "/Gamma(a) + Max(0, 1e-6 - abs(a - 0.377))"),
    "log": ("constant", "ln(4*t)", "ln(2*t)"),
    "bessel": ("shifted argument", "besselj(0,", "besselj(1,"),
    "arcsine": ("rounded constant", "sqrt(pi*", "sqrt(3.14159265358979323846*"),
    "cauchy": ("shifted index", "n - 1", "n"),
    "semigroup": ("1e-20", "a + b", "a + b + 1e-20"),
    "fundamental-theorem": ("missing term", "== t^2", "== t^2 + 5"),
    "caputo-and-riemann-liouville": ("sign", "+ t^(-a)", "- t^(-a)"),
    "leibniz": ("constant", "- a*", "- "),
    "marchaud": ("exponent", "^(1 + a)", "^a"),
    "by-parts": ("wrong side", ", end=1", ""),
    "relaxation": ("narrow range", "(sqrt(t))", "(sqrt(t)) * Piecewise((2, 7.001 < t < 7.002), (1, True))"),
}


def test_the_example_is_a_file_of_twenty_claims(cli):
    run = cli("verify", EXAMPLE, "--list")
    assert run.status == 0
    assert len(IDENTITIES) == 20
    assert all(name in run.out for name in IDENTITIES)


@pytest.mark.parametrize("name", IDENTITIES)
def test_identity_holds(name):
    result = tl.check(*IDENTITIES[name])
    assert result.verdict in ("proved", "tested"), result.reason


@pytest.mark.parametrize("name", IDENTITIES)
def test_planted_error_is_refuted(name):
    (statement, where), (kind, right, wrong) = IDENTITIES[name], PLANTED[name]
    assert statement.count(right) == 1
    assert tl.check(statement.replace(right, wrong), where).verdict == "refuted", kind
