"""Namelist READ: finds its group, and takes each ``name = values`` up to the group's end."""

import re

from nagio.fortran.editing.format_control import Modes
from nagio.fortran.editing.list_input import ListInput
from nagio.fortran.errors import EndOfFileError, Unreadable, quoted
from nagio.fortran.items.blocks import Block
from nagio.fortran.items.input_list import Slot
from nagio.fortran.items.kinds import Kind
from nagio.fortran.namelists.designators import DESIGNATOR, targets_of
from nagio.fortran.namelists.group import Namelist, name_of, root_of
from nagio.fortran.records.sources import Source

MOST_SKIPPED_RECORDS = 2_000_000
MOST_SKIPPED_CHARACTERS = 1 << 30

_PASTED_BLANKS = "\xa0\udca0"  # a no-break space, in UTF-8 and in a code page
_LONGEST_DESIGNATOR = 1 << 12
_ASSIGNMENT = re.compile(rf"{DESIGNATOR.pattern}[ \t]*+=")
_NOT_FINITE = re.compile(r"(?:inf(?:inity)?|nan)(?![a-z0-9_%])", re.IGNORECASE)
_END = re.compile(r"/|[&$](?:end(?![a-z0-9_])|(?![^ \t!]))", re.IGNORECASE)


def read_namelist(source: Source, namelist: Namelist, modes: Modes) -> None:
    name, reader = name_of(namelist), None
    complaint = f"No group &{name} was found. If the unit has been read before, rewind it."
    try:
        reader = _GroupInput(source, modes, namelist)
        reader.find_group(name)
        complaint = f"The group &{name} is not ended by a / or by &end."
        while reader.read_assignment():
            pass
        reader.finish()
    except EndOfFileError as error:
        error.detail += f"\n{complaint}"
        raise
    except Unreadable as fault:
        assert reader is not None
        subject = f", for {quoted(reader.subject)}" if reader.subject else ""
        where = f", at column {reader.column}, in the group &{name}{subject}"
        raise source.bad_data(str(fault), where) from None


class _GroupInput(ListInput):
    """List-directed values, which a name or the group's end cuts short, and ``!`` comments."""

    _also_ends_a_value = f"!&${_PASTED_BLANKS}"

    def __init__(self, source: Source, modes: Modes, namelist: Namelist) -> None:
        super().__init__(source, modes)
        self._root = root_of(namelist)
        self.subject = ""

    def find_group(self, name: str) -> None:
        start = re.compile(
            rf"""'[^']*+'|"[^"]*+"|(!)|([&$]{name})(?![^{self._separators},])""", re.IGNORECASE
        )
        characters = 0
        for _ in range(MOST_SKIPPED_RECORDS):
            has_mark = "&" in self._record or "$" in self._record or self._source.continues
            for found in start.finditer(self._record) if has_mark else ():
                if found[2]:
                    self._index = found.end()
                    return
                if found[1]:
                    self._source.skip_rest()
                    break
            if (characters := characters + len(self._record)) > MOST_SKIPPED_CHARACTERS:
                break
            self._records_spent = self._characters_spent = 0
            self._next_record()
        raise Unreadable(
            f"The group was not found within the limit of {MOST_SKIPPED_RECORDS} records or 1 GiB"
        )

    def read_assignment(self) -> bool:
        """Returns False, and does nothing, at the end of the group."""
        self._records_spent = self._characters_spent = 0
        while self._next_character() in self._commas:
            self._index += 1
        self._value_start = self._index
        self._look_further()
        if _END.match(self._record, self._index):
            return False
        designator = DESIGNATOR.match(self._record, self._index)
        if not designator:
            raise self._not_a_name()
        self.subject, self._index = "", designator.end()
        targets = targets_of(designator[0], self._root)
        if self._next_character() != "=":
            raise Unreadable(f"An equals sign must follow {quoted(designator[0])}")
        self.subject, self._index, self._after_comma = designator[0], self._index + 1, True
        for target in targets:
            if not (self._fill(target) if isinstance(target, Block) else self._assign(target)):
                break
        if self._repeats and self._repeated is not None:
            raise Unreadable("The repeat count is larger than the number of elements that are left")
        self._repeats = 0
        return True

    def _fill(self, block: Block) -> bool:
        if not all(array.flags.writeable for array in block.arrays):
            raise Unreadable("The array is read-only")
        done = 0
        while done < block.count and (done := self.run(block, done)) < block.count:
            if not self._assign(block.place(done)):
                return False
            done += 1
        return True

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
            return first in "/&$"
        self._look_further()
        if _ASSIGNMENT.match(self._record, self._index):
            return True
        designator = DESIGNATOR.match(self._record, self._index)
        assert designator  # a letter is one
        name = re.split(r"[ \t(%]", designator[0])[0].lower()
        is_last = not self._record[designator.end() :].partition("!")[0].strip()
        is_value = first in "tTfF" if kind.type is bool else _NOT_FINITE.match(designator[0])
        if kind.type is str and name not in (self._root.components() or {}):
            raise Unreadable(f"{quoted(designator[0])} is no member, and a string needs quotes")
        if name in ("t", "f") and kind.type is bool:
            return False
        return name in (self._root.components() or {}) and (is_last or not is_value)

    def _not_a_name(self) -> Unreadable:
        text = quoted(
            self._record[self._index :].split()[0] if self._record[self._index :].split() else " "
        )
        if self._record[self._index] in "&$":
            return Unreadable(f"{text} comes before the / that ends this group")
        if self.subject:
            return Unreadable(f"{text} is one value too many, or is not a name")
        return Unreadable(f"{text} is not a name")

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
