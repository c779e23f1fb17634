"""The control list of a READ or WRITE: its specifiers, checked against each other and the unit."""

from collections.abc import Collection
from typing import NamedTuple

from nagio.errors import NagValueError
from nagio.fortran.editing import format_parser
from nagio.fortran.editing.format_control import DEFAULT_MODES, Modes
from nagio.fortran.errors import ReadError
from nagio.fortran.namelists.group import Namelist
from nagio.support import arguments
from nagio.units.adapters.text import Characters
from nagio.units.connections.connection import Connection
from nagio.units.connections.state import Specifiers
from nagio.units.messages.reporter import Reporter

DECIMALS = ("point", "comma")

_DELIMITERS = {"unspecified": None, "none": "", "apostrophe": "'", "quote": '"'}


class Statement(Reporter):
    """Programs read until the file ends or a value fails, so neither goes to the error unit."""

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, ReadError):
            error.function = self.function
        elif error is not None:
            super().__exit__(kind, error, traceback)


class Control(NamedTuple):
    fmt: str | Namelist | None
    """"*" for list-directed, and None for unformatted."""
    rec: int | None = None
    pos: int | None = None
    advance: bool = True
    decimal: str | None = None

    def modes(self, specifiers: Specifiers | None = None) -> Modes:
        if specifiers is None or specifiers.form is None:
            return Modes(decimal_comma=True) if self.decimal == "comma" else DEFAULT_MODES
        return Modes(
            specifiers.blank == "zero",
            (self.decimal or specifiers.decimal) == "comma",
            specifiers.pad == "yes",
            _DELIMITERS[specifiers.delim],
        )

    def check(self, connection: Connection) -> None:
        """Refuse a unit that was not opened for this kind of transfer."""
        form, access = connection.specifiers.form, connection.specifiers.access
        if form == ("formatted" if self.fmt is None else "unformatted"):
            remedy = "give a format" if self.fmt is None else "give None for the format"
            raise connection.refusal(
                f'was opened with form="{form}": {remedy}, or open it otherwise'
            )
        if (self.rec is None) == (access == "direct") or (self.pos and access != "stream"):
            needs = {"direct": "needs rec=", "stream": "takes pos=, but no rec="}
            complaint = needs.get(access, "takes neither rec= nor pos=")
            raise connection.refusal(f'has access="{access}", which {complaint}')

    def begin(self, connection: Connection, job: str) -> bool:
        """Returns whether the job counts in bytes."""
        is_binary = self.fmt is None or (self.rec is not None and not _is_string_io(connection))
        connection.begin(job, is_binary)
        connection.holds_binary = self.fmt is None
        return is_binary


def control_of(
    fmt: object,
    rec: object = None,
    pos: object = None,
    advance: object = True,
    decimal: object = None,
) -> Control:
    if isinstance(fmt, str):
        if fmt.strip() == "*":
            fmt = "*"
        else:
            format_parser.parse(fmt)
    elif fmt is not None and not isinstance(fmt, Namelist):
        raise arguments.wrong_type("fmt", "'*', a format in a string, a Namelist or None", fmt)
    if rec is pos is decimal is None and advance is True:
        return Control(fmt)
    advances = (
        word(advance, "advance", ("yes", "no")) == "yes"
        if isinstance(advance, str)
        else bool(advance)
    )
    mode = None if decimal is None else word(decimal, "decimal", DECIMALS)
    control = Control(fmt, positive(rec, "rec"), positive(pos, "pos"), advances, mode)
    if control.rec and (fmt == "*" or isinstance(fmt, Namelist) or not advances):
        raise NagValueError("With rec=, a transfer is formatted or unformatted, and advances.")
    if (not isinstance(fmt, str) and not advances) or (fmt is None and mode):
        raise NagValueError("advance= and decimal= need a format.")
    return control


def word(value: object, name: str, allowed: Collection[str]) -> str:
    """One of Fortran's words, which may be in any case and padded with blanks."""
    return arguments.choice(
        value.strip().lower() if isinstance(value, str) else value, name, allowed
    )


def positive(value: object, name: str) -> int | None:
    number = None if value is None else arguments.integer(value, name)
    if number is not None and not 1 <= number < 2**63:
        raise NagValueError(f"On entry, {name} = {number}.\nConstraint: 1 <= {name} < 2**63.")
    return number


def unit_number(unit: object, standard: int) -> int:
    return standard if isinstance(unit, str) and unit == "*" else arguments.integer(unit, "unit")


def _is_string_io(connection: Connection) -> bool:
    connection.info()  # which finds the adapter
    return type(getattr(connection, "adapter", None)) is Characters
