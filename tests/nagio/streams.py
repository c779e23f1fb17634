"""Every kind of stream that users bring, made from the same bytes."""

import gzip
import io
import os
import threading
import zipfile
from pathlib import Path


class Dribble:
    """Nothing but ``read``, and that gives little at a time."""

    def __init__(self, data, most=3):
        self.rest, self.most = data, most

    def read(self, size):
        size = min(size, self.most)
        data, self.rest = self.rest[:size], self.rest[size:]
        return data


class Endless:
    def __init__(self, pattern):
        self.pattern, self.given = pattern, 0

    def read(self, size):
        start = self.given % len(self.pattern)
        self.given += size
        return (self.pattern * (size // len(self.pattern) + 2))[start : start + size]


class Sink:
    """Nothing but ``write``, for one type only."""

    def __init__(self, kind):
        self.data = kind()

    def write(self, data):
        self.data += data


def pipe(data, mode="rb", **options):
    reading, writing = os.pipe()

    def feed():
        with open(writing, "wb") as end:
            end.write(data)

    threading.Thread(target=feed, daemon=True).start()
    return open(reading, mode, **options)


def _file(data, mode, **options):
    Path("data.txt").write_bytes(data)
    if "b" not in mode:
        options.setdefault("encoding", "utf-8")  # which is not the default on Windows
    return open("data.txt", mode, **options)


def _zip_member(data):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as packed:
        packed.writestr("member", data)
    return zipfile.ZipFile(archive).open("member")


def _utf16_file(data):
    return _file(data.decode().encode("utf-16"), "r", encoding="utf-16")


# Those that make a file make it in the working directory.
UPDATABLE = {
    "BytesIO": io.BytesIO,
    "StringIO": lambda data: io.StringIO(data.decode()),
    "binary file": lambda data: _file(data, "r+b"),
    "text file": lambda data: _file(data, "r+"),
}
SEEKABLE = {
    **UPDATABLE,
    "unbuffered file": lambda data: _file(data, "rb", buffering=0),
    "UTF-16 text file": _utf16_file,
    "gzip": lambda data: gzip.GzipFile(fileobj=io.BytesIO(gzip.compress(data))),
    "zip member": _zip_member,
}
ONE_WAY = {
    "pipe": pipe,
    "text pipe": lambda data: pipe(data, "r", encoding="utf-8"),
    "unbuffered pipe": lambda data: pipe(data, buffering=0),
    "short reads": Dribble,
    "short text reads": lambda data: Dribble(data.decode()),
}
ALL = {**SEEKABLE, **ONE_WAY}
