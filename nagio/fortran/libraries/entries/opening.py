"""OPEN and CLOSE, with gfortran's rules and messages."""

import errno
import itertools
import os
import threading
from typing import Any, NamedTuple

from nagio.errors import UnitError
from nagio.fortran.libraries.entries import blocks, layouts, memory, stopping
from nagio.fortran.libraries.entries.blocks import (
    BAD_OPTION,
    OPTION_CONFLICT,
    ParameterBlock,
    Slot,
    StatementFailure,
    statement,
)
from nagio.fortran.libraries.entries.request import Request
from nagio.fortran.statements.closing import close_unit, disconnect
from nagio.fortran.statements.opening import reopening
from nagio.fortran.statements.opening.connecting import connect
from nagio.fortran.statements.opening.specifiers import modes_in, without_intels_synonyms
from nagio.units import files
from nagio.units.connections.connection import Connection, StandardConnection
from nagio.units.connections.specifiers import LEGACY_FORMATS, MODE_WORDS, Specifiers

_RECL, _FILE, _NEWUNIT = Slot(7, 48), Slot(8, 64, 56), Slot(23, 296)
_CHOICES = {
    "access": (Slot(10, 96, 88), ("sequential", "direct", "stream", "append")),
    "action": (Slot(14, 160, 152), ("read", "write", "readwrite")),
    "carriagecontrol": (Slot(25, 320, 312), ("list", "fortran", "none")),
    "share": (Slot(26, 328, 336), ("denyrw", "denynone")),
    "blank": (Slot(12, 128, 120), MODE_WORDS["blank"]),
    "delim": (Slot(15, 168, 176), MODE_WORDS["delim"]),
    "pad": (Slot(16, 192, 184), MODE_WORDS["pad"]),
    "decimal": (Slot(18, 224, 216), MODE_WORDS["decimal"]),
    "encoding": (Slot(19, 232, 240), ("default", "utf-8")),
    "asynchronous": (Slot(22, 288, 280), ("yes", "no")),
    "round": (Slot(20, 256, 248), MODE_WORDS["round"]),
    "sign": (Slot(21, 264, 272), MODE_WORDS["sign"]),
    "form": (Slot(11, 104, 112), ("formatted", "unformatted", "binary")),
    "position": (Slot(13, 136, 144), ("asis", "rewind", "append")),
    "status": (Slot(9, 72, 80), ("unknown", "old", "new", "replace", "scratch")),
    "convert": (Slot(17, 200, 208), (*layouts.BYTE_ORDERS, *LEGACY_FORMATS)),
}
_READONLY_OFFSET = 304
_ONLY_FORMATTED = ("delim", "blank", "pad", "decimal", "encoding", "round", "sign")
_CLOSE_STATUS = Slot(7, 48, 56)
_CONSOLE_UNITS = (0, 5, 6)
_FIRST_NEWUNIT = -10

_newunit_lock = threading.Lock()
_newunits_being_opened: set[int] = set()


@statement("st_open")
def open_statement(request: Request, block: ParameterBlock) -> None:
    asked = _specifiers_in(block)
    name = memory.name_at(*block.place(_FILE)) if block.has(_FILE) else None
    if block.has(_NEWUNIT):
        memory.put_integer(block.word(_NEWUNIT.offset), _open_new_unit(request, name, asked))
        return
    current = request.find(block.unit)
    if isinstance(current, StandardConnection) and block.unit in request.program.closed_consoles:
        current = None
    if current is None and block.unit < 0:
        raise StatementFailure(BAD_OPTION, "Bad unit number in OPEN statement")
    if current and not current.info().closed and (name is None or _has_file(current, name)):
        _open_again(request, current, asked)
        return
    if current and not isinstance(current, StandardConnection):
        disconnect(block.unit, request.manager)
    _open(request, block.unit, name, asked)


def _specifiers_in(block: ParameterBlock) -> dict[str, Any]:
    asked: dict[str, Any] = {}
    for key, (slot, words) in _CHOICES.items():
        if block.has(slot):
            asked[key] = block.choice(slot)
            if asked[key] not in words:
                raise StatementFailure(BAD_OPTION, f"Bad {key.upper()} parameter in OPEN statement")
    if block.has(_RECL):
        asked["recl"] = block.word(_RECL.offset)
    if memory.integer_at(block.address + _READONLY_OFFSET):
        asked["readonly"] = True
        if asked.setdefault("action", "read") != "read":
            raise StatementFailure(BAD_OPTION, "ACTION conflicts with READONLY in OPEN statement")
    if asked.get("access") == "direct" and "position" in asked:
        raise StatementFailure(BAD_OPTION, "Cannot use POSITION with direct access files")
    if asked.get("access") == "append":
        if asked.get("position", "append") != "append":
            message = "Conflicting ACCESS and POSITION flags in OPEN statement"
            raise StatementFailure(BAD_OPTION, message)
        asked.update(access="sequential", position="append")
    return without_intels_synonyms(asked)


def _open_new_unit(request: Request, name: str | None, asked: dict[str, Any]) -> int:
    with _newunit_lock:
        taken = request.table.by_unit, _newunits_being_opened
        numbers = itertools.count(_FIRST_NEWUNIT, -1)
        unit = next(n for n in numbers if not any(n in each for each in taken))
        _newunits_being_opened.add(unit)
    try:
        _open(request, unit, name, asked)
    finally:
        _newunits_being_opened.discard(unit)
    return unit


def _open(request: Request, unit: int, name: str | None, asked: dict[str, Any]) -> None:
    specifiers = _checked(request, unit, asked)
    if specifiers.status == "scratch" and name is not None:
        raise StatementFailure(BAD_OPTION, "FILE parameter must not be present in OPEN statement")
    if specifiers.status != "scratch":
        name = f"fort.{unit}" if name is None else name
        _check_file(request, name, specifiers)
    try:
        request.program.opened[_connect(request, unit, name, specifiers)] = asked
    except UnitError as error:
        number = blocks.errno_of(error)
        message = f"Cannot open file '{name}': {os.strerror(number)}" if number else error.detail
        raise StatementFailure(number or blocks.SYSTEM_FAILURE, message) from error


def _connect(request: Request, unit: int, name: str | None, specifiers: Specifiers) -> Connection:
    if specifiers.action != "read" or name is None:
        return request.connect(unit, name, specifiers)
    if os.path.isdir(name):
        return request.connect(unit, _Folder(name), specifiers)
    if specifiers.status != "replace":
        return request.connect(unit, name, specifiers)
    connection = request.connect(unit, name, specifiers._replace(action=None))  # which empties it
    connection.configure(specifiers)
    return connection


class _Folder(NamedTuple):
    """gfortran opens a folder for reading, and fails only at the READ."""

    name: str

    def read(self, size: int = -1) -> bytes:
        if size:
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
        return b""


def _checked(request: Request, unit: int, asked: dict[str, Any]) -> Specifiers:
    access = asked.get("access", "sequential")
    form = asked.get("form", "formatted" if access == "sequential" else "unformatted")
    _check_modes(form, asked)
    if access == "direct" and "recl" not in asked:
        raise StatementFailure(blocks.MISSING_OPTION, "Missing RECL parameter in OPEN statement")
    if asked.get("recl", 1) < 1:
        raise StatementFailure(BAD_OPTION, "RECL parameter is non-positive in OPEN statement")
    chosen = {key: asked[key] for key in Specifiers._fields if key in asked}
    chosen |= layouts.layout_for(request, unit, asked.get("convert"))
    chosen |= {"form": form, "modes": modes_in(asked), "encoding": _encoding(asked)}
    return Specifiers(**(chosen | {"recl": None} if access == "stream" else chosen))


def _encoding(asked: dict[str, Any]) -> str | None:
    return "utf-8" if asked.get("encoding") == "utf-8" else None


def _check_modes(form: str | None, asked: dict[str, Any]) -> None:
    if form != "unformatted":
        return
    for key in (*_ONLY_FORMATTED, "carriagecontrol"):
        if key in asked and (key, asked[key]) != ("carriagecontrol", "none"):
            message = f"{key.upper()} parameter conflicts with UNFORMATTED form in OPEN statement"
            raise StatementFailure(OPTION_CONFLICT, message)


def _check_file(request: Request, name: str, specifiers: Specifiers) -> None:
    """Before Fortran 2018, two units could share a file only to read it."""
    if request.program.allows_shared_files or specifiers.status == "new" or files.is_special(name):
        return
    for other in request.connections():
        both_read = specifiers.action == other.specifiers.action == "read"
        if not both_read and _has_file(other, name):
            raise StatementFailure(blocks.ALREADY_OPEN, "File already opened in another unit")


def _has_file(connection: Connection, name: str) -> bool:
    return reopening.has_already(connection, name, "unknown")


def _open_again(request: Request, current: Connection, asked: dict[str, Any]) -> None:
    is_standard = isinstance(current, StandardConnection)
    now, info = current.specifiers, current.info()
    action = "read" * info.readable + "write" * info.writable
    held = {
        "access": now.access,
        "form": now.form or "formatted",
        "recl": now.recl or blocks.UNLIMITED_RECL,
        "action": ("read" if current.unit == 5 else "write") if is_standard else action,
    }
    changed = [key for key in held if asked.get(key, held[key]) != held[key]]
    if asked.get("status", "old") not in ("old", "unknown", now.status):
        changed.insert(0, "status")
    elif asked.get("status") in ("new", "replace"):
        changed.append("status")
    is_pythons = not is_standard and not current.file and current not in request.program.opened
    if (changed and is_pythons) or not (now.form or is_standard):
        _open_pythons_file(request, current, asked)
        return
    if changed:
        message = f"Cannot change {changed[0].upper()} parameter in OPEN statement"
        raise StatementFailure(BAD_OPTION, message)
    _check_modes(now.form, asked)
    if "encoding" in asked:
        current.configure(now._replace(encoding=_encoding(asked)))
    modes = {key: asked[key] for key in MODE_WORDS if key in asked}
    reopening.open_again(current, modes | {"position": asked.get("position", "asis")})


def _open_pythons_file(request: Request, current: Connection, asked: dict[str, Any]) -> None:
    """A file object that Python put on the unit stands in for ``fort.N``, or for a scratch file."""
    specifiers = _checked(request, current.unit, asked)
    if specifiers.status == "scratch":
        specifiers = specifiers._replace(status="replace")
    if specifiers.status in ("new", "replace") and not current.file:
        connect(request.table, current.unit, current.stream, specifiers)
    else:
        current.configure(specifiers)
        reopening.open_again(current, {"position": specifiers.position})


@statement("st_close")
def close_statement(request: Request, block: ParameterBlock) -> None:
    status = block.choice(_CLOSE_STATUS) if block.has(_CLOSE_STATUS) else None
    if status not in (None, "keep", "delete"):
        raise StatementFailure(BAD_OPTION, "Bad STATUS parameter in CLOSE statement")
    if (connection := request.find(block.unit)) is None:
        return
    file = connection.file
    if block.unit in _CONSOLE_UNITS:
        request.program.closed_consoles.add(block.unit)
    if status == "delete" and "readonly" in request.program.opened.get(connection, ()):
        warning = "STATUS set to DELETE on CLOSE but file protected by READONLY specifier"
        stopping.tell(
            request, f"{block.place_in_source(request)}\nFortran runtime warning: {warning}"
        )
        status = None
    if status != "delete":
        disconnect(block.unit, request.manager)
        if status == "keep" and file and not file.name:
            raise StatementFailure(BAD_OPTION, "Can't KEEP a scratch file on CLOSE")
        return
    try:
        close_unit(block.unit, status="delete", io_manager=request.manager)
    except UnitError as error:
        number = blocks.errno_of(error) or blocks.SYSTEM_FAILURE
        raise StatementFailure(number, "File cannot be deleted") from error
