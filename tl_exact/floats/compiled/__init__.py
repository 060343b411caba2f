"""The workings of ``to_numpy``: SymPy expressions evaluated on arrays, each value with an error bound."""
