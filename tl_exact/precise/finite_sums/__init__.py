"""Finite sums, at a cost that follows the shape of the term rather than the number of terms."""
