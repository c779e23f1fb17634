"""Walks through a format, as the items of one statement come."""

from nagio.fortran.editing.faults import fault
from nagio.fortran.editing.format_parser import (
    DATA_NAMES,
    MODE_DESCRIPTORS,
    UNLIMITED,
    Descriptor,
    Format,
)
from nagio.fortran.items.kinds import TYPE_NAMES
from nagio.units.connections.specifiers import Modes

DATA_TYPES: dict[str, tuple[type, ...]] = {
    "I": (int,),
    **dict.fromkeys(("B", "O", "Z"), (int, float)),
    **dict.fromkeys(("F", "E", "D", "EN", "ES"), (float,)),
    "L": (bool, int),
    "Q": (int,),
    "A": (str, int, float),
    "G": (int, float, bool, str),
}
"""The descriptors that take an item, and the types that each can take."""

# DEC's widths by the item's kind, and for reals also the digits. real(10) counts as real(16).
_INTEGER_WIDTHS = {1: 7, 2: 7, 4: 12, 8: 23, 16: 44}
_REAL_FIELDS = {2: (15, 7), 4: (15, 7), 8: (25, 16), 16: (42, 33)}


def completed(descriptor: Descriptor, item_type: type, kind: int) -> Descriptor:
    """With the width and digits that DEC's rules give, where the format leaves them out."""
    name, kind = descriptor.name, 16 if kind == 10 else kind
    if descriptor.width is not None or name in ("A", "L", "Q") or item_type is str:
        lacks_decimals = name == "F" and descriptor.digits is None
        return descriptor._replace(digits=0) if lacks_decimals else descriptor
    if item_type is bool:
        return descriptor._replace(width=2)
    if name in "IBOZ" or (name, item_type) == ("G", int):
        return descriptor._replace(width=_INTEGER_WIDTHS[kind])
    width, digits = _REAL_FIELDS[kind if item_type is float else 8]
    return descriptor._replace(width=width, digits=digits)


class FormatControl:
    """Hands out a format's data descriptors, and obeys the others on the way.

    A subclass says what `new_record` and `literal` do.
    """

    def __init__(self, format: Format, modes: Modes) -> None:
        self.index = 0
        self.scale = 0
        self.modes = modes
        self.stays = False
        """Whether ``$`` has asked that the record be left open."""
        self._format = format
        self._next = 0
        self._used = 0  # of the next descriptor's repeats
        self._loops: list[int] = []  # for each open group, the passes left; negative for no limit

    def next_descriptor(self, *item_types: type) -> Descriptor:
        """The descriptor for the next item, which must suit one of the types it can pass for."""
        while (descriptor := self._advance(stops_at_colon=False)) is None:
            if self._format.reversion is None:
                raise fault("no descriptor")
            self._end_record()
            self._next = self._format.reversion
        if descriptor.name == "DT":
            raise fault("DT")
        if (
            descriptor.name == "F"
            and descriptor.width
            and descriptor.digits is None
            and float not in item_types
        ):
            raise fault("no decimals", "", descriptor.width)
        if set(item_types).isdisjoint(DATA_TYPES[descriptor.name]):
            raise fault("type", "", TYPE_NAMES[item_types[0]], descriptor.name)
        self._count(descriptor)
        return descriptor

    def pass_to_end(self) -> None:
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
            case "$":
                self.stays = True
            case _ if name in MODE_DESCRIPTORS:
                self.modes = self.modes.overridden_by(MODE_DESCRIPTORS[name])
