"""Integrals of formulas with no breakpoint, with a proven error."""
