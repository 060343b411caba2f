"""Makogin and Mishura, arXiv:2003.13285, as data: one module per topic, one declaration per claim."""

from importlib import import_module

from tl_exact.checking.claim import Claim
from tl_exact.checking.suites import in_section

_SECTIONS = {
    "Section 1: Introduction": "introduction",
    "Section 2: Preliminaries": "preliminaries",
    "Section 3: Fractional derivatives of the Takagi-Landsberg function": "haar_integrals kernel_bounds "
    "gaussian_noise schauder_operators termwise level_sums takagi_derivatives",
    "Section 4: A weighted Takagi-Landsberg function": "representation weighted_derivatives",
    "Section 5: The Riemann-Stieltjes integral": "stieltjes_definition stieltjes_series stieltjes_proof "
    "stieltjes_remarks stieltjes_coefficients",
    "Section 6: Applications to fractional integral equations": (
        "equations.partial_sums equations.volterra equations.volterra_system equations.volterra_convergence "
        "equations.linear equations.linear_entries equations.linear_system equations.linear_convergence "
        "equations.sawtooth equations.experiments"
    ),
    "Rules of tl-exact (not in the paper)": "rules_powers rules_functions rules_equations",
}


def claims() -> list[Claim]:
    """Every claim, in the paper's order. ``tl-exact verify`` finds this through an entry point."""
    return [
        claim
        for title, names in _SECTIONS.items()
        for claim in in_section(title, *(import_module(f"{__name__}.{name}") for name in names.split()))
    ]
