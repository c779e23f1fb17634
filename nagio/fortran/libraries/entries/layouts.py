"""The byte order and record markers of unformatted files, where no OPEN need say them."""

import os
import re
from contextlib import suppress
from typing import Any

from nagio.errors import UnitError
from nagio.fortran.libraries.entries.request import Request, entry
from nagio.units.connections.specifiers import Specifiers

CONVERT_VARIABLE = "GFORTRAN_CONVERT_UNIT"
BYTE_ORDERS = ("native", "swap", "big_endian", "little_endian")

_RANGE = re.compile(r"(\d+)(?:-(\d+))?")


def layout_for(request: Request, unit: int, convert: str | None = None) -> dict[str, Any]:
    """The environment outranks OPEN's `convert`, which outranks the program's flags."""
    layout = dict(request.program.layout)
    if convert := _from_environment(unit) or convert:
        layout["convert"] = convert
    return layout


def _from_environment(unit: int) -> str | None:
    """The variable has a form such as ``little_endian;native:10-20,25``. Bare units are big."""
    general = particular = None
    for clause in os.environ.get(CONVERT_VARIABLE, "").lower().split(";"):
        order, _, units = clause.strip().rpartition(":")
        if units in BYTE_ORDERS:
            general = units
        elif any(int(low) <= unit <= int(high or low) for low, high in _RANGE.findall(units)):
            particular = order if order in BYTE_ORDERS else "big_endian"
    return particular or general


@entry("lay_out")
def lay_out(request: Request, unit: int) -> None:
    """Before an unformatted transfer on a unit that no OPEN of the program may have connected."""
    layout, connection = layout_for(request, unit), request.find(unit)
    if connection is None and unit >= 0:
        with suppress(UnitError):  # the transfer will meet it again, and report it
            request.connect(unit, None, Specifiers(form="unformatted", **layout))
    elif connection and connection not in request.program.opened:
        now, usual = connection.specifiers, Specifiers()
        unset = {key: layout[key] for key in layout if getattr(now, key) == getattr(usual, key)}
        connection.configure(now._replace(**unset))
