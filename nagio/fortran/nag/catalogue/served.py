"""The table's notation for a routine whose work a Python function does.

Arguments are listed in Fortran's order, in groups that semicolons separate. A group is a mode,
which is ``in`` if it is left out, then a type, then names. An array has its length after its name,
as a Fortran expression with no blanks::

    handle handle; integer nvar; out real x(nvar); inout integer ifail

The Python form follows from that. It takes the same arguments, less the scalars that are ``out``,
and returns the scalars that are ``out`` or ``inout``.
"""

import re
from typing import NamedTuple

from nagio.fortran.nag.catalogue.definition import LINKAGE, FortranRoutine

_DECLARATIONS = {
    "integer": "integer(4) ::",
    "real": "real(8) ::",
    "complex": "complex(8) ::",
    "string": "character(*) ::",
    "record": "character(*) ::",  # an output string, whose length the Python form takes
    "handle": "type(c_ptr) ::",
    "pointer": "type(c_ptr) ::",
    "monitor": "external ::",
}
_GROUP = re.compile(r"\s*(?:(out|inout|frees) )?(\w+) (.+)", re.DOTALL)
_NAME = re.compile(r"(\w+)(?:\((\S+)\))?")


class Dummy(NamedTuple):
    """A dummy argument. With the `length` ``*``, it is only passed on to a monitor."""

    name: str
    mode: str
    type: str
    length: str | None

    @property
    def is_returned(self) -> bool:
        return self.length is None and self.mode in ("out", "inout")

    @property
    def is_passed(self) -> bool:
        return self.mode != "out" or self.length is not None or self.type == "record"

    @property
    def is_text(self) -> bool:
        return self.type in ("string", "record")

    @property
    def place(self) -> str:
        """Fortran for its address, its number of elements, and the length of its strings."""
        count = 1 if self.length in (None, "*") else self.length
        return f"loc({self.name}), {count}, {f'len({self.name})' if self.is_text else 0}"


class ServedRoutine(NamedTuple):
    """`home` is the module that has the Python form, under the short `name`."""

    name: str
    long_name: str | None
    home: str
    notation: str

    def dummies(self) -> list[Dummy]:
        groups = (_GROUP.fullmatch(group) for group in self.notation.split(";"))
        return [
            Dummy(name, group[1] or "in", group[2], length or None)
            for group in groups
            if group
            for name, length in _NAME.findall(group[3])
        ]

    def definition(self) -> FortranRoutine:
        dummies = self.dummies()
        declarations = [
            "use, intrinsic :: iso_c_binding, only: c_ptr",
            *(f"{_DECLARATIONS[d.type]} {d.name}{'(*)' if d.length else ''}" for d in dummies),
        ]
        numbers = ", ".join(dummy.place for dummy in dummies)
        body = [
            f"use {LINKAGE}, only: nagio_call",
            *declarations,
            f"call nagio_call('{self.name}', [integer(8) :: {numbers}])",
        ]
        names = [self.name, *filter(None, [self.long_name])]
        return FortranRoutine(names, [d.name for d in dummies], declarations, body)
