"""All that the compiled core asks of Python: the jobs, the unusual items, and every message.

native/editor looks these names up in this module. A usual statement calls none of them.
"""

# ruff: noqa: F401

import sys
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy import generic, ndarray

from nagio import FileObjManager, default_manager
from nagio.errors import NagTypeError, UnitError
from nagio.fortran.editing import compiled, stored_kinds
from nagio.fortran.editing.binary import encoded
from nagio.fortran.editing.faults import fault
from nagio.fortran.editing.text_output import typed
from nagio.fortran.errors import EndOfFileError, EndOfRecordError, ReadError, Unreadable
from nagio.fortran.items.blocks import Block
from nagio.fortran.items.input_list import InputList
from nagio.fortran.items.output_list import output_values
from nagio.fortran.items.stored import StoredBlock
from nagio.fortran.items.variables import Character
from nagio.fortran.namelists import reading
from nagio.fortran.namelists.designators import targets_of
from nagio.fortran.namelists.endings import check_end
from nagio.fortran.namelists.group import Indexed, Namelist, Variable, members_of
from nagio.fortran.namelists.reading import bad_assignment
from nagio.fortran.namelists.writing import assignments
from nagio.fortran.records import sources
from nagio.fortran.records.sources import InternalFile
from nagio.fortran.records.unformatted import ByteSource
from nagio.fortran.statements.control import Control, connection_for, control_of
from nagio.fortran.statements.gfortran_rules import (
    check_for_gfortran,
    connection_for_gfortran,
    outcome_of,
    program_for_gfortran,
    step_back_over,
)
from nagio.fortran.statements.jobs import abandon_read, bad_item, begin_read, end_read, sink_for
from nagio.scopes import ACTIVE, ENTERED, OUTERMOST
from nagio.units import access
from nagio.units.connections.connection import Connection

OUTERMOST_TABLE = access.table_of(OUTERMOST)
OUTERMOST_UNITS = OUTERMOST_TABLE.by_unit

PROGRAMS: dict[str, bytes] = {}
"""The compiled form of each format that has been used. That of "*" is empty."""

SCALAR_CODES = {
    np.dtype(code).type: (str(np.zeros(1, code).data.format).encode(), np.dtype(code).itemsize)
    for code in "?bhilqBHILQefdgFDG"
}
"""For each of NumPy's types of scalar, its code in the buffer protocol and its size."""

_MOST_PROGRAMS = 1024


def install() -> None:
    if compiled.editor:
        compiled.editor.install(sys.modules[__name__])


def checked_control(fmt: object, *specifiers: Any) -> Control:
    control = control_of(fmt, *specifiers)
    if isinstance(fmt, str) and isinstance(control.fmt, str):
        if len(PROGRAMS) >= _MOST_PROGRAMS:
            PROGRAMS.clear()
        program = b"" if control.fmt == "*" else compiled.program(control.fmt)
        PROGRAMS[fmt] = PROGRAMS[control.fmt] = program
    return control


# Items


def from_bytes(scalar_type: type, data: bytes) -> Any:
    return np.frombuffer(data, scalar_type)[0]


def bytes_of_huge(number: int) -> bytes:
    return int(typed(number)[0] % 2**128).to_bytes(16, "little")


def check_stored_kind(source: ByteSource, code: str, count: int) -> None:
    stored_kinds.check(source, np.dtype(code), count)


def begin_items(variables: InputList, unformatted: Connection | None, is_listed: bool) -> None:
    variables.begin(unformatted.specifiers.convert if unformatted else None, is_listed)


def assignments_of(name: str, value: Any) -> Iterator[tuple[str, list[Any]]]:
    return assignments(name, Variable([value], 0))


def components_of(value: Any) -> dict[str, Any] | None:
    found = None if isinstance(value, Indexed) else Variable([value], 0).components()
    return None if found is None else {name: holder[key] for name, (holder, key) in found.items()}


def use_memory(use: Callable[[memoryview], None], memory: memoryview) -> None:
    """The memory is the caller's, and may be gone before a traceback lets go of the view."""
    with memory:
        use(memory)


# Errors


def error_for(name: str, text: str, facts: list[str]) -> Exception:
    return fault(name, text, *facts)


def bad_bytes(source: ByteSource, complaint: Unreadable) -> ReadError:
    return source.bad_data(str(complaint))


def unusable_array(value: Any) -> NagTypeError:
    kind = getattr(value, "dtype", type(value).__name__)
    return NagTypeError(f"holds {kind} values, which Fortran does not have.", argument="items")


def no_port(connection: Connection) -> UnitError:
    return connection.refusal("was connected while the compiled editor was switched off")


def end_of_record(connection: Connection, record: int, size: int) -> EndOfRecordError:
    return sources.end_of_record(connection, connection.unit, record, size)


def keep_scalars(error: BaseException, scalars: tuple[Any, ...]) -> None:
    if isinstance(error, ReadError):
        error.return_data = scalars


def explain_namelist_error(
    error: BaseException, group: str, was_found: bool, compiled_unit: Connection | None
) -> None:
    if isinstance(error, EndOfFileError):
        reading.explain_end_of_file(error, group, was_found)
        if compiled_unit:  # gfortran lets a program go on after that, as with a WRITE
            compiled_unit.bookmark.step_back_over_end()
