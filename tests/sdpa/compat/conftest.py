import sys

import pytest


@pytest.fixture
def no_drop_in(monkeypatch):
    """A process that has no naginterfaces, and that has none again after the test."""

    def forget():
        for name in [name for name in sys.modules if name.startswith("naginterfaces")]:
            del sys.modules[name]

    others = [finder for finder in sys.meta_path if "sdpa" not in type(finder).__module__]
    monkeypatch.setattr(sys, "meta_path", others)
    forget()
    yield
    forget()
