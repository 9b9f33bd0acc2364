import pytest

from seaframe.common import read_table


@pytest.fixture
def saved(tmp_path):
    def saved(text, name="data.csv"):
        (tmp_path / name).write_bytes(text.encode("utf-8", "replace") if isinstance(text, str) else text)
        return tmp_path / name

    return saved


@pytest.fixture
def read(saved):
    return lambda text, **options: read_table(saved(text), **options)
