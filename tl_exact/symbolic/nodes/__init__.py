"""Every function, binder, operator and kernel, each declared once."""
