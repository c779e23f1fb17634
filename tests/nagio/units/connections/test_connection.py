"""Reading and writing, whatever the stream's kind."""

import io
from pathlib import Path

import pytest

import nagio
from nagio import UnitError
from nagio.units import access
from nagio.units.messages.reporter import Reporter
from tests.nagio import streams

DATA = "one\ntwö\nthree".encode()


def reading(source):
    return access.reading(source, nagio.default_manager)


def content(source):
    with reading(source) as connection:
        return b"".join(iter(lambda: connection.read(4), b""))


@pytest.mark.parametrize("kind", streams.ALL)
def test_the_ways_to_read_share_one_position(connect, kind):
    with reading(connect(streams.ALL[kind](DATA))) as connection:
        assert connection.buffer.want(4) and connection.buffer.take(4) == b"one\n"
        connection.buffer.unread(b"e\n")
        rest, buffer = b"", bytearray(3)
        while count := connection.read_into(memoryview(buffer)):
            rest += buffer[:count]
    assert rest == DATA[2:]


@pytest.mark.parametrize("kind", [kind for kind in streams.ALL if "short" not in kind])
def test_reading_starts_at_the_current_position(connect, kind):
    stream = streams.ALL[kind](DATA)
    stream.readline()
    assert content(connect(stream)) == DATA[4:]


@pytest.mark.parametrize("advance", [next, lambda file: file.readline(), lambda file: file.read(4)])
def test_a_text_file_that_ran_ahead_is_read_through_its_own_read(any_disk, advance):
    Path("file").write_bytes(DATA)
    with open("file", encoding="utf-8") as file:
        advance(file)
        assert content(file) == DATA[4:]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "latin-1"])
def test_plain_open_gives_the_bytes_whatever_the_real_encoding(any_disk, manager, encoding):
    data = "twö\r\n".encode(encoding)
    Path("file").write_bytes(data)
    with open("file") as file:
        unit = manager.register(file)
        assert content(unit) == data
        manager.rewind(unit)
        assert content(unit) == data
        file.seek(0)
        assert content(unit) == data


def test_a_text_file_sees_what_was_written_after_it_was_opened(any_disk):
    Path("file").write_bytes(b"")
    with open("file") as file:
        Path("file").write_bytes(DATA)
        assert content(file) == DATA


def test_a_subclass_with_its_own_read_is_not_bypassed():
    class Shouting(io.TextIOWrapper):
        def read(self, size=-1):
            return super().read(size).upper()

    assert content(Shouting(io.BytesIO(b"one"))) == b"ONE"


def test_the_checks_name_the_cause(any_disk, manager):
    def refused(cause, source, job=access.reading):
        with pytest.raises(nagio.NagException, match=cause), job(source, manager):
            pytest.fail("the check must come first")

    with open("file", "w") as file:
        refused("write-only", unit := manager.register(file))
    refused("is closed", unit)
    with open("file", "rb") as file:
        refused("read-only", file, access.writing)
    refused("write-only", streams.Sink(str))
    refused("read-only", streams.Dribble(b""), access.writing)
    refused("not connected", 42)
    refused("not a stream", 1.5)
    with pytest.raises(UnitError, match="not seekable"):
        manager.rewind(manager.register(streams.Dribble(b"")))


@pytest.mark.parametrize(("result", "cause"), [(None, "non-blocking"), (7, "not a stream")])
def test_a_read_that_gives_no_data(result, cause):
    class Odd:
        def read(self, size):
            return result

    with pytest.raises(UnitError, match=cause):
        content(Odd())


def test_a_failure_is_chained_to_its_cause(connect):
    with pytest.raises(UnitError, match="binary mode") as caught:
        content(connect(streams.pipe(b"\0\xdc", "r", encoding="utf-16-le")))
    assert isinstance(caught.value.__cause__, UnicodeError)


def test_short_writes_are_finished(manager):
    class Slow(io.RawIOBase):
        data = b""

        def write(self, data):
            self.data += data[:2]
            return len(data[:2])

    with access.writing(stream := Slow(), manager) as connection:
        connection.write(DATA.decode())
    assert stream.data == DATA


def test_what_a_text_stream_cannot_encode_is_refused_in_data_and_escaped_in_messages(manager):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="ascii", newline="\n")
    with pytest.raises(UnitError, match="'ö' in ascii"), access.writing(stream, manager) as output:
        output.write("twö")
    Reporter("f").write("twö", manager.register(stream))
    assert stream.buffer.getvalue() == b"f: tw\\xf6\n"


def test_writing_after_a_rewind_leaves_no_old_tail(any_disk, manager):
    unit = manager.open("file", "w")
    for text in ("a long text", "short"):
        manager.rewind(unit)
        with access.writing(unit, manager) as connection:
            connection.write(text)
    assert Path("file").read_text() == "short"
