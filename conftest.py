import pytest

import tl_exact


@pytest.fixture(autouse=True)
def _package_in_doctests(doctest_namespace: dict[str, object]) -> None:
    doctest_namespace.update(tl=tl_exact, t=tl_exact.t)
