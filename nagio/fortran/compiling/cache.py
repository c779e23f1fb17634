"""Keeps builds on the disk, by the content of all that went into them.

An entry is one file, which is put in place whole and read whole. So processes need no lock, and
one that removes an entry harms no other. A cache that cannot be written only costs time.
"""

import hashlib
import json
import zlib
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple

from nagio.fortran.compiling.compiler import BuildError
from nagio.support import system
from nagio.support.imports import lasting_imports
from nagio.support.text import cause_of, printable

with lasting_imports():
    import os
    import stat
    import tempfile

MOST_BYTES = 256 << 20
"""Past this, the builds that were used longest ago are removed."""
_SUFFIX = ".build"


class Inputs:
    """The files that a build looked for, each with its digest, or None if it was not there."""

    def __init__(self) -> None:
        self.digests: dict[str, str | None] = {}

    def required(self, path: str) -> bytes:
        try:
            content = _content(path)
        except OSError as error:
            raise BuildError(f"Cannot read '{printable(path)}': {cause_of(error)}.") from error
        self.digests.setdefault(path, hashlib.sha256(content).hexdigest())
        return content

    def read(self, path: str) -> bytes | None:
        try:
            return self.required(path)
        except BuildError:
            self.digests.setdefault(path, None)
            return None

    def find(self, name: str, folders: Iterable[str]) -> bytes | None:
        """The content of the first file of that name."""
        found = (self.read(os.path.join(folder, name)) for folder in folders)
        return next((content for content in found if content is not None), None)


class Entry(NamedTuple):
    """A build's file, and facts about it that JSON can hold."""

    content: bytes
    facts: Any


def folder() -> str:
    if chosen := os.environ.get("NAGIO_CACHE_DIR"):
        return os.path.abspath(chosen)
    return os.path.join(system.cache_folder(), "nagio")


def key_of(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:40]


def fetch(key: str) -> Entry | None:
    """The entry, unless it is missing or damaged, or one of its inputs has changed."""
    path = os.path.join(folder(), key + _SUFFIX)
    try:
        checksum, _, rest = _content(path).partition(b"\n")
    except OSError:
        return None
    if checksum != b"%d" % zlib.crc32(rest):
        return None
    heading, _, content = rest.partition(b"\n")
    digests, facts = json.loads(heading)
    if not _are_current(digests):
        return None
    with suppress(OSError):
        os.utime(path)
    return Entry(content, facts)


def store(key: str, entry: Entry, inputs: Inputs) -> None:
    """Keep the entry, unless a file was edited while the compiler ran."""
    rest = json.dumps([inputs.digests, entry.facts]).encode() + b"\n" + entry.content
    if len(rest) > MOST_BYTES or not _are_current(inputs.digests):
        return
    with suppress(OSError):
        os.makedirs(folder(), 0o700, exist_ok=True)
        descriptor, draft = tempfile.mkstemp(_SUFFIX, "draft-", folder())
        try:
            with open(descriptor, "wb") as file:
                file.writelines([b"%d\n" % zlib.crc32(rest), rest])
            os.replace(draft, os.path.join(folder(), key + _SUFFIX))
        except BaseException:
            os.remove(draft)
            raise
        _trim()


def _content(path: str) -> bytes:
    if "\0" in path or not stat.S_ISREG(os.stat(path).st_mode):  # a pipe or device may never end
        raise OSError("it is not a regular file")
    with open(path, "rb") as file:
        return file.read()


def _are_current(digests: dict[str, str | None]) -> bool:
    now = Inputs()
    for path in digests:
        now.read(path)
    return now.digests == digests


def _trim() -> None:
    entries = []
    for name in os.listdir(folder()):
        if name.endswith(_SUFFIX):
            with suppress(FileNotFoundError):
                status = os.stat(os.path.join(folder(), name))
                entries.append((status.st_mtime_ns, status.st_size, name))
    total = 0
    for _, size, name in sorted(entries, reverse=True):
        total += size
        if total > MOST_BYTES:
            with suppress(FileNotFoundError):
                os.remove(os.path.join(folder(), name))
