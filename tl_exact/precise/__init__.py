"""Expressions to balls and correct digits: closed forms, defining integrals and infinite series."""
