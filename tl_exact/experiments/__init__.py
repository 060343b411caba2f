"""The numerical experiments of Makogin and Mishura (arXiv:2003.13285), and a random driver."""
