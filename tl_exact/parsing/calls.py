"""Matching the arguments of a call to the function's parameters."""

import difflib
import inspect

from tl_exact.parsing.names import PARAMETERS
from tl_exact.parsing.places import mistake
from tl_exact.parsing.syntax import Call, Node
from tl_exact.symbolic.words import WORDS

_HINTS = {
    "gamma": "; the incomplete ones are lowergamma(s, x) and uppergamma(s, x)",
    "beta": "; to multiply by a variable beta, type beta*(...)",
    "frac": "; it is the fractional part, and a fraction is a/b",
}


def parameters_of(function: str) -> dict[str, bool]:
    """Each parameter, and whether it is required."""
    if function in WORDS:
        parameters = inspect.signature(WORDS[function]).parameters
        return {name: parameter.default is parameter.empty for name, parameter in parameters.items()}
    return {name.rstrip("?"): not name.endswith("?") for name in PARAMETERS[function].split()}


def named_arguments(function: str, call: Call) -> dict[str, Node]:
    """The call's arguments under the names of their parameters, in the parameters' order."""
    required = parameters_of(function)
    usage = f"{function}({', '.join(name if needed else name + '=...' for name, needed in required.items())})"
    hint = _HINTS.get(function, "")
    if surplus := call.arguments[len(required.keys() - {"var"}) :]:
        raise mistake(f"too many arguments for {usage}{hint}", surplus[0].span)
    given = dict(zip(required, call.arguments, strict=False))
    for keyword, value in call.keywords:
        if keyword.name not in required:
            by_lower_case = {name.lower(): name for name in required}
            near = difflib.get_close_matches(keyword.name.lower(), by_lower_case, n=1)
            offer = f"; did you mean {by_lower_case[near[0]]}?" if near else ""
            raise mistake(f"{keyword.name} is not a parameter of {usage}{offer}", keyword.span)
        if keyword.name in given:
            raise mistake(f"{keyword.name} is given twice in {usage}", keyword.span)
        given[keyword.name] = value
    if missing := [name for name, needed in required.items() if needed and name not in given]:
        raise mistake(f"{usage} is missing {' and '.join(missing)}{hint}", call.span)
    return {name: given[name] for name in required if name in given}
