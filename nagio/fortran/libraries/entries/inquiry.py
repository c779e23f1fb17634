"""INQUIRE, with gfortran's answers."""

from typing import Any

from nagio.fortran.libraries.entries import blocks, memory
from nagio.fortran.libraries.entries.blocks import ParameterBlock, Slot, StatementFailure, statement
from nagio.fortran.libraries.entries.request import Request
from nagio.fortran.statements.inquiry import Inquiry, inquire
from nagio.units.connections.connection import Connection, StandardConnection

_FILE = Slot(14, 104, 112)
# Bit 31 says that a second word of flags follows, whose bits count from 32 here.
_MORE_FLAGS, _MORE_FLAGS_OFFSET = Slot(31, 0), 376
_INTERNAL_UNITS = (-1, -2)
_OF_NO_CONNECTION: dict[str, Any] = {"share": "UNKNOWN", "carriagecontrol": "UNKNOWN"}
_PERMISSIONS = ("read", "write", "readwrite")
_NUMBERS = {  # the place of each one's address, and its kind
    "exist": (Slot(7, 48), 4),
    "opened": (Slot(8, 56), 4),
    "number": (Slot(9, 64), 4),
    "named": (Slot(10, 72), 4),
    "nextrec": (Slot(11, 80), 8),
    "recl": (Slot(12, 88), 8),
    "pos": (Slot(13, 96), 8),
    "pending": (Slot(37, 464), 4),
    "size": (Slot(38, 472), 8),
}
_TEXTS = {
    "access": Slot(15, 128, 120),
    "form": Slot(16, 136, 144),
    "blank": Slot(17, 160, 152),
    "position": Slot(18, 168, 176),
    "action": Slot(19, 192, 184),
    "delim": Slot(20, 200, 208),
    "pad": Slot(21, 224, 216),
    "name": Slot(22, 232, 240),
    "sequential": Slot(23, 256, 248),
    "direct": Slot(24, 264, 272),
    "formatted": Slot(25, 288, 280),
    "unformatted": Slot(26, 296, 304),
    "read": Slot(27, 320, 312),
    "write": Slot(28, 328, 336),
    "readwrite": Slot(29, 352, 344),
    "convert": Slot(30, 360, 368),
    "asynchronous": Slot(32, 384, 392),
    "decimal": Slot(33, 408, 400),
    "encoding": Slot(34, 416, 424),
    "round": Slot(35, 440, 432),
    "sign": Slot(36, 448, 456),
    "stream": Slot(40, 488, 496),
    "share": Slot(41, 512, 504),
    "carriagecontrol": Slot(42, 520, 528),
}


@statement("st_inquire")
def inquire_statement(request: Request, block: ParameterBlock) -> None:
    if block.has(_MORE_FLAGS):
        block.flags |= memory.integer_at(block.address + _MORE_FLAGS_OFFSET) << 32
    inquiry = _inquiry(request, block)
    connection = request.find(inquiry.number) if inquiry.opened else None
    own = _of_connection(request, connection, inquiry) if connection else _OF_NO_CONNECTION
    if request.program.has_libgfortran_15:
        own = own | _since_version_15(inquiry)
    for key, (slot, kind) in _NUMBERS.items():
        if block.has(slot):
            memory.put_integer(block.word(slot.offset), own.get(key, getattr(inquiry, key)), kind)
    for key, slot in _TEXTS.items():
        if block.has(slot):
            text = own[key] if key in own else getattr(inquiry, key)
            if text is not None:
                memory.put_text(*block.place(slot), text)


def _inquiry(request: Request, block: ParameterBlock) -> Inquiry:
    if block.has(_FILE):
        name = memory.name_at(*block.place(_FILE))
        return inquire(file=name, io_manager=request.manager)
    if block.unit in _INTERNAL_UNITS:
        if block.has(exist := _NUMBERS["exist"][0]):
            memory.put_integer(block.word(exist.offset), False)
        message = "Inquire statement identifies an internal file"
        raise StatementFailure(blocks.INQUIRY_OF_INTERNAL_UNIT, message)
    if request.find(block.unit) is None:
        return Inquiry(exist=block.unit >= 0)
    return inquire(block.unit, io_manager=request.manager)


def _since_version_15(inquiry: Inquiry) -> dict[str, Any]:
    if inquiry.opened:
        return {"encoding": "DEFAULT"} if inquiry.encoding == "UNKNOWN" else {}
    unknown = ("encoding",) if inquiry.exist and inquiry.named else ("encoding", *_PERMISSIONS)
    return dict.fromkeys(unknown, "UNKNOWN")


def _of_connection(request: Request, connection: Connection, inquiry: Inquiry) -> dict[str, Any]:
    """Where gfortran's answers differ from those of Python's `inquire`."""
    specifiers = connection.specifiers
    asked = request.program.opened.get(connection, {})
    control = asked.get("carriagecontrol")
    own: dict[str, Any] = {
        "share": asked.get("share", "nodeny").upper(),
        "carriagecontrol": (control or ("none" if connection.holds_binary else "list")).upper(),
    }
    if specifiers.access == "sequential" and not specifiers.recl:
        own["recl"] = blocks.UNLIMITED_RECL
    if connection.last_job and inquiry.position == "ASIS":
        own["position"] = "UNSPECIFIED"
    if isinstance(connection, StandardConnection):
        reads = connection.unit == 5
        own |= {"name": blocks.name_of(connection), "named": True, "size": max(inquiry.size, 0)}
        own |= {"action": "READ" if reads else "WRITE", "readwrite": "NO"}
        own |= {"read": "YES" if reads else "NO", "write": "NO" if reads else "YES"}
    elif specifiers.access == "stream" and connection.last_job in ("read", "write"):
        own["position"] = specifiers.position.upper()
    return own
