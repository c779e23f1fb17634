"""What Fortran's statements know of a unit: how it was opened, and its place among its records."""

from dataclasses import dataclass, field


@dataclass(slots=True)
class Specifiers:
    """Those of OPEN, as lower-case words."""

    form: str | None = None
    """None for a unit that no OPEN connected, which takes either form."""
    access: str = "sequential"
    recl: int | None = None
    convert: str = "native"
    record_marker: int = 4
    blank: str = "null"
    delim: str = "unspecified"
    pad: str = "yes"
    decimal: str = "point"
    encoding: str | None = None
    status: str = "unknown"
    position: str = "asis"
    action: str | None = None


@dataclass(slots=True)
class Place:
    """It holds for as long as only Fortran's statements move the unit."""

    passed: int | None = None
    """How many records lie wholly before the position, if that is known."""
    past_end: bool = False
    """Whether a READ has met the end of the file, or ENDFILE has made it."""
    open_record: bool = False
    """Whether a WRITE has left its record to be continued."""
    unended: bool = False
    """Whether the last record was read, and has no line end."""
    rest: tuple[str, int] | None = None
    """After a non-advancing READ: the record, and the index at which the unit stands in it."""
    next_record: int = 1
    """For direct access."""
    gaps: list[tuple[int, int]] = field(default_factory=list)
    """The first and last of each run of records that direct WRITEs have passed over, in order."""
