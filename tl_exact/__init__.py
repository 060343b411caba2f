"""Exact fractional calculus on rough functions.

The public interface is the names in ``__all__``, which ``__init__.pyi`` lists. Every other module is private.
"""

import lazy_loader

__version__ = "0.1.0"

# Names load on first use, so that the command line starts without SymPy or SciPy.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
