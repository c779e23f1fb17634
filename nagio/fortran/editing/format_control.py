"""Walks through a format, as the items of one statement come."""

from typing import NamedTuple

from nagio.errors import NagTypeError, NagValueError
from nagio.fortran.editing.format_parser import DATA_NAMES, ROUNDINGS, UNLIMITED, Descriptor, Format
from nagio.fortran.items.kinds import TYPE_NAMES

DATA_TYPES: dict[str, tuple[type, ...]] = {
    "I": (int,),
    **dict.fromkeys(("B", "O", "Z"), (int, float)),
    **dict.fromkeys(("F", "E", "D", "EN", "ES"), (float,)),
    "L": (bool, int),
    "A": (str, int, float),
    "G": (int, float, bool, str),
}
"""The descriptors that take an item, and the types that each can take."""


class Modes(NamedTuple):
    """What OPEN and the statement say about editing."""

    blanks_are_zeros: bool = False
    decimal_comma: bool = False
    pads: bool = True
    delimiter: str | None = None
    """For strings in list-directed and namelist output. None if OPEN did not say."""


DEFAULT_MODES = Modes()

State = tuple[int, int, int, int, bool, bool, bool, tuple[int, ...]]


class FormatControl:
    """Hands out a format's data descriptors, and obeys the others on the way.

    A subclass says what `new_record` and `literal` do.
    """

    def __init__(self, format: Format, modes: Modes) -> None:
        self.index = 0
        self.scale = 0
        self.plus_sign = False
        self.blanks_are_zeros = modes.blanks_are_zeros
        self.decimal_comma = modes.decimal_comma
        self.rounding = "RP"
        self.stays = False
        """Whether ``$`` has asked that the record be left open."""
        self._format = format
        self._next = 0
        self._used = 0  # of the next descriptor's repeats
        self._loops: list[int] = []  # for each open group, the passes left; negative for no limit

    @property
    def state(self) -> State:
        """What the compiled code goes on from, and hands back."""
        modes = self.plus_sign, self.blanks_are_zeros, self.decimal_comma
        return self._next, self._used, self.index, self.scale, *modes, tuple(self._loops)

    @state.setter
    def state(self, state: State) -> None:
        self._next, self._used, self.index, self.scale, *modes, loops = state
        self.plus_sign, self.blanks_are_zeros, self.decimal_comma = modes
        self._loops = list(loops)

    def next_descriptor(self, *item_types: type) -> Descriptor:
        """The descriptor for the next item, which must suit one of the types it can pass for."""
        while (descriptor := self._advance(stops_at_colon=False)) is None:
            if self._format.reversion is None:
                raise NagValueError("The format has no data edit descriptor left for an item.")
            self._end_record()
            self._next = self._format.reversion
        if set(item_types).isdisjoint(DATA_TYPES[descriptor.name]):
            raise NagTypeError(
                f"holds an item of type {TYPE_NAMES[item_types[0]]} where the format has "
                f"the edit descriptor {descriptor.name}.",
                argument="items",
            )
        self._count(descriptor)
        return descriptor

    def finish(self) -> None:
        """Go on to the next data descriptor, colon or end of the format, as no item is left."""
        self._advance(stops_at_colon=True)

    def new_record(self) -> None:
        raise NotImplementedError

    def literal(self, text: str) -> None:
        raise NotImplementedError

    def _advance(self, stops_at_colon: bool) -> Descriptor | None:
        descriptors = self._format.descriptors
        while self._next < len(descriptors):
            descriptor = descriptors[self._next]
            if descriptor.name in DATA_NAMES or (stops_at_colon and descriptor.name == ":"):
                return descriptor
            self._obey(descriptor)
        return None

    def _count(self, descriptor: Descriptor) -> None:
        self._used += 1
        if self._used == descriptor.repeat:
            self._next, self._used = self._next + 1, 0

    def _end_record(self) -> None:
        self.new_record()
        self.index = 0

    def _obey(self, descriptor: Descriptor) -> None:
        name, number = descriptor.name, descriptor.width or 0
        if name == "/":
            self._end_record()
            self._count(descriptor)
            return
        self._next += 1
        match name:
            case "(":
                self._loops.append(-1 if descriptor.repeat == UNLIMITED else descriptor.repeat)
            case ")" if self._loops[-1] == 1:
                self._loops.pop()
            case ")":
                self._loops[-1] -= self._loops[-1] > 0
                self._next = number + 1
            case "'":
                self.literal(descriptor.text)
            case "X" | "TR":
                self.index += number
            case "TL":
                self.index = max(0, self.index - number)
            case "T":
                self.index = number - 1
            case "P":
                self.scale = number
            case "S" | "SS" | "SP":
                self.plus_sign = name == "SP"
            case "BN" | "BZ":
                self.blanks_are_zeros = name == "BZ"
            case "DC" | "DP":
                self.decimal_comma = name == "DC"
            case "$":
                self.stays = True
            case _ if name in ROUNDINGS:
                self.rounding = name
