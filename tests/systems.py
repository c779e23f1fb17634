"""Marks for the tests that cannot apply on every system."""

import os
import sys
from contextlib import suppress

import pytest

# Under Wine, /dev can be seen and not used.
HAS_DEVICES = os.name == "posix" and os.path.isdir("/dev/fd")
needs_devices = pytest.mark.skipif(not HAS_DEVICES, reason="needs /dev/fd and /dev/zero")


def make_link(name, target):
    """Windows makes symbolic links only for some users, and Wine only pretends to."""
    with suppress(OSError):
        os.symlink(target, name)
    if not os.path.islink(name):
        pytest.skip("needs symbolic links")


def not_on_windows(reason):
    return pytest.mark.skipif(sys.platform == "win32", reason=f"on Windows, {reason}")
