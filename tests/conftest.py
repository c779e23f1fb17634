import signal

import pytest


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_works():
    """A shell starts background jobs with Ctrl-C ignored, and their children inherit that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture(scope="session", autouse=True)
def builds_are_kept_apart(tmp_path_factory):
    """The tests neither use nor fill the user's cache of compiled Fortran."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NAGIO_CACHE_DIR", str(tmp_path_factory.mktemp("builds")))
        yield
