"""Namelist READ: finds its group, and takes each ``name = values`` up to the group's end."""

import re
from typing import Any

from nagio.fortran.editing.faults import fault
from nagio.fortran.editing.list_input import ListInput
from nagio.fortran.errors import BadDataError, EndOfFileError, Unreadable, quoted
from nagio.fortran.items.blocks import Block
from nagio.fortran.items.input_list import Slot
from nagio.fortran.items.kinds import Kind
from nagio.fortran.namelists import endings
from nagio.fortran.namelists.designators import DESIGNATOR, targets_of
from nagio.fortran.namelists.group import Namelist, Variable, members_of, name_of
from nagio.fortran.records.sources import RecordSource
from nagio.units.connections.specifiers import Modes

MOST_SKIPPED_RECORDS = 2_000_000
MOST_SKIPPED_CHARACTERS = 1 << 30

_PASTED_BLANKS = "\xa0\udca0"  # a no-break space, in UTF-8 and in a code page
_LONGEST_DESIGNATOR = 1 << 12
_ASSIGNMENT = re.compile(rf"{DESIGNATOR.pattern}[ \t]*+=")
_END_OF_LINE = re.compile(r"[ \t]*+(?:!|$)")
_NOT_FINITE = re.compile(r"(?:inf(?:inity)?|nan)(?![a-z0-9_%])", re.IGNORECASE)


def read_namelist(source: RecordSource, namelist: Namelist, modes: Modes) -> None:
    name, reader = name_of(namelist), None
    try:
        reader = GroupInput(source, modes, members_of(namelist))
        reader.find_group(name)
        while reader.read_assignment():
            pass
        reader.finish()
    except EndOfFileError as error:
        explain_end_of_file(error, name, bool(reader and reader.group))
        raise
    except Unreadable as complaint:
        assert reader is not None
        raise bad_assignment(source, complaint, reader.column, name, reader.subject) from None


def explain_end_of_file(error: EndOfFileError, group: str, was_found: bool) -> None:
    if was_found:
        error.detail += f"\nThe group &{group} is not ended by a / or by &end."
    else:
        error.detail += (
            f"\nNo group &{group} was found. If the unit has been read before, rewind it."
        )


def bad_assignment(
    source: RecordSource, complaint: Unreadable, column: int, group: str, subject: str
) -> BadDataError:
    subject = f", for {quoted(subject)}" if subject else ""
    return source.bad_data(str(complaint), f", at column {column}, in the group &{group}{subject}")


class GroupInput(ListInput):
    """List-directed values, which a name or the group's end cuts short, and ``!`` comments.

    Attributes
    ----------
    group : str
        The group's name, once it has been found.
    subject : str
        What stands before the latest equals sign.
    """

    _also_ends_a_value = f"!&${_PASTED_BLANKS}"

    def __init__(self, source: RecordSource, modes: Modes, members: dict[str, Variable]) -> None:
        super().__init__(source, modes)
        self._members = members
        self.group = self.subject = ""
        self._in_string = False  # whether a string without quotes would reach the position

    def find_group(self, name: str) -> None:
        start = re.compile(
            rf"""'[^']*+'|"[^"]*+"|(!)|([&$]{name})(?![^{self._separators},])""", re.IGNORECASE
        )
        characters = 0
        for _ in range(MOST_SKIPPED_RECORDS):
            has_mark = "&" in self._record or "$" in self._record or self._source.continues
            for found in start.finditer(self._record) if has_mark else ():
                if found[2]:
                    self._index, self.group = found.end(), name
                    return
                if found[1]:
                    self._source.skip_rest()
                    break
            if (characters := characters + len(self._record)) > MOST_SKIPPED_CHARACTERS:
                break
            self._records_spent = self._characters_spent = 0
            self._next_record()
        raise fault("no group", "", MOST_SKIPPED_RECORDS)

    def next_designator(self) -> str | None:
        """What the next assignment assigns to, or None at the end of the group."""
        self._records_spent = self._characters_spent = 0
        while self._next_character() in self._commas:
            self._index, self._in_string = self._index + 1, False
        self._value_start = self._index
        self._look_further()
        if self._record[self._index] in "/&$":
            endings.check_end(self._source, self._record, self._index, self.group, self._in_string)
            return None
        designator = DESIGNATOR.match(self._record, self._index)
        if not designator:
            text = next(iter(self._record[self._index :].split(None, 1)), " ")
            raise fault(
                "hash" if text[0] == "#" else "surplus value" if self.subject else "name", text
            )
        self.subject, self._index = "", designator.end()
        return designator[0]

    def pass_equals_sign(self, designator: str) -> None:
        if self._next_character() != "=":
            raise fault("equals sign", designator)
        self.subject, self._index, self._after_comma = designator, self._index + 1, True

    def read_assignment(self) -> bool:
        """Returns False, and does nothing, at the end of the group."""
        if (designator := self.next_designator()) is None:
            return False
        targets = targets_of(designator, self._members)
        self.pass_equals_sign(designator)
        for target in targets:
            if not (self._fill(target) if isinstance(target, Block) else self._assign(target)):
                break
        if self._repeats and self._repeated is not None:
            raise fault("surplus repeats")
        self._repeats = 0
        return True

    def _fill(self, block: Block) -> bool:
        if not block.is_writable:
            raise fault("read-only")
        return all(map(self._assign, block.places()))

    def _constant(self, kind: Kind) -> Any:
        is_bare = kind.type is str and self._record[self._index] not in "'\""
        value = super()._constant(kind)
        self._in_string = is_bare and self._record.startswith("/", self._index)
        return value

    def _assign(self, slot: Slot) -> bool:
        """Returns False if there are no more values."""
        kind, container, key = slot
        if not self._repeats and self._values_end(kind):
            return False
        if (value := self.value(kind)) is not None:
            container[key] = kind.make(value)
        return True

    def _values_end(self, kind: Kind) -> bool:
        first = self._start_of_value()
        if not (first.isascii() and first.isalpha()):
            self._in_string |= first == "/" and kind.type is str and self._after_comma
            return first in "/&$#"
        self._look_further()
        if _ASSIGNMENT.match(self._record, self._index):
            return True
        designator = DESIGNATOR.match(self._record, self._index)
        assert designator  # a letter is one
        name = re.split(r"[ \t(%]", designator[0])[0].lower()
        is_last = bool(_END_OF_LINE.match(self._record, designator.end()))
        is_value = first in "tTfF" if kind.type is bool else _NOT_FINITE.match(designator[0])
        if kind.type is str and name not in self._members:
            raise fault("bare string", designator[0])
        if name in ("t", "f") and kind.type is bool:
            return False
        return name in self._members and (is_last or not is_value)

    def _look_further(self) -> None:
        """A piece of a long record may end within a name's subscripts."""
        if self._source.continues and len(self._record) - self._index < _LONGEST_DESIGNATOR:
            self._record += self._source.read_piece(self._commas[0].encode())

    def _next_character(self) -> str:
        while (character := super()._next_character()) in f"!{_PASTED_BLANKS}":
            if character == "!":
                self._source.skip_rest()
            self._index = len(self._record) if character == "!" else self._index + 1
        return character
