"""The public calls that give digits: they read text, and hand inert nodes to ``precise``."""
