"""Random sequences of statements, on every kind of stream, against a plain list of records."""

import bz2
import gzip
import io
import itertools
import lzma
import mmap
import random
from contextlib import suppress
from pathlib import Path

import pytest

from nagio import UnitError, fortran
from nagio.units import access
from tests.nagio import streams
from tests.nagio.units import model
from tests.nagio.units.model import Model, perform, some_steps, some_text

pytestmark = pytest.mark.filterwarnings("ignore:codecs.open:DeprecationWarning")


def start(source, line_end="\n"):
    records = tuple(some_text(source) for _ in range(source.randint(0, 8)))
    return Model(records), "".join(record + line_end for record in records).encode()


def stored(manager):
    connection = access.table_of(manager).get(10)
    data = b"".join(access.contents(connection))
    return tuple(data.decode(connection.wide or connection.encoding or "utf-8").splitlines())


def follow(state, steps, target):
    for verb, text in steps:
        outcome = perform(verb, text, state, target)
        state, expected = state.after(verb, text)
        assert outcome == expected, verb
    return state


def check_sequences(make, manager, count):
    for seed in range(count):
        source = random.Random(seed)
        state, data = start(source, source.choice(["\n", "\r\n"]))
        target = make(data)
        fortran.open_unit(10, target)
        state = follow(state, some_steps(source, 30), target)
        assert stored(manager) == state.records
        fortran.close_unit(10)
        if isinstance(target, str):
            assert follow(Model(state.records), [("read", "")] * 50, fortran.open_unit(10, target))
            fortran.close_unit(10)
        else:
            target.close()


@pytest.mark.parametrize("kind", model.ON_ANY_DISK)
def test_files(any_disk, manager, kind):
    check_sequences(model.ON_ANY_DISK[kind], manager, 12)


@pytest.mark.parametrize("kind", model.OTHERS)
def test_other_streams(in_scratch_folder, manager, kind):
    check_sequences(model.OTHERS[kind], manager, 12)


def test_a_scratch_file(manager, monkeypatch):
    monkeypatch.setattr("nagio.units.files.spooling.IN_MEMORY", 10_000)
    for seed in range(10):
        fortran.open_unit(10, status="scratch")
        assert follow(Model(()), some_steps(random.Random(seed), 40), None).records == stored(
            manager
        )
        fortran.close_unit(10)


def mapped(data):
    memory = mmap.mmap(-1, len(data))
    memory[:] = data
    return memory


READ_ONLY = {
    **streams.ALL,
    "mmap": mapped,
    "bz2.open": lambda data: bz2.open(io.BytesIO(bz2.compress(data))),  # noqa: SIM115
    "gzip.open": lambda data: gzip.open(io.BytesIO(gzip.compress(data)), "rt"),  # noqa: SIM115
}


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("kind", READ_ONLY)
def test_streams_that_are_only_read(connect, kind, line_end):
    verbs = ["read"] * 4 + ["inquire"] + ["backspace"] * 2 * (kind not in streams.ONE_WAY)
    for source in map(random.Random, range(3)):
        records = ("first", *(some_text(source)[:2000] for _ in range(8)))
        connect(READ_ONLY[kind]("".join(record + line_end for record in records).encode()), 10)
        assert follow(Model(records), some_steps(source, 30, verbs), None).at


class Faulty(io.RawIOBase):
    """Bytes in memory, of whose calls the one numbered `due` goes wrong."""

    def __init__(self, data, fault):
        self.inner, self.fault, self.due, self.calls = io.BytesIO(data), fault, -1, 0

    def readable(self):
        return True

    writable = seekable = readable

    def _call(self, method, *arguments):
        self.calls += 1
        if self.calls == self.due:
            if isinstance(self.fault, type):
                raise self.fault
            if method in ("readinto", "write"):
                part = memoryview(arguments[0])[:1]
                return None if self.fault is None else getattr(self.inner, method)(part)
        return getattr(self.inner, method)(*arguments)

    def readinto(self, buffer):
        return self._call("readinto", buffer)

    def write(self, data):
        return self._call("write", memoryview(data)[:700])  # so that a fault can come part way

    def seek(self, *arguments):
        return self._call("seek", *arguments)

    def tell(self):
        return self._call("tell")

    def truncate(self, *arguments):
        return self._call("truncate", *arguments)


LAYERS = {
    "raw": lambda raw: raw,
    "buffered": lambda raw: io.BufferedRandom(raw, 512),
    "text": lambda raw: io.TextIOWrapper(io.BufferedRandom(raw, 512), "utf-8"),
}


def after_a_failure(state, verb, text):
    """A statement that fails has been done or not. A WRITE may have dropped what it replaces."""
    states = {state, state.after(verb, text)[0]}
    if verb in ("write", "write problem", "endfile"):
        states = {state, Model(state.records[: state.at], state.at)}
    if verb == "read problem":
        return None  # a reader that fails leaves the unit anywhere
    return states | {
        Model(s.records, s.at, not s.past_end) for s in states if s.at == len(s.records)
    }


@pytest.mark.parametrize("fault", [OSError, KeyboardInterrupt, "short", None])
@pytest.mark.parametrize("layer", LAYERS)
def test_a_fault_at_each_call_in_turn(manager, layer, fault):
    source = random.Random(f"{layer}{fault}")
    records = ("one", "é" * 600, "", "four")
    verbs = [verb for verb in model.VERBS if verb != "reopen"]
    steps = [(verb, text[:1500]) for verb, text in some_steps(source, 14, verbs)]
    steps += [("rewind", ""), *[("read", "")] * 3, ("write", "last " * 300)]
    for due in itertools.count(1):
        raw = Faulty("".join(f"{record}\n" for record in records).encode(), fault)
        stream = LAYERS[layer](raw)
        fortran.open_unit(10, stream)
        raw.calls, raw.due, states = 0, due, {Model(records)}
        for verb, text in steps:
            if verb == "read problem" and len(states) > 1:
                continue
            try:
                outcome = perform(verb, text, next(iter(states)), stream)
            except (UnitError, KeyboardInterrupt):
                assert fault != "short"
                (state,) = states
                if not (states := after_a_failure(state, verb, text)):
                    fortran.rewind(10)
                    states = {Model(state.records)}
            else:
                results = (state.after(verb, text) for state in states)
                states = {state for state, expected in results if expected == outcome}
            assert states, (due, verb)
        raw.due, reached = -1, raw.calls >= due
        fortran.close_unit(10)
        assert tuple(raw.inner.getvalue().decode().splitlines()) in {s.records for s in states}, due
        if not reached:
            break
    assert due > 30


@pytest.mark.parametrize("suffix", [".gz", ".bz2", ".xz"])
def test_a_compressed_file_of_many_members_is_cut_anywhere(in_scratch_folder, monkeypatch, suffix):
    monkeypatch.setattr("nagio.units.files.packed._MEMBER", 3000)
    for seed in range(8):
        with suppress(FileNotFoundError):
            Path(name := f"data{suffix}").unlink()
        fortran.open_unit(10, name)
        state = follow(
            Model(()), some_steps(random.Random(seed), 60, [*model.VERBS, *["write"] * 6]), name
        )
        fortran.close_unit(10)
        library = {".gz": gzip, ".bz2": bz2, ".xz": lzma}[suffix]
        assert (
            tuple(library.decompress(Path(name).read_bytes()).decode().splitlines())
            == state.records
        )
