"""An OPEN of the file that the unit has already."""

from typing import Any

from nagio.errors import UnitError
from nagio.fortran.statements.opening.connecting import connect, go_to_start_or_end, settle_layout
from nagio.fortran.statements.opening.specifiers import ANY_MARKER, modes_in, specifiers_of
from nagio.units import files
from nagio.units.adapters import probing
from nagio.units.connections import ending
from nagio.units.connections.connection import Connection, StandardConnection
from nagio.units.connections.specifiers import MODE_WORDS, NO_MODES
from nagio.units.table import ADVISORY_UNIT, UnitTable

_LAYOUT = ("access", "recl", "convert", "record_marker", "recordtype", "carriagecontrol")
"""The specifiers that a standard stream takes as well as the edit modes."""


def has_already(current: Connection, target: object, status: str) -> bool:
    if probing.is_closed(current.stream):
        return False
    if isinstance(current, StandardConnection):
        return target is None and status != "scratch" and current.unit != ADVISORY_UNIT
    if status == "scratch":
        return current.file is not None and not current.file.name
    if isinstance(target, str):
        is_stale = current.disk_file is not None and bool(current.disk_file.replaced)
        return not is_stale and has_file(current, target)
    return target is None or target is current.stream


def has_file(connection: Connection, name: str) -> bool:
    if connection.disk_file:
        return probing.identity_of(connection.stream) == files.identity(name)
    path = connection.file.location if connection.file else connection.name
    return path is not None and files.are_same(path, name)


def changes_only_editing(current: Connection, asked: dict[str, Any]) -> bool:
    if isinstance(current, StandardConnection) and asked.get("access") != "direct":
        return asked["status"] not in ("new", "replace")
    now, info = current.specifiers, current.info()
    action = "read" * info.readable + "write" * info.writable
    held = {**now._asdict(), "action": action, "form": now.form or asked.get("form")}
    held["encoding"] = (
        asked.get("encoding")
        if {now.encoding, asked.get("encoding")} <= {None, "utf-8"}
        else now.encoding
    )
    fixed = (name for name in asked if name not in (*MODE_WORDS, "status", "position"))
    return asked["status"] not in ("new", "replace") and all(
        held[name] == asked[name] for name in fixed
    )


def open_again(connection: Connection, asked: dict[str, Any]) -> None:
    with connection.lock:
        now = connection.specifiers
        changes = {"form": asked["form"]} if "form" in asked else {}
        if (modes := modes_in(asked)) != NO_MODES:
            changes["modes"] = now.modes.overridden_by(modes)
        if isinstance(connection, StandardConnection):
            changes |= {name: asked[name] for name in _LAYOUT if name in asked}
            if asked.get("access") == "stream":
                changes.setdefault("form", "unformatted")
        if changes and not now.form:
            changes.setdefault("form", "formatted")
        if asked["position"] != "asis":
            ending.end_record(connection)
            changes["position"] = asked["position"]
        if changes.get("convert") == "auto":
            changes.setdefault("record_marker", ANY_MARKER)
        connection.configure(now._replace(**changes))
        settle_layout(connection)
        if asked["position"] != "asis":
            go_to_start_or_end(connection, asked["position"] == "append")


def open_anew(current: Connection, table: UnitTable, asked: dict[str, Any]) -> Connection:
    """Open the file in another way. A READ starts at the beginning, but a WRITE keeps its place."""
    specifiers, has_written = specifiers_of(asked), current.last_job == "write"
    connection = connect(table, current.unit, _closed(current, table, asked), specifiers)

    def go_on(job: str) -> None:
        if job == "write" and not connection.last_job:
            go_to_start_or_end(connection, to_end=True)

    is_unplaced = specifiers.position == "asis" and specifiers.access != "direct"
    if has_written and is_unplaced and not connection.before_use:
        connection.tell_before_use(go_on)
    return connection


def _closed(current: Connection, table: UnitTable, asked: dict[str, Any]) -> Any:
    """Close the file. Returns what to open."""
    if current.file and not current.file.name:
        raise current.refusal("is a scratch file, so it must be closed to be opened in another way")
    if current.file and asked["status"] == "new":
        raise UnitError(f"Cannot open {current} as new: the file exists.")
    with current.lock:
        ending.end_record(current)
    table.disconnect(current.unit)
    if current.file:
        is_near = files.are_same(current.file.name, current.file.location or "")
        return current.file.name if is_near else current.file.location
    return current.stream if not isinstance(current, StandardConnection) else None
