"""Ctrl-C at each line of a READ and of a WRITE in turn, on each kind of stream.

To save time, a line is tried only for the first kind of stream in each family that reaches it. With
NAGIO_TEST_THOROUGH=1 it is tried for every kind, and each time that it is reached.
"""

import gzip
import io
import itertools
import os
import sys
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest

import nagio
from nagio.fortran import EndOfFileError, backspace, close_unit, open_unit, read, rewind, write
from nagio.fortran.editing import compiled
from tests.nagio import streams
from tests.nagio.fortran.conftest import either_editor  # noqa: F401
from tests.nagio.units import model
from tests.systems import HAS_DEVICES

pytestmark = [
    pytest.mark.usefixtures("in_scratch_folder", "either_editor"),
    pytest.mark.filterwarnings("ignore:codecs.open:DeprecationWarning"),
]

OURS = os.path.dirname(nagio.__file__)
COUNT = 5
FORMS = {
    "lines": ({}, "(2I3)"),
    "two lines": ({}, "(I3/I3)"),
    "records": ({"form": "unformatted"}, None),
    "stream": ({"access": "stream"}, None),
    "direct": ({"access": "direct", "recl": 8}, None),
}


class PackedPipe:
    def __init__(self, data):
        if not HAS_DEVICES:
            pytest.skip("needs /dev/fd")
        pipe = streams.pipe(gzip.compress(data[:9]) + gzip.compress(data[9:]))
        self.path, self.close = f"/dev/fd/{pipe.fileno()}", pipe.close


WRITTEN = {**model.ON_ANY_DISK, **model.OTHERS, "scratch": lambda data: None}
READ = {**streams.ALL, **model.ON_ANY_DISK, **model.OTHERS, "packed pipe": PackedPipe}
BINARY = ["path", "gzip path", "binary file", "BytesIO"]
tried = set()


def traced(statement, due=None):
    """Returns the lines of ours that it runs. Before the one numbered `due` it is interrupted."""
    lines = []

    def trace(frame, event, argument):
        if event == "line":
            lines.append(f"{frame.f_code.co_filename[len(OURS) :]}:{frame.f_lineno}")
            if len(lines) - 1 == due:
                raise KeyboardInterrupt
        return trace

    before = sys.gettrace()
    sys.settrace(lambda frame, *_: trace if frame.f_code.co_filename.startswith(OURS) else None)
    try:
        statement()
    except KeyboardInterrupt:
        return lines
    finally:
        sys.settrace(before)
    assert due is None or due >= len(lines), f"the interrupt at {lines[due]} was swallowed"
    return lines


def check_each_line(kind, prepare, statement, go_on, allowed):
    def attempt(due):
        with ExitStack() as cleanup:
            prepare(cleanup)
            cleanup.callback(close_unit, 10)
            lines = traced(statement, due)
            assert go_on() in allowed, lines[-1:]
        return lines

    family = "pipe" in kind or kind in streams.ONE_WAY, "path" in kind
    for due, line in enumerate(attempt(None)):
        scope = kind if "adapters" in line else family if "units" in line else None
        key = line, scope, statement.__name__, bool(compiled.editor) and "files" not in line
        if key not in tried or os.environ.get("NAGIO_TEST_THOROUGH"):
            tried.add(key)
            attempt(due)


def at(form, index):
    return {"rec": index + 1} if form == "direct" else {}


def put(form, number, unit=10):
    write(unit, FORMS[form][1], number, number, **at(form, number))


def get(form, index):
    number, twin = read(10, FORMS[form][1], int, int, **at(form, index))
    return number if number == twin else (number, twin)


def content(form, count):
    open_unit(11, file := io.BytesIO(), **FORMS[form][0])
    for number in range(count):
        put(form, number, 11)
    return file.getvalue()


def the_rest(form, first):
    numbers = []
    with suppress(EndOfFileError):
        for index in range(first, COUNT) if form == "direct" else itertools.count(first):
            numbers.append(get(form, index))
    return numbers


def connect(target, form, cleanup):
    cleanup.callback(getattr(target, "close", lambda: None))
    status = "scratch" if target is None else "unknown"
    open_unit(10, getattr(target, "path", target), status=status, **FORMS[form][0])


def cases(kinds, binary):
    return [(kind, "lines") for kind in kinds] + list(itertools.product(binary, list(FORMS)[1:]))


READS = [case for case in cases(READ, [*BINARY, "pipe"]) if case != ("pipe", "direct")]
WRITES = [case for case in cases(WRITTEN, BINARY) if case != ("gzip path", "direct")]


@pytest.mark.parametrize("before", [0, 2])
@pytest.mark.parametrize(("kind", "form"), READS)
def test_a_read_has_taken_its_records_or_has_not(kind, form, before):
    data = content(form, COUNT)

    def prepare(cleanup):
        connect(READ[kind](data), form, cleanup)
        for index in range(before):
            get(form, index)

    def reading():
        get(form, before)

    allowed = [list(range(first, COUNT)) for first in (before, before + 1)]
    check_each_line(kind, prepare, reading, lambda: the_rest(form, before), allowed)


@pytest.mark.parametrize("cuts", [False, True])
@pytest.mark.parametrize(("kind", "form"), WRITES)
def test_a_write_has_added_its_records_or_has_not(monkeypatch, kind, form, cuts):
    monkeypatch.setattr("nagio.units.files.packed._MEMBER", 16)  # so that it is packed again
    monkeypatch.setattr("nagio.units.files.spooling.IN_MEMORY", 16)  # so that it moves to disk

    def prepare(cleanup):
        connect(WRITTEN[kind](b""), form, cleanup)
        put(form, 0)
        put(form, 1)
        if cuts and form in ("lines", "records"):
            put(form, 8)
            backspace(10)

    def writing():
        put(form, 2)

    def go_on():
        for number in (3, 4, 2) if form == "direct" else (3, 4):
            put(form, number)
        if form != "direct":
            rewind(10)
        return the_rest(form, 0)

    check_each_line(kind, prepare, writing, go_on, [[0, 1, 2, 3, 4], [0, 1, 3, 4]])


@pytest.mark.parametrize("before", [0, 2])
@pytest.mark.parametrize("kind", ["pipe", "text pipe", "log"])
def test_a_write_to_a_stream_that_cannot_go_back(kind, before):
    drains = []

    def prepare(cleanup):
        if kind == "log":
            Path("log").write_text("")
            drain, sink = "log", open("log", "a")  # noqa: SIM115
        else:
            drain, descriptor = os.pipe()
            sink = open(descriptor, "w" if "text" in kind else "wb")  # noqa: SIM115
        drains.append((drain, sink))
        connect(sink, "lines", cleanup)
        for number in range(before):
            put("lines", number)

    def writing():
        put("lines", 2)

    def go_on():
        put("lines", 3)
        drain, sink = drains.pop()
        sink.close()
        with open(drain) as file:
            return [int(line[:3]) for line in file if line[:3] * 2 == line[:-1]]

    check_each_line(
        kind, prepare, writing, go_on, [[*range(before), *end] for end in ([2, 3], [3])]
    )
