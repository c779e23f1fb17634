"""How a unit was opened. These values never change: a second OPEN gives the unit new ones."""

import sys
from typing import Literal, NamedTuple

MODE_WORDS = {
    "blank": ("null", "zero"),
    "decimal": ("point", "comma"),
    "delim": ("none", "apostrophe", "quote"),
    "pad": ("yes", "no"),
    "round": ("up", "down", "zero", "nearest", "compatible", "processor_defined"),
    "sign": ("plus", "suppress", "processor_defined"),
}
"""Each edit mode and its words, in the order of `Modes` in native/editor/interface.hpp."""

LEGACY_FORMATS = ("ibm", "vaxd", "vaxg")
"""The words of ``convert`` whose reals are not IEEE's, in the order of the editor's `Reals`."""
CONVERSIONS = ("native", "swap", "big_endian", "little_endian", *LEGACY_FORMATS, "auto")

_QUOTES = {"apostrophe": "'", "quote": '"'}


class Modes(NamedTuple):
    """The edit modes, as lower-case words, with None for each that nothing has set.

    OPEN sets those of a unit. A statement may override them, and its format may do so in turn.
    """

    blank: str | None = None
    decimal: str | None = None
    delim: str | None = None
    pad: str | None = None
    round: str | None = None
    sign: str | None = None

    def overridden_by(self, other: "Modes") -> "Modes":
        return Modes(*(theirs or ours for ours, theirs in zip(self, other, strict=True)))

    @property
    def blanks_are_zeros(self) -> bool:
        return self.blank == "zero"

    @property
    def decimal_comma(self) -> bool:
        return self.decimal == "comma"

    @property
    def pads(self) -> bool:
        return self.pad != "no"

    @property
    def plus_sign(self) -> bool:
        return self.sign == "plus"

    @property
    def quote(self) -> str:
        """What list-directed output puts around a string."""
        return _QUOTES.get(self.delim or "", "")


NO_MODES = Modes()


class Specifiers(NamedTuple):
    """Those of OPEN, as lower-case words."""

    form: str | None = None
    """None for a unit that no OPEN connected, which takes either form."""
    access: str = "sequential"
    recl: int | None = None
    convert: str = "native"
    record_marker: int = 4
    longest_subrecord: int | None = None
    """gfortran's ``-fmax-subrecord-length``."""
    modes: Modes = NO_MODES
    encoding: str | None = None
    asynchronous: str = "no"
    status: str = "unknown"
    position: str = "asis"
    action: str | None = None
    recordtype: str | None = None
    carriagecontrol: str | None = None

    @property
    def frames_records(self) -> bool:
        """Whether `recordtype` gives sequential records another frame than gfortran's."""
        usual = ("stream", "stream_lf") if self.form == "formatted" else ("variable",)
        return self.access == "sequential" and self.recordtype not in (None, *usual)

    @property
    def ends_records_otherwise(self) -> bool:
        """Whether a WRITE of text ends its records with anything but a line feed."""
        is_controlled = self.carriagecontrol in ("fortran", "none") or self.recordtype == "stream"
        is_text = self.form == "formatted" and self.access != "direct"
        return is_text and (is_controlled or self.frames_records)

    @property
    def byte_order(self) -> Literal["little", "big"]:
        return byte_order_of(self.convert)


def byte_order_of(convert: str) -> Literal["little", "big"]:
    if convert in ("native", "swap"):
        return "big" if (sys.byteorder == "big") != (convert == "swap") else "little"
    return "big" if convert in ("big_endian", "ibm") else "little"
