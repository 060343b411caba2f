"""What the architecture page promises of the source itself."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

from tl_exact.symbolic.nodes.functions import NODE_OF

ROOT = Path(__file__).parent.parent
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_text("utf-8")
    )
    for package in ("tl_exact", "proofs_checks")
    for path in (ROOT / package).rglob("*.py")
}

# Each of these runs SymPy's automatic evaluation, which takes signs and floors from rounded numbers.
REBUILDING = {"subs", "xreplace", "doit", "diff", "func", "rewrite", "simplify", "expand", "evalf", "equals"}
DECIDING = REBUILDING | {"N", "integrate", "summation", "limit", "solve", "sympify", "nsimplify", "ask"}
INSIDE = tuple(
    f"tl_exact.{name}" for name in ("symbolic", "parsing", "precise", "checking", "floats", "solvers")
)
MAY_ASK_SYMPY = {
    "tl_exact.precise.sympy_calls",  # the answers to users' own calls, on their own objects
    "tl_exact.symbolic.nodes.base",  # which passes those calls on
    "tl_exact.checking.proving.tactics.antiderivative",  # it only takes a guess, which it checks
    "tl_exact.precise.special_functions",  # estimates of undeclared functions, which come with a warning
}


def imported_by(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                yield name if (name := f"{node.module}.{alias.name}") in MODULES else node.module
        elif isinstance(node, ast.Call) and "import_module" in ast.unparse(node.func):
            yield from (part.value for part in node.args if isinstance(part, ast.Constant))


def test_there_is_no_import_cycle_even_inside_functions():
    graph = {name: set(imported_by(tree)) & set(MODULES) - {name} for name, tree in MODULES.items()}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


def sympy_decisions(tree):
    # A Derivative that is only built does nothing.
    evaluating = {kind.__name__ for kind in NODE_OF} - {"Derivative"} | DECIDING
    for call in (node.func for node in ast.walk(tree) if isinstance(node, ast.Call)):
        if isinstance(call, ast.Attribute):
            owner = ast.unparse(call.value)
            if call.attr in (evaluating if owner in ("sp", "sympy") else () if owner == "np" else REBUILDING):
                yield f"line {call.lineno}: {ast.unparse(call)}"


def test_sympy_decides_nothing_inside_the_product():
    inside = (name for name in MODULES if name.startswith(INSIDE) and name not in MAY_ASK_SYMPY)
    assert [f"{name}, {call}" for name in inside for call in sympy_decisions(MODULES[name])] == []


@pytest.mark.parametrize("code", ["f.subs(t, 1)", "sp.Max(a, b)", "sp.floor(x)", "node.func(*args)"])
def test_that_check_sees_a_decision(code):
    assert list(sympy_decisions(ast.parse(code)))


def test_only_the_budget_reads_a_clock_or_sets_an_alarm():
    clocks = {"monotonic", "perf_counter", "thread_time", "process_time", "alarm", "setitimer"}
    readers = {
        name
        for name, tree in MODULES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Attribute) and node.attr in clocks
    }
    assert readers == {"tl_exact.budget"}
