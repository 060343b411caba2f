import pytest
import sympy as sp

from tl_exact import Claim, InputError
from tl_exact.parsing import parse, parse_relation

a, k, n, x = sp.symbols("a k n x")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Limit(sin(x)/x, x, 0)", sp.Limit(sp.sin(x) / x, x, 0)),
        ("Limit(a/x, x, 0, dir='-')", sp.Limit(a / x, x, 0, dir="-")),
        ('limit(x, x, a, "+-")', sp.Limit(x, x, a, dir="+-")),
        ("Limit(a^x, x, -oo)", sp.Limit(a**x, x, -sp.oo)),
        ("Product(1 - 1/k^2, (k, 2, oo))", sp.Product(1 - 1 / k**2, (k, 2, sp.oo))),
        ("Sum(a^k, (k, -oo, oo))", sp.Sum(a**k, (k, -sp.oo, sp.oo))),
        ("rf(a, n) + rf(1/2, 3)", sp.rf(a, n) + sp.Rational(15, 8)),
        ("limit + product + rf", sum(sp.symbols("limit product rf"))),
    ],
)
def test_it_is_read_as_sympy_spells_it_and_prints_as_it_is_read(text, expected):
    assert parse(text) == expected == parse(str(expected))


def test_infinity_can_be_a_side():
    assert parse_relation("Sum(-1/k, (k, 1, oo)) == -oo")[0].rhs == -sp.oo
    claim = Claim("pole", sp.Eq(sp.Limit(1 / x, x, 0), sp.oo, evaluate=False))
    assert claim.formula == "Limit(1/x, x, 0, dir='+') == oo"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Limit(x, x)", "the form is"),
        ("Limit(x, x, 0, side='+')", "the form is"),
        ("Limit(x, x, 0, dir=1)", "direction"),
        ("Limit(x, x, x + 1)", "cannot depend"),
        ("1 + '+'", "direction"),
        ("Product(k, (k, 1/2, 3))", "whole numbers"),
    ],
)
def test_a_misshapen_call_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse(text)
