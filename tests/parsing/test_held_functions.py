import mpmath
import pytest

import tl_exact as tl
from tl_exact.symbolic.nodes.functions import TYPED

NAMES = (
    "asinh acosh atanh coth sech csch erfi Si Ci Ei fresnels fresnelc airyai airybi bessely besselk expint"
)
IN_MPMATH = {"Si": "si", "Ci": "ci", "Ei": "ei"}


@pytest.mark.parametrize("name", NAMES.split())
def test_each_is_read_and_has_the_value_mpmath_gives(name):
    arguments = ["1/3", "5/4"] if " " in TYPED[name].parameters else ["1/2" if name == "atanh" else "5/4"]
    value = tl.evaluate(tl.parse(f"{name}({', '.join(arguments)})"), digits=25)
    with mpmath.workdps(40):
        expected = getattr(mpmath, IN_MPMATH.get(name, name))(*map(mpmath.mpf, arguments))
        assert mpmath.almosteq(value, expected, 1e-25, 0)


@pytest.mark.parametrize("text", ["acosh(1/2)", "atanh(1)", "coth(0)", "Ci(-1)", "besselk(1, 0)"])
def test_outside_its_domain_it_has_no_value(text):
    with pytest.raises(tl.NoValueError):
        tl.evaluate(text)
