"""The arithmetic that a name stands for. Each loads its libraries only when it is chosen."""

from tl_exact.errors import InputError
from tl_exact.expansion.arithmetic import DEFAULT_DIGITS, NAMES, Arithmetic


def choose_arithmetic(name: str | None, digits: int | None, default: str = "float") -> Arithmetic:
    if name is None:
        name = default if digits is None else "mpmath"
    if not isinstance(name, str) or name not in NAMES:
        raise InputError(f"arithmetic must be 'exact', 'mpmath' or 'float'; got {name!r}")
    if digits is not None and name != "mpmath":
        raise InputError(f"digits belong to arithmetic='mpmath'; got digits={digits!r} with {name!r}")
    # Each is imported on demand, so that floats need no SymPy.
    if name == "float":
        from tl_exact.expansion.in_floats import FloatArithmetic

        return FloatArithmetic()
    if name == "exact":
        from tl_exact.expansion.in_exact import ExactArithmetic

        return ExactArithmetic()
    from tl_exact.expansion.in_mpmath import MpmathArithmetic
    from tl_exact.precise.precision import checked_digits

    return MpmathArithmetic(checked_digits(DEFAULT_DIGITS if digits is None else digits))
