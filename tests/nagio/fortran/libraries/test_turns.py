"""Python and Fortran take turns on one unit at random, against gfortran doing all of the turns."""

import ctypes
import enum
import io
import random
import shutil
from pathlib import Path

import numpy as np
import pytest

from nagio import NagException, fortran
from tests.nagio.fortran.libraries.conftest import library_of

Verb = enum.IntEnum(
    "Verb",
    "OPEN WRITE READ WRITE_PART READ_PART REWIND BACKSPACE ENDFILE FLUSH TELL"
    " READ_AT WRITE_AT CLOSE",
    start=0,
)
KINDS = [(a, f) for a in ("sequential", "direct", "stream") for f in ("formatted", "unformatted")]
READS = (Verb.READ, Verb.READ_PART, Verb.READ_AT, Verb.TELL)
STEPS, SEEDS = 120, 6


@pytest.fixture(scope="module")
def libraries(tmp_path_factory):
    """The routine on gfortran's runtime, and attached."""
    path = library_of(tmp_path_factory.mktemp("turns"), "turns")
    with fortran.attach(shutil.copy(path, path.with_name("copy.so"))) as attached:
        yield ctypes.CDLL(path).take_turns_, attached.take_turns_


def by_fortran(routine, kind, steps):
    """A step is a verb, a value, and a record or position. Its outcome is an iostat and a value."""
    verbs, values, records = np.array(steps, np.int32).T.copy()
    outcomes = np.zeros_like(verbs)
    numbers = (ctypes.byref(ctypes.c_int(n)) for n in (KINDS.index(kind), len(steps)))
    routine(*numbers, *(each.ctypes for each in (verbs, values, records, outcomes)))
    return [(int(s), None if s else int(n)) for s, n in zip(outcomes, values, strict=True)]


def by_python(kind, verb, n, rec):
    is_text, where = kind[1] == "formatted", {"rec": rec} if kind[0] == "direct" else {}
    jobs = {
        Verb.WRITE: lambda: fortran.write(10, "(2I6)" if is_text else None, n, -n, **where),
        Verb.READ: lambda: fortran.read(10, "(I6)" if is_text else None, int, **where),
        Verb.WRITE_PART: lambda: fortran.write(10, "(I6)", n, advance="no"),
        Verb.READ_PART: lambda: fortran.read(10, "(I6)", int, advance="no"),
        Verb.TELL: lambda: fortran.inquire(10).pos,
        Verb.READ_AT: lambda: fortran.read(10, None, int, pos=rec),
        Verb.WRITE_AT: lambda: fortran.write(10, None, n, pos=rec),
    }
    try:
        result = jobs[verb]() if verb in jobs else getattr(fortran, verb.name.lower())(10)
    except (fortran.EndOfFileError, fortran.EndOfRecordError) as error:
        return -1 if isinstance(error, EOFError) else -2, None
    except NagException as error:
        return errno_behind(error), None
    return 0, result if verb in READS else n


def errno_behind(error):
    assert isinstance(error.__cause__, OSError), error
    return error.__cause__.errno


def verbs_after(kind, last, outcome):
    """Those for which Fortran says what must happen."""
    access, form = kind
    if access == "direct":
        return [Verb.WRITE, Verb.READ, Verb.FLUSH]
    if last == Verb.ENDFILE or outcome == -1:
        return [Verb.REWIND]
    if last == Verb.WRITE_PART:
        return [Verb.WRITE]
    if last == Verb.READ_PART and not outcome:
        return [Verb.READ_PART, Verb.READ, Verb.REWIND]
    verbs = [Verb.WRITE] * 4 + [Verb.READ] * (1 if last == Verb.WRITE else 12)
    verbs += [Verb.REWIND, Verb.FLUSH]
    if kind != ("stream", "formatted"):  # there gfortran's ENDFILE loses its place
        verbs.append(Verb.ENDFILE)
    if form == "formatted":
        verbs += [Verb.WRITE_PART] * 2 + [Verb.READ_PART] * (0 if last == Verb.WRITE else 4)
    if access == "sequential":
        return verbs + [Verb.BACKSPACE] * 3
    return verbs + [Verb.TELL] + [Verb.READ_AT, Verb.WRITE_AT] * (2 * (form == "unformatted"))


def script_by_gfortran(routine, kind, rng):
    """Random steps, their outcomes, and the file's final content."""
    steps, outcomes, written = [], [], []
    by_fortran(routine, kind, [(Verb.OPEN, 0, 0)])
    verb, status = Verb.OPEN, 0
    while len(steps) < STEPS or verb == Verb.WRITE_PART:
        verb = rng.choice(verbs_after(kind, verb, status))
        rec = 1 + 4 * rng.randrange(5)
        if kind[0] == "direct":
            verb = verb if written else Verb.WRITE
            rec = rng.choice(written) if verb == Verb.READ else rng.randrange(1, 30)
            written += [rec] * (verb == Verb.WRITE)
        steps.append((verb, rng.randrange(9999), rec))
        outcomes += by_fortran(routine, kind, steps[-1:])
        status = outcomes[-1][0]
    by_fortran(routine, kind, [(Verb.CLOSE, 0, 0)])
    content = Path("data").read_bytes()
    Path("data").unlink()
    return steps, outcomes, content


class Unreliable(io.BytesIO):
    """A file in memory whose reads and writes fail now and then, the latter perhaps half way."""

    rng = None

    def _may_fail(self, before=lambda: None):
        if self.rng and self.rng.random() < 0.15:
            before()
            raise OSError(5, "Input/output error")

    def write(self, data):
        if self.tell() == len(self.getvalue()):
            self._may_fail(lambda: io.BytesIO.write(self, bytes(data)[:3]))
        return super().write(data)

    def read(self, size=-1):
        self._may_fail()
        return super().read(size)

    read1 = read


def open_on(stream, kind):
    recl = {"recl": 40} if kind[0] == "direct" else {}
    fortran.open_unit(10, stream, access=kind[0], form=kind[1], **recl)


def content_of(stream):
    content = stream.getvalue() if hasattr(stream, "getvalue") else Path("data").read_bytes()
    return content.encode() if isinstance(content, str) else content


STREAMS = {
    "Fortran's OPEN": lambda: None,
    "path": lambda: "data",
    "file object": lambda: open("data", "w+b"),  # noqa: SIM115
    "BytesIO": io.BytesIO,
    "StringIO": io.StringIO,
}


@pytest.mark.parametrize(
    ("kind", "place"),
    [(k, p) for k in KINDS for p in STREAMS if p != "StringIO" or k[1] == "formatted"],
    ids=str,
)
def test_turns_at_random(libraries, kind, place, in_scratch_folder):
    theirs, ours = libraries
    for seed in range(SEEDS):
        rng = random.Random(f"{kind} {place} {seed}")
        steps, expected, content = script_by_gfortran(theirs, kind, rng)
        stream, outcomes = STREAMS[place](), []
        open_on(stream, kind) if stream else by_fortran(ours, kind, [(Verb.OPEN, 0, 0)])
        while rest := steps[len(outcomes) :]:
            if rng.random() < 0.6:
                outcomes.append(by_python(kind, *rest[0]))
            else:
                outcomes += by_fortran(ours, kind, rest[: rng.randrange(1, 8)])
        for k, step in enumerate(steps):
            assert outcomes[k] == expected[k], (seed, steps[max(k - 6, 0) : k], step)
        assert content_of(stream) == content
        fortran.close_unit(10)
        getattr(stream, "close", lambda: None)()
        Path("data").unlink(missing_ok=True)


@pytest.mark.parametrize("kind", KINDS, ids=str)
def test_faults_in_the_stream_lose_nothing(libraries, kind, in_scratch_folder):
    """A statement that fails is tried again, by either language, until it succeeds."""
    (theirs, ours), faults = libraries, 0
    for seed in range(SEEDS):
        rng = random.Random(f"{kind} faults {seed}")
        steps, expected, content = script_by_gfortran(theirs, kind, rng)
        open_on(stream := Unreliable(), kind)
        stream.rng = rng
        for k, step in enumerate(steps):
            while True:
                is_pythons = rng.random() < 0.5
                outcome = (
                    by_python(kind, *step) if is_pythons else by_fortran(ours, kind, [step])[0]
                )
                if outcome[0] != 5:
                    break
                faults += 1
            assert outcome == expected[k], (seed, is_pythons, steps[max(k - 6, 0) : k], step)
        assert stream.getvalue() == content
        fortran.close_unit(10)
    assert faults > 10
