"""A formula near a point or near infinity: its leading term exactly, and a bound on all of it."""
