"""Carries the contents of units to a program's files, and back."""

import codecs
import io
import itertools
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import PureWindowsPath

from nagio.errors import UnitError
from nagio.fortran.programs.folder import Folder
from nagio.manager import FileObjManager
from nagio.support import memory, system
from nagio.units import access, files
from nagio.units.adapters.binary import UnfitError
from nagio.units.connections.connection import Connection, StandardConnection
from nagio.units.connections.write_job import WriteJob
from nagio.units.table import LAST_USER_UNIT

_INPUT, _OUTPUT, _ERRORS = 5, 6, 0
_CHUNK = 1 << 20


def unit_named(name: str) -> int | None:
    """The unit whose file this is, if any. The standard streams have no file."""
    found = re.fullmatch(r"fort\.([1-9][0-9]{0,9})", name)
    unit = int(found[1]) if found else None
    return unit if unit and unit <= LAST_USER_UNIT and unit not in (_INPUT, _OUTPUT) else None


class Exchange:
    """The units of one manager, for one run in `folder`."""

    def __init__(self, manager: FileObjManager, folder: Folder) -> None:
        self._manager, self._table, self._folder = manager, access.table_of(manager), folder
        self._sinks: set[int] = set()  # units whose content the program does not see
        self._holders: dict[str, Connection] = {}

    def give_files(self, named: Mapping[str, bytes | Connection]) -> None:
        """Put in the folder the files that the caller has `named`, and those of the units."""
        given = dict(named)
        connections = [c for c in map(self._table.get, self._table.units()) if not c.info().closed]
        given |= {f"fort.{c.unit}": c for c in connections if unit_named(f"fort.{c.unit}")}
        for name, connection in _by_own_names(connections).items():
            if not any(_clash(name, other) for other in given):
                given[name] = connection
        for name, content in given.items():
            if isinstance(content, bytes):
                self._folder.put(name, [content])
                continue
            self._holders[name], chunks = content, self._content(content)
            # An empty unit is likely to be for output, which OPEN may want to be new.
            if (first := next(chunks, b"")) or not content.info().writable:
                self._folder.put(name, itertools.chain([first], chunks))

    def give_input(self) -> bool:
        """Returns False if unit 5 is this process's own input, which the program can share."""
        connection = self._table.get(_INPUT)
        is_standard = isinstance(connection, StandardConnection)
        if is_standard and sys.stdin is sys.__stdin__:
            return False
        is_closed = is_standard and connection.info().closed
        self._folder.put(Folder.INPUT, () if is_closed else self._content(connection))
        return True

    def take_output(self) -> list[UnitError]:
        """Write standard output and error to their units. Returns the failures."""
        failures = []
        for unit, name in ((_OUTPUT, Folder.OUTPUT), (_ERRORS, Folder.ERRORS)):
            if self._folder.size(name):
                try:
                    with access.writing(unit, self._manager) as output:
                        for text in _as_text(self._folder.chunks(name)):
                            output.write(text)
                except UnitError as failure:
                    failures.append(failure)
        return failures

    def take_files(self) -> tuple[dict[str, bytes], list[UnitError]]:
        """Put each unit's file on the unit. Returns the files but fort.N, and the failures."""
        sizes = self._folder.written()
        units = {name: unit_named(name) for name in sizes}
        kept = (name for name, unit in units.items() if unit not in self._table.units())
        memory.require(2 * sum(sizes[name] for name in kept), "The files that the program wrote")
        others, failures = {}, []
        for name, unit in units.items():
            chunks = self._folder.chunks(name)
            try:
                if unit is None:
                    others[name] = b"".join(chunks)
                    holder = self._holders.get(name)
                    if holder and holder.info().writable and f"fort.{holder.unit}" not in sizes:
                        _store(holder, [others[name]], replace=holder.unit not in self._sinks)
                elif unit in self._table.units():
                    _store(self._table.get(unit), chunks, replace=unit not in self._sinks)
                else:
                    self._manager.register(io.BytesIO(b"".join(chunks)), unit)
            except UnitError as failure:
                failures.append(failure)
        return others, failures

    def _content(self, connection: Connection) -> Iterator[bytes]:
        info = connection.info()
        if info.seekable and _is_log(connection):
            self._sinks.add(connection.unit)
        elif info.seekable and (connection.adapter.readable or _can_be_seen(connection)):
            yield from access.contents(connection)
        else:
            self._sinks.add(connection.unit)
            if info.readable and connection.last_job != "write":
                with access.reading(connection, self._manager) as source:
                    yield from iter(lambda: source.read(_CHUNK), b"")


def inner_name(name: str) -> str | None:
    """The name in its plain form, unless it leaves the folder by Windows's strict rules."""
    path = PureWindowsPath(name)
    is_outside = path.anchor or not path.parts or ".." in path.parts or "\0" in name
    return None if is_outside else path.as_posix()


def _by_own_names(connections: Iterable[Connection]) -> dict[str, Connection]:
    """Units on files, each by its path if that fits in the folder, and by the path's last part.

    A name that two of them could have goes to neither, unless it is the whole path of one.
    """
    paths: dict[str, Connection] = {}
    last_parts: dict[str, list[Connection]] = {}
    for connection in connections:
        if connection.name and connection.info().seekable and not files.is_special(connection.name):
            if path := inner_name(connection.name):
                paths.setdefault(path, connection)
            if last_part := inner_name(PureWindowsPath(connection.name).name):
                last_parts.setdefault(last_part, []).append(connection)
    found = {name: only for name, (only, *rivals) in last_parts.items() if not rivals} | paths
    return {name: connection for name, connection in found.items() if not unit_named(name)}


def _clash(name: str, other: str) -> bool:
    """Whether the two are the same, or one would have to be the other's folder."""
    return f"{name}/".startswith(f"{other}/") or other.startswith(f"{name}/")


def _is_log(connection: Connection) -> bool:
    """Whether the unit was opened to append, and still stands at its end."""
    if not (connection.adapter.appends or connection.specifiers.position == "append"):
        return False
    if not connection.adapter.readable:
        return True
    with connection.lock, connection.job("look"):
        return not connection.buffer.want(1)


def _can_be_seen(connection: Connection) -> bool:
    """Whether a stream that only writes has a file that we can read."""
    with suppress(UnitError), access.opened_again(connection):
        return True
    return False


def _store(connection: Connection, chunks: Iterable[bytes], replace: bool) -> None:
    """Make the chunks all that the unit holds, and rewind it; or else write them at its place."""
    with connection.lock:
        if not connection.info().writable:
            raise connection.refusal("is closed or read-only, but the program wrote to its file")
        binary = _takes_bytes(connection)
        if replace:
            _rewind(connection, binary)
        connection.begin("write", binary)
        output = WriteJob(connection, binary)
        try:
            output.start(must_cut=replace)
            for data in chunks if binary else _as_text(chunks):
                output.write(data)
            output.commit()
        except BaseException:
            output.abandon()
            raise
        if replace:
            _rewind(connection, binary)


def _takes_bytes(connection: Connection) -> bool:
    try:
        connection.adapter.side_for_bytes()
    except UnfitError:
        return False
    return True


def _rewind(connection: Connection, binary: bool) -> None:
    with connection.job("move", binary):
        connection.rewind()


def _as_text(chunks: Iterable[bytes]) -> Iterator[str]:
    """What is not UTF-8 is carried as surrogates, which units turn back into the same bytes.

    Lines end as they do in Python's text, or a stream that adds carriage returns would add more.
    """
    line_end, held = system.PROGRAMS_LINE_END, ""
    for text in codecs.iterdecode(chunks, "utf-8", "surrogateescape"):
        text = (held + text).replace(line_end, "\n")
        whole = text.removesuffix(line_end[:-1])  # the chunk may stop inside a line end
        held = text[len(whole) :]
        yield whole
    if held:
        yield held
