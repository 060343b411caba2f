"""Sampled paths, read from files as people really save them."""
