import pytest

import tl_exact


@pytest.fixture(autouse=True)
def _package_in_doctests(doctest_namespace: dict[str, object]) -> None:
    doctest_namespace["tl"] = tl_exact
