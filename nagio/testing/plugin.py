"""The pytest plugin: nagio.testing as fixtures. ``-p no:nagio`` turns it off."""

from collections.abc import Callable, Iterator
from typing import Any

import pytest

from nagio import testing
from nagio.manager import FileObjManager
from nagio.testing import recordings


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("nagio").addoption
    purpose = "keep the original's outputs beside each deck that has no recording yet"
    add("--nagio-record", action="store_const", const="new", help=purpose)
    purpose = "run the original on every deck, and replace the recordings that there are"
    add("--nagio-overwrite", action="store_true", help=purpose)


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers",
        "nagio_decks(pattern, unit=5, name=None): run the test once for each deck that matches, "
        "which the fixture nagio_deck gives",
    )


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    marker = metafunc.definition.get_closest_marker("nagio_decks")
    if marker and "nagio_deck" in metafunc.fixturenames:
        home, mode = metafunc.definition.path.parent, metafunc.config.getoption("nagio_record")
        if metafunc.config.getoption("nagio_overwrite"):
            mode = "overwrite"
        decks = recordings.decks_in(home, mode, *marker.args, **marker.kwargs)
        metafunc.parametrize("nagio_deck", decks, ids=[deck.path.name for deck in decks])


@pytest.fixture
def nagio_deck() -> testing.DeckFile:
    """Each in turn of the decks that ``@pytest.mark.nagio_decks("decks/*.in")`` names."""
    pytest.fail('nagio_deck needs a mark, such as @pytest.mark.nagio_decks("decks/*.in").', False)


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
