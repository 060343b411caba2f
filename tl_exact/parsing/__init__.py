"""The expression reader. It builds expressions from the declared names and executes nothing.

Text becomes tokens, then a syntax tree (``grammar``), then a SymPy expression (``builder``).
"""

from tl_exact.parsing.entry import exact, parse, parse_conditions, parse_relation

__all__ = ["exact", "parse", "parse_conditions", "parse_relation"]
