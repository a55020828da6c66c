import pytest

import mwcc


@pytest.fixture
def read(tmp_path):
    """Reads text or bytes as if from a file of the given name."""

    def read(content, name="model", **keywords):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return mwcc.read(path, **keywords)

    return read
