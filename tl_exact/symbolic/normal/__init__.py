"""A normal form for real expressions, in which equal forms mean equal values."""
