import pytest

from . import comparison


@pytest.fixture
def patient(monkeypatch):
    """For a test of one case, which must not be skipped as slow, nor cut short in this process."""
    monkeypatch.setattr(comparison, "CPU_SECONDS", 120)
