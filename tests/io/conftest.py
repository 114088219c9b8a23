import pytest

from skcomplexity.io import read_rr


@pytest.fixture
def write(tmp_path):
    def write_content(content, name="patient.txt"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_content


@pytest.fixture
def read(write):
    return lambda content, **options: read_rr(write(content), **options)
