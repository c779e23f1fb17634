"""Opens the file in the mode that the specifiers call for, and brings the unit to its start."""

import sys
from contextlib import suppress
from typing import Any

from nagio.errors import UnitError
from nagio.fortran.records import layouts
from nagio.fortran.records.markers import MarkerLayout
from nagio.units import access as units
from nagio.units import files
from nagio.units.connections import ending
from nagio.units.connections.connection import Connection
from nagio.units.connections.specifiers import Specifiers
from nagio.units.connections.write_job import WriteJob
from nagio.units.table import UnitTable


def file_name(file: object) -> str:
    """A file's name, less the blanks that pad a Fortran string."""
    name = files.path_name(file, "file")
    return name.rstrip(" ") if isinstance(file, str | bytes) else name


def connect(table: UnitTable, unit: int | None, target: Any, specifiers: Specifiers) -> Connection:
    if unit is not None and (current := table.by_unit.get(unit)):
        with current.lock:
            ending.end_record(current)
    if target is not None and not isinstance(target, str):
        connection = table.connect(target, unit)
    else:
        name = f"fort.{unit}" if target is None else target
        file = (
            files.scratch_file() if specifiers.status == "scratch" else _open_path(name, specifiers)
        )
        connection = table.connect(file.stream, unit, file)
    try:
        with connection.lock:
            connection.configure(specifiers)
            _start(connection)
            settle_layout(connection)
    except BaseException:
        with suppress(UnitError):
            table.disconnect(connection.unit, check=False)
        raise
    return connection


def _open_path(name: str, specifiers: Specifiers) -> files.OpenFile:
    is_text = specifiers.form == "formatted" and specifiers.access != "direct"
    is_text = is_text and not specifiers.frames_records
    two_way = specifiers.action in (None, "readwrite")
    return files.open_file(name, _mode(name, specifiers), by_suffix=not is_text, two_way=two_way)


def _mode(name: str, specifiers: Specifiers) -> str:
    """The mode for Python's ``open``. None of them empties a file that Fortran would keep."""
    status, action, exists = specifiers.status, specifiers.action, files.exists(name)
    if status == "old" and not exists:
        return "r" if action == "read" else "r+"  # both fail, and say why
    if status == "new":
        return "x+"
    if action == "read":
        return "r"
    possible = files.possible_action(name) if exists else "readwrite"
    if files.is_special(name):
        action = action or ("write" if status == "replace" and possible == "read" else possible)
        return {"read": "r", "write": "w", "readwrite": "w" if possible == "write" else "r+"}[
            action
        ]
    if status == "replace":
        return "w" if possible == "write" else "w+"
    if action is None and possible == "read":
        return "r"
    if possible == "write":
        return "a"
    if specifiers.position == "append" and specifiers.access == "sequential":
        return "a+"
    return "r+" if exists else "w+"


def _start(connection: Connection) -> None:
    """Bring a new connection to where its OPEN says."""
    specifiers, info = connection.specifiers, connection.info()
    if info.closed or (specifiers.access == "direct" and not info.seekable):
        raise connection.refusal(
            "is closed" if info.closed else "cannot seek, so it has no direct access"
        )
    if not info.seekable:
        return
    if connection.file:
        if specifiers.position == "append" or connection.file.mode == "a":
            go_to_start_or_end(connection, specifiers.position == "append")
    elif connection.adapter.readable or specifiers.position != "asis":  # or it may be a log
        go_to_start_or_end(
            connection, specifiers.position == "append" and specifiers.status != "replace"
        )
        if specifiers.status == "new" and next(units.contents(connection), b""):
            raise connection.refusal('is not empty, so it cannot have status="new"')
        if specifiers.status == "replace":
            connection.begin("write")
            WriteJob(connection).cut()
    connection.count_as_unused()


def settle_layout(connection: Connection) -> None:
    """Put what the file's markers show in the place of ``convert="auto"``."""
    specifiers = connection.specifiers
    if specifiers.convert != "auto":
        return
    marker_size = specifiers.record_marker or None
    layout = MarkerLayout(marker_size or 4, sys.byteorder)
    if specifiers.form == "unformatted" and connection.adapter.readable:
        with connection.job("look", binary=True):
            layout = layouts.find_layout(connection, marker_size, from_start=True)
    convert = "native" if layout.byte_order == sys.byteorder else f"{layout.byte_order}_endian"
    connection.configure(specifiers._replace(convert=convert, record_marker=layout.marker_size))


def go_to_start_or_end(connection: Connection, to_end: bool) -> None:
    with connection.job("move", connection.holds_binary):
        if connection.adapter.seekable:
            (connection.go_to_end if to_end else connection.rewind)()
