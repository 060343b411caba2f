import hashlib
import json
import pickle
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import tl_exact as tl
from tl_exact import Expansion
from tl_exact.expansion import storage

FIXTURES = Path(__file__).parent / "format-1"


def resealed(tmp_path, arithmetic, **changes):
    """A changed file whose checksum is right, made as docs/formats.md says."""
    record = json.loads((FIXTURES / f"{arithmetic}.json").read_text()) | changes
    lines = [record["arithmetic"], str(record["digits"] or ""), record["H"], *record["values"]]
    record["sha256"] = hashlib.sha256("\n".join(lines + record["coefficients"]).encode()).hexdigest()
    path = tmp_path / "changed.json"
    path.write_text(json.dumps(record, indent=2))
    return path


def test_format_1_always_opens():
    exact, precise, floats = (
        Expansion.load(FIXTURES / f"{name}.json") for name in ("exact", "mpmath", "float")
    )
    assert exact == Expansion.from_samples([1, "1/3", "sqrt(2)", "sin(1/4) - pi", -2], "2/3")
    assert (precise.digits, precise.H) == (40, Fraction(2, 3))
    for found, expected in zip(precise.coefficients[1], exact.coefficients[1], strict=True):
        assert abs(sp.Float(found, 60) / expected.evalf(60) - 1) < 1e-40
    assert floats.values.tobytes() == np.array([-0.0, 0.1, 5e-324, 1e300, -2.0]).tobytes()
    assert (floats.H, floats.coefficients[0][0]) == (Fraction(0.7), 2.0)


@pytest.mark.parametrize(
    "make",
    [
        lambda: Expansion.from_samples([Fraction(3**20000, 7), 0, -1], 1),
        lambda: Expansion.from_function("exp(t)*gamma(1 + t) + takagi(1/3)", 0.7, 1, arithmetic="exact"),
        lambda: Expansion.from_function("rl_integral(takagi(1/2), 1/2)", 1, 0, arithmetic="exact"),
        lambda: Expansion.from_function("sin(5*t)", "1/3", 3, digits=5000),
        lambda: Expansion.from_samples([1, 2], 1),
    ],
)
def test_saving_loses_nothing(tmp_path, make):
    e = make()
    e.save(tmp_path / "e.json")
    assert Expansion.load(tmp_path / "e.json") == e


@given(st.lists(st.floats(-1e300, 1e300), min_size=5, max_size=5))
def test_floats_come_back_bit_for_bit(tmp_path, values):
    e = Expansion.from_samples(values, 0.3)
    e.save(tmp_path / "e.json")
    again = Expansion.load(tmp_path / "e.json")
    assert again.values.tobytes() == np.array(values).tobytes()
    assert again.coefficients[1].tobytes() == e.coefficients[1].tobytes()


@pytest.mark.parametrize("arithmetic", ["exact", "mpmath", "float"])
def test_every_damaged_byte_is_refused_or_harmless(tmp_path, arithmetic):
    source, path = FIXTURES / f"{arithmetic}.json", tmp_path / "e.json"
    content, original, refused = source.read_bytes(), Expansion.load(source), 0
    for i in range(len(content)):
        path.write_bytes(content[:i] + bytes([content[i] ^ 1]) + content[i + 1 :])
        try:
            assert Expansion.load(path) == original
        except tl.InputError:
            refused += 1
    assert refused > len(content) - 10


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not a file written by"),
        (b'{"format": 1, "claims": []}', "not a file written by"),
        (b'{"format": 2, "kind": "tl-exact expansion"}', "format 2, newer .* upgrade"),
        (b'{"format": 1, "kind": "tl-exact expansion", "val', "damaged"),
        (b'["tl-exact expansion", ' + b"[" * 10**5, "damaged"),
        (b'["tl-exact expansion"' + b",[]" * 2**22 + b"]", "limited to level"),
    ],
    ids=["empty", "other", "newer", "cut", "deep", "wide"],
)
def test_other_files_are_refused(tmp_path, content, message):
    (tmp_path / "e.json").write_bytes(content)
    with pytest.raises(tl.InputError, match=f"cannot load .*e.json: .*{message}"):
        Expansion.load(tmp_path / "e.json")


@pytest.mark.parametrize(
    ("arithmetic", "entry"),
    [
        ("exact", "open('made', 'w')"),
        ("exact", "9**9**9**9"),
        ("exact", "1/0"),
        ("exact", "t"),
        ("mpmath", "0x1p999999999"),
        ("mpmath", "0.5"),
        ("float", "nan"),
        ("float", "1e999"),
    ],
)
def test_a_bad_number_is_refused_and_nothing_runs(tmp_path, monkeypatch, arithmetic, entry):
    monkeypatch.chdir(tmp_path)
    path = resealed(tmp_path, arithmetic, values=[entry] * 5)
    with pytest.raises(tl.InputError, match="cannot load") as refusal:
        Expansion.load(path)
    assert "checksum" not in str(refusal.value)
    assert not (tmp_path / "made").exists()


def test_short_formulas_cannot_add_up_to_huge_numbers(tmp_path, monkeypatch):
    monkeypatch.setattr("tl_exact.expansion.saved_numbers._FORMULA_BITS", 250_000)
    path = resealed(tmp_path, "exact", values=[f"2**60000 + {i}" for i in range(5)])
    with pytest.raises(tl.LimitError, match="time or memory"):
        Expansion.load(path)


def test_a_reformatted_file_opens_but_one_with_too_few_coefficients_does_not(tmp_path):
    assert Expansion.load(resealed(tmp_path, "float")) == Expansion.load(FIXTURES / "float.json")
    with pytest.raises(tl.InputError, match="5 values need 3 coefficients"):
        Expansion.load(resealed(tmp_path, "float", coefficients=["1.0"]))


def test_what_could_not_be_loaded_is_not_saved(tmp_path, monkeypatch):
    monkeypatch.setattr(storage, "MAX_FILE_BYTES", 100)
    with pytest.raises(tl.LimitError):
        Expansion.from_samples([0.0, 1.0], 1).save(tmp_path / "e.json")
    assert not list(tmp_path.iterdir())
    with pytest.raises(tl.InputError, match="No such file"):
        Expansion.load(tmp_path / "e.json")


def test_an_expansion_pickled_by_the_first_release_opens():
    """A pickle names its modules, so they cannot be renamed."""
    stored = pickle.loads((FIXTURES / "float.pickle").read_bytes())
    assert stored == Expansion.load(FIXTURES / "float.json")
