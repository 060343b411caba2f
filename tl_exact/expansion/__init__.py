"""The Takagi-Landsberg representation of a function on [0, 1], in exact, mpmath or float arithmetic."""
