import os
from contextlib import ExitStack

import pytest

from nagio.testing import fresh_manager


@pytest.fixture(autouse=True)
def manager():
    """The default manager, as new. These tests also run where the plugin is not installed."""
    with fresh_manager() as manager:
        yield manager


@pytest.fixture
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=["real", "fake"])
def any_disk(request, tmp_path, monkeypatch):
    """Runs the test in an empty working directory: once a real one, and once a fake one."""
    monkeypatch.chdir(tmp_path)
    if request.param == "fake":
        request.getfixturevalue("fs").create_dir("/fake")
        os.chdir("/fake")


@pytest.fixture
def connect(manager, in_scratch_folder):
    """Registers a stream, and closes it after the test."""
    with ExitStack() as cleanup:

        def connect(stream, unit=None):
            cleanup.callback(getattr(stream, "close", lambda: None))
            return manager.register(stream, unit)

        yield connect
