"""The suites that come with tl-exact can do nothing that a user's suite cannot."""

import ast
from pathlib import Path

import pytest

import proofs_checks
import tl_exact as tl

ROOT = Path(proofs_checks.__file__).parent


def private_imports(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):  # after "import tl_exact", any attribute could be reached
            yield from (alias.name for alias in node.names if alias.name.startswith("tl_exact"))
        elif isinstance(node, ast.ImportFrom) and (node.module or "").startswith("tl_exact"):
            names = {"tl_exact": tl.__all__, "tl_exact.hints": tl.hints.__all__}.get(node.module, [])
            yield from (alias.name for alias in node.names if alias.name not in names)


def test_the_suites_import_public_names_only():
    found = {path: list(private_imports(path.read_bytes())) for path in ROOT.rglob("*.py")}
    assert len(found) > 30
    assert {path: names for path, names in found.items() if names} == {}


@pytest.mark.parametrize(
    "line",
    ["import tl_exact.precise", "from tl_exact import precise", "from tl_exact.errors import InputError"],
)
def test_a_private_import_is_noticed(line):
    assert list(private_imports(f"def f():\n    {line}"))


def test_computed_keeps_its_old_import_path():
    from tl_exact.checking.computed import computed

    assert computed is tl.computed
