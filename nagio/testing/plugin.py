"""The pytest plugin: nagio.testing as fixtures. ``-p no:nagio`` turns it off."""

from collections.abc import Callable, Iterator
from typing import Any

import pytest

from nagio import testing
from nagio.manager import FileObjManager


@pytest.fixture(autouse=True)
def nagio_manager() -> Iterator[FileObjManager]:
    """nagio's default manager, which is as new in each test, whether or not the test asks."""
    with testing.fresh_manager() as manager:
        yield manager


@pytest.fixture
def nagio_unit(nagio_manager: FileObjManager) -> Callable[..., int]:
    """``nagio_unit(content, unit=None)`` connects an in-memory file and returns its unit."""
    return testing.unit_from_string


@pytest.fixture
def nagio_output(nagio_manager: FileObjManager) -> Iterator[testing.CapturedOutput]:
    """What the test has sent to the advisory unit (``.advisory``) and error unit (``.errors``)."""
    with testing.capture_output(nagio_manager) as captured:
        yield captured


@pytest.fixture
def nagio_failing_unit(nagio_manager: FileObjManager) -> Callable[..., int]:
    """``nagio_failing_unit(content, after_lines=3)`` connects a FailingStream; returns its unit."""

    def connect(content: str | bytes = b"", unit: int | None = None, **point: Any) -> int:
        stream = testing.FailingStream(content, **point)
        nagio_manager.register(stream, unit)
        return nagio_manager.unit_from_fileobj(stream)

    return connect
