"""Prose after the last entry is skipped with a warning, and data after prose is never lost."""

import io

import pytest

import sdpa
from nagio.units.messages.reporter import Reporter
from sdpa.formats.problems.audit import audit
from tests.sdpa.formats.support import BASE, BASE_PROBLEM, written

HEAD, LAST = BASE.rstrip("\n").rsplit("\n", 1)
BLOCK = "BEGIN.COMMENT\n1 1 1 1 9.0\n1 2 3\nEND.COMMENT\n"

pytestmark = pytest.mark.usefixtures("each_scanner")


@pytest.mark.parametrize(
    "text",
    [
        BASE + "End of data",
        BASE + "\nThe optimum is 30.5,\n2 variables in all.\n-----\n",
        BASE + BLOCK + "Fin\n",
        f"{HEAD}\n{BLOCK}{LAST}\n",
        written(BASE_PROBLEM, format="dense").decode() + "End of data\n" + BLOCK,
    ],
)
def test_prose_is_skipped(text):
    with pytest.warns(sdpa.FormatWarning, match="Prose after the last entry"):
        assert sdpa.read(io.StringIO(text)) == BASE_PROBLEM
    with pytest.raises(sdpa.FormatError) as caught:
        sdpa.read(io.StringIO(text), strict=True)
    assert caught.value.repairable
    assert audit(io.StringIO(text), Reporter("f"), 9).repairable


@pytest.mark.parametrize(
    "tail",
    [
        f"More data\n{LAST}\n",
        f"More data {LAST}\n",
        f"BEGIN.COMMENT\n{LAST}\n",
        f"BEGIN.COMMENT\nEND.COMMENT {LAST}\n",
        f"x{LAST}\n",
        "Part two\n2 2 2",
        "Another title\n2\n",
        "End\n\0\0\0",
    ],
)
def test_data_after_prose_is_an_error(tail):
    with pytest.raises(sdpa.FormatError) as caught:
        sdpa.read(io.StringIO(f"{HEAD}\n{tail}"))
    assert caught.value.errno == 2 and not caught.value.repairable
    assert not audit(io.StringIO(f"{HEAD}\n{tail}"), Reporter("f"), 9).repairable
