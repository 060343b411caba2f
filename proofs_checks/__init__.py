"""Makogin and Mishura, arXiv:2003.13285, as data: one module per topic, one declaration per claim."""

CLAIMS: list[object] = []
