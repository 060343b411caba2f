from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from tl_exact.cli.app import main

_SEEDED = {
    "derandomize": True,
    "database": None,
    "deadline": None,
    "suppress_health_check": list(HealthCheck),
}
settings.register_profile("quick", max_examples=60, **_SEEDED)
settings.register_profile("deep", max_examples=2000, **_SEEDED)


def pytest_addoption(parser):
    parser.addoption("--deep", action="store_true", help="run the long searches too")


def pytest_configure(config):
    config.addinivalue_line("markers", "deep: a long search, run only with --deep")
    settings.load_profile("deep" if config.getoption("--deep") else "quick")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--deep"):
        items[:] = [item for item in items if not item.get_closest_marker("deep")]


@dataclass
class Run:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Run ``tl-exact`` in this process."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Run(stop.value.code or 0, *capsys.readouterr())

    return run
