"""The search of a claim about arbitrary functions and sequences."""
