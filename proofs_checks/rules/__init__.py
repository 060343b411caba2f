"""The closed forms that tl-exact itself uses, each against the definition of its operator."""

from tl_exact import suite

from . import equations, functions, powers

claims = suite(
    "The rules of tl-exact", {"Rules of tl-exact (not in the paper)": [powers, functions, equations]}
)
