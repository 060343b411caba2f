import pytest
import sympy as sp

from tl_exact.checking.proving.certificates import antidifference_factor

k, n, x = sp.symbols("k n x")
choose = 1 / (sp.gamma(k + 1) * sp.gamma(n - k + 1))


@pytest.mark.parametrize(
    ("moving", "rational"),
    [
        (1, k**5),
        (1, 1 / (k * (k + 3))),
        (1, 1 / ((k + x) * (k + x + 1) * (k + x + 2))),
        (x**k, k**2 + n),
        (sp.gamma(k + 1), k),
        ((-1) ** k * choose, 1),
        (choose, n - 2 * k),
        (sp.gamma(k + x) / sp.gamma(k + 1), 1),
        (sp.gamma(k + x) / sp.gamma(k + n), k),
        (sp.gamma(k + x) * sp.gamma(k - x) / sp.gamma(k + 2) ** 2, 1),  # of the special degree
    ],
)
def test_the_factor_gives_an_antidifference(moving, rational):
    moving, rational = sp.S(moving), sp.S(rational)
    total = moving * antidifference_factor(moving, rational, k)
    error = total.subs(k, k + 1) - total - moving * rational
    assert abs(error.subs({k: 3, n: sp.Rational(37, 7), x: sp.Rational(2, 5)}).evalf(40)) < 1e-30


@pytest.mark.parametrize(
    ("moving", "rational"),
    [(1, 1 / k), (1, 1 / k**2), (choose, 1), (choose**2, (k**2 - 3 * k * n + n**2) / (k * (k - n - 2)) ** 2)],
)
def test_a_term_with_no_antidifference_gets_none(moving, rational):
    assert antidifference_factor(sp.S(moving), sp.S(rational), k) is None
