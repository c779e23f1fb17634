"""The control list of a READ or WRITE: its specifiers, checked against each other and the unit."""

import functools
from collections.abc import Collection
from typing import NamedTuple

from nagio.errors import NagValueError
from nagio.fortran.editing import format_parser
from nagio.fortran.namelists.group import Namelist
from nagio.support import arguments
from nagio.units import access
from nagio.units.connections.connection import Connection
from nagio.units.connections.specifiers import MODE_WORDS, NO_MODES, Modes

_STANDARD_INPUT, _STANDARD_OUTPUT = 5, 6


class Control(NamedTuple):
    fmt: str | Namelist | None
    """"*" for list-directed, and None for unformatted."""
    rec: int | None = None
    pos: int | None = None
    advance: bool = True
    modes: Modes = NO_MODES

    def check(self, connection: Connection) -> None:
        """Refuse a unit that was not opened for this kind of transfer."""
        form, access = connection.specifiers.form, connection.specifiers.access
        if form == ("formatted" if self.fmt is None else "unformatted"):
            remedy = "give a format" if self.fmt is None else "give None for the format"
            raise connection.refusal(
                f'was opened with form="{form}": {remedy}, or open it with the other form'
            )
        if (self.rec is None) == (access == "direct") or (self.pos and access != "stream"):
            needs = {"direct": "needs rec=", "stream": "takes pos=, but no rec="}
            complaint = needs.get(access, "takes neither rec= nor pos=")
            raise connection.refusal(f'has access="{access}", which {complaint}')


def control_of(
    fmt: object,
    rec: object = None,
    pos: object = None,
    advance: object = True,
    modes: Modes | None = None,
    size: object = False,
) -> Control:
    if isinstance(fmt, str):
        if fmt.strip() == "*":
            fmt = "*"
        else:
            format_parser.parse(fmt)
    elif fmt is not None and not isinstance(fmt, Namelist):
        raise arguments.wrong_type("fmt", "'*', a format in a string, a Namelist or None", fmt)
    advances = (
        word(advance, "advance", ("yes", "no")) == "yes"
        if isinstance(advance, str)
        else bool(advance)
    )
    control = Control(fmt, positive(rec, "rec"), positive(pos, "pos"), advances, modes or NO_MODES)
    is_listed = fmt == "*" or isinstance(fmt, Namelist)
    if control.rec and (is_listed or not advances):
        raise NagValueError(
            "With rec=, a transfer cannot be list-directed, a namelist or non-advancing."
        )
    if (not isinstance(fmt, str) and not advances) or (fmt is None and modes):
        raise NagValueError("advance= and the edit modes, such as decimal=, need a format.")
    if control.modes.delim and not is_listed:
        raise NagValueError("delim= is for list-directed and namelist output.")
    if size and advances:
        raise NagValueError('size= needs advance="no".')
    return control


def modes_of(*words: object) -> Modes:
    """The modes that a statement names, in the order of their fields, with None for the rest."""
    try:
        return _checked_modes(*words)
    except TypeError:  # which may only mean that a word cannot be hashed
        return _checked_modes.__wrapped__(*words)


@functools.lru_cache
def _checked_modes(*words: object) -> Modes:
    named = zip(MODE_WORDS.items(), words, strict=True)
    return Modes(*(None if given is None else word(given, *mode) for mode, given in named))


def connection_for(io_manager: object, unit: object, writes: bool) -> Connection:
    table = access.table_of(access.manager_for(io_manager))
    if isinstance(unit, str) and unit == "*":
        unit = _STANDARD_OUTPUT if writes else _STANDARD_INPUT
    number = arguments.integer(unit, "unit")
    return access.for_output(table, number) if writes else table.use(number)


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
