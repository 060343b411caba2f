"""A formula for large x, as a sum of simple terms and a remainder with a proven bound."""
