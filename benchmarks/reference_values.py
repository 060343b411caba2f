"""A reference value on a rough function, against mpmath's derivative of a smooth one.

Run as ``python benchmarks/reference_values.py``.
"""

import sys
from collections.abc import Iterator

import mpmath
from sympy.core.cache import clear_cache
from timing import Row, best_times, duration, report

import tl_exact as tl

ORDER, POINT = "0.49", "1/3"
KNOWN = "19.5339420515536794703781013933913403276948431"


def ours(digits: int) -> mpmath.mpf:
    return tl.evaluate(tl.rl_derivative(tl.takagi("1/2"), ORDER), t=POINT, digits=digits)


def differint(digits: int) -> mpmath.mpf:
    # A context of its own has no quadrature nodes yet.
    context = mpmath.MPContext()
    context.dps = digits
    return context.differint(context.exp, context.mpf(POINT), context.mpf(ORDER))


def forget() -> None:
    """Empty the caches of tl-exact and SymPy. Arb's cannot be emptied, so each work runs once."""
    clear_cache()
    for name, module in list(sys.modules.items()):
        if name.startswith("tl_exact."):
            for value in vars(module).values():
                if hasattr(value, "cache_clear"):
                    value.cache_clear()


def rows() -> Iterator[Row]:
    tl.evaluate("2*t + 1", t=1)  # SymPy imports modules at its first sum, which is not the work to be timed
    work = f"D^{ORDER} of takagi(1/2) at {POINT}"
    mine, peer = best_times(lambda: ours(50), lambda: differint(50), rounds=1, reset=forget)
    with mpmath.workdps(60):
        if abs(ours(50) - mpmath.mpf(KNOWN)) > 1e-42:
            raise SystemExit("the value is wrong")
    measured = f"{duration(mine)} against {duration(peer)}: {mine / peer:.3f} of the time"
    yield Row(
        f"{work}, 50 digits, against mpmath.differint on exp", measured, "at most 0.25", mine <= peer / 4
    )
    (long,) = best_times(lambda: ours(1000), rounds=1, reset=forget)
    yield Row(f"{work}, 1,000 digits", duration(long), "none", True)


if __name__ == "__main__":
    sys.exit(report(rows()))
