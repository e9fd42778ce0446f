import pytest
from support import command


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The bare build: all six presets and the report."""
    folder = tmp_path_factory.mktemp("site") / "sub path"
    assert command("build", "-o", folder).status == 0
    return folder


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path
