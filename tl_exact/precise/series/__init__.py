"""The infinite series x^H and y_{c,H}, and operators on them, each with a proven bound on its tail."""
