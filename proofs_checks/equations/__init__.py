"""Section 6: the Volterra equation, the linear equation and the numerical experiments."""
