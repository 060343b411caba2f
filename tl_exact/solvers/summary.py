"""How a solution prints, and how a notebook shows it."""

from typing import Any

from tl_exact.display import Line, Summary, numbers_line

_PATHS_SHOWN = 4

# For each linear equation: its text, its LaTeX, and its parameters.
_EQUATIONS = {
    "Volterra": ("X = x0 + theta I^alpha X + g", r"X = x_0 + \theta\, I^{\alpha} X + g", ("alpha", "theta")),
    "Linear": (
        "X = x0 + beta int X ds + gamma int X dg",
        r"X = x_0 + \beta \int X\,ds + \gamma \int X\,dg",
        ("beta", "gamma"),
    ),
}


def summary_of(solution: Any, equation: Any) -> Summary:
    lines = []
    if known := _EQUATIONS.get(type(equation).__name__):
        text, latex, names = known
        given = [(name, f"\\{name}", getattr(equation, name)) for name in names]
        if equation.x0.size == 1:
            given.append(("x0", "x_0", equation.x0.item()))
        lines += [Line("equation", text, [latex]), numbers_line("with", given)]
    else:
        lines.append(Line("equation", "X = x0 + I^alpha f(t, X) + g", [r"X = x_0 + I^{\alpha} f(t, X) + g"]))
        orders = equation.orders if len(set(equation.orders)) > 1 else equation.orders[:1]
        given = [
            ("" if row else "alpha", r"\alpha", order) for row, order in enumerate(orders[:_PATHS_SHOWN])
        ]
        lines.append(numbers_line("with", given, more=len(orders) > _PATHS_SHOWN))
    paths = solution.x.reshape(-1, len(solution.t))
    for label, node in (("start", 0), ("end", -1)):
        time = f"{float(solution.t[node]):g}"
        name = f"X({time})"
        values = [("" if row else name, name, value) for row, value in enumerate(paths[:_PATHS_SHOWN, node])]
        lines.append(numbers_line(label, values, more=len(paths) > _PATHS_SHOWN))
    return Summary(repr(solution).strip("<>"), lines, solution.t, paths)
