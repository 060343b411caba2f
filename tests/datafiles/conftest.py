import io

import numpy as np
import pytest

from tl_exact.datafiles.options import ReadOptions
from tl_exact.datafiles.reader import read_path
from tl_exact.errors import InputError


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Save text, bytes or an array as a file, and read it."""
    path = tmp_path_factory.mktemp("datafiles") / "data.csv"

    def run(content, exact=False, **options):
        if isinstance(content, np.ndarray):
            stream = io.BytesIO()
            np.save(stream, content)
            content = stream.getvalue()
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_path(str(path), ReadOptions(**options), exact=exact)

    return run


@pytest.fixture(scope="session")
def refusal(read):
    """The message with which a file is refused."""

    def run(content, **options):
        with pytest.raises(InputError) as caught:
            read(content, **options)
        return str(caught.value)

    return run
