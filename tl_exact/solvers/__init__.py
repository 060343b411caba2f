"""The Volterra and the linear equation: the paper's matrices and their fast equivalents."""
