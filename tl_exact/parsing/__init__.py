"""The expression reader. It builds expressions from a fixed list of names and executes nothing.

Text becomes tokens, then a syntax tree (``grammar``), then a SymPy expression (``builder``).
"""

from tl_exact.parsing.api import parse, parse_conditions, parse_relation, parse_statement

__all__ = ["parse", "parse_conditions", "parse_relation", "parse_statement"]
