"""A unit as a plain list of records, and every kind of stream to hold it against."""

import bz2
import codecs
import gzip
import io
import lzma
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import sdpa
from nagio import default_manager, fortran

PROBLEM_LINES = ("1", "1", "1", "1.0", "1 1 1 1 2.0")
PROBLEM = sdpa.read(io.StringIO("\n".join(PROBLEM_LINES)))
VERBS = ["read"] * 6 + ["write"] * 3 + ["backspace"] * 4
VERBS += ["rewind", "endfile", "inquire", "open", "reopen", "write problem", "read problem"]


@dataclass(frozen=True)
class Model:
    records: tuple
    at: int = 0
    past_end: bool = False

    def after(self, verb, text):
        """The state after a statement, and what the statement gives."""
        before = self.records[: self.at]
        match verb:
            case "read" if self.at == len(self.records):
                return replace(self, past_end=True), "end"
            case "read":
                return Model(self.records, self.at + 1), self.records[self.at]
            case "write" | "write problem":
                records = before + ((text,) if verb == "write" else PROBLEM_LINES)
                return Model(records, len(records)), None
            case "read problem" if self.records[self.at :] == PROBLEM_LINES:
                return Model(self.records, len(self.records)), PROBLEM
            case "backspace":
                return Model(self.records, max(0, self.at - (not self.past_end))), None
            case "rewind" | "reopen":
                return Model(self.records), None
            case "endfile":
                return Model(before, self.at, past_end=True), None
        return self, None


def some_text(source):
    return "".join(source.choices("ab 1é", k=source.choice([0, 1, 5, 40, 1500, 9000])))


def some_steps(source, count, verbs=VERBS):
    steps = [(source.choice(verbs), some_text(source)) for _ in range(count)]
    if "write problem" in verbs:
        place = source.randrange(count)
        trip = ["write problem", *["backspace"] * len(PROBLEM_LINES), "read problem"]
        steps[place:place] = [(verb, "") for verb in trip]
    return steps


def perform(verb, text, model, target):
    """Do to unit 10 what `Model.after` does."""
    match verb:
        case "read":
            try:
                return fortran.read(10, "(A)", str)
            except fortran.EndOfFileError:
                return "end"
        case "write":
            fortran.write(10, "(A)", text)
        case "write problem":
            sdpa.write(PROBLEM, 10, format="sparse")
        case "read problem":
            return sdpa.read(10) if model.after(verb, text)[1] else None
        case "open":
            fortran.open_unit(10, target)
        case "reopen" if target is None or not default_manager.inquire(10).readable:
            fortran.rewind(10)
        case "reopen":
            fortran.close_unit(10)
            fortran.open_unit(10, target)
        case _:
            getattr(fortran, verb)(10)
    return None


def _path(name, pack=bytes):
    def make(data):
        Path(name).write_bytes(pack(data))
        return name

    return make


def _file(mode, opener=None, encoding="utf-8", **options):
    def make(data):
        Path("data").write_bytes(data.decode().encode(encoding))
        keywords = options if "b" in mode else {"encoding": encoding, **options}
        return (opener or open)("data", mode, **keywords)

    return make


def _spooled(size, **options):
    def make(data):
        file = tempfile.SpooledTemporaryFile(size, **options)  # noqa: SIM115
        file.write(data.decode() if options else data)
        file.seek(0)
        return file

    return make


class Proxy:
    """A file object that is of no class that we know."""

    def __init__(self, inner):
        for name in ("read", "readline", "write", "seek", "tell", "truncate", "flush", "close"):
            setattr(self, name, getattr(inner, name))


# Each makes a path or a file object that holds the given bytes, in the working directory.
ON_ANY_DISK = {
    "path": _path("data"),
    "gzip path": _path("data.gz", gzip.compress),
    "bzip2 path": _path("data.bz2", bz2.compress),
    "xz path": _path("data.xz", lzma.compress),
    "binary file": _file("r+b"),
    "raw file": _file("r+b", buffering=0),
    "text file": _file("r+"),
    "code page": _file("r+", encoding="cp1252"),
}
OTHERS = {
    "BytesIO": io.BytesIO,
    "StringIO": lambda data: io.StringIO(data.decode(), newline=""),
    "UTF-16 file": _file("r+", encoding="utf-16-le"),
    "codecs.open": _file("r+", codecs.open),
    "spooled bytes": _spooled(5000),
    "spooled text": _spooled(5000, mode="w+", encoding="utf-8"),
    "binary proxy": lambda data: Proxy(io.BytesIO(data)),
    "text proxy": lambda data: Proxy(io.TextIOWrapper(io.BytesIO(data), "utf-8")),
}
