import pytest

from workbench.formats.importing.catalogue import read_positions
from workbench.formats.importing.positions.placing import Choices, place
from workbench.formats.importing.source import Source


@pytest.fixture
def source(tmp_path):
    def write(text, name="file.csv"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return Source(path)

    return write


@pytest.fixture
def placed(source):
    def read(text, name="file.csv", **choices):
        return place(read_positions(source(text, name))[1], Choices(**choices))

    return read
