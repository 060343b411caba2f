"""The vocabulary and the exact rules of the operators, in SymPy alone."""
