"""Infinite sums, infinite products and limits."""
