"""X = x0 + I^α f(t, X) + g, for one equation or a system."""
