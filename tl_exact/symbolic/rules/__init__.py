"""Closed forms of the operators."""
