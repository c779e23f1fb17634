"""Every group and assignment in a text, by READ's rules. How a value is spelt gives its type."""

import re
from typing import Any, NamedTuple

from nagio.fortran.editing import compiled, constants
from nagio.fortran.editing.faults import fault
from nagio.fortran.errors import EndOfFileError, Unreadable, quoted
from nagio.fortran.items.kinds import Kind, kind_of
from nagio.fortran.namelists import reading
from nagio.fortran.namelists.designators import DESIGNATOR
from nagio.fortran.namelists.group import NAME
from nagio.fortran.undeclared.text import TextLines
from nagio.units.connections.specifiers import Modes

Assignment = tuple[str, list[Any], int, bool]
"""The designator in lower case and without blanks, the values, the offset, and whether any of the
values has a repeat count. Such a value is a tuple of the count and the value. A null is None."""

_GAP = r"(?:[\s\xa0\udca0]|![^\r\n]*+)*+"
_ASSIGNMENT = re.compile(rf"{DESIGNATOR.pattern}{_GAP}=")
_FIRST_ASSIGNMENT = re.compile(rf"{_GAP},?{_GAP}{_ASSIGNMENT.pattern}")
_GROUP = re.compile(
    rf"""'[^'\r\n]*+'|"[^"\r\n]*+"|![^\r\n]*+|[&$]({NAME})(?![^\s\xa0\udca0/,;!&$])""", re.ASCII
)
_END = re.compile(r"/|[&$]\w*+")
_MARGIN = " \t\xa0\udca0\ufeff"
_INTEGER = re.compile(r"[+-]?[0-9]{1,39}")
_LOGICAL = re.compile(r"\.[tf][a-z]*+\.?|t|f|true|false", re.IGNORECASE | re.ASCII)
_REAL, _COMPLEX, _ANY = kind_of(float), kind_of(complex), kind_of(str)


class GroupText(NamedTuple):
    """`start` is the offset just after its name, and `end` that of the / or &end."""

    name: str
    assignments: list[Assignment]
    start: int
    end: int


class UndeclaredInput(reading.GroupInput):
    """Reads groups whose members it does not know.

    Attributes
    ----------
    bare_strings : list of (int, str)
        The offset and the text of each value that was taken for a string without quotes.
    """

    def __init__(self, lines: TextLines, modes: Modes) -> None:
        super().__init__(lines, modes, {})
        self._lines = lines
        self.bare_strings: list[tuple[int, str]] = []

    def groups(self) -> list[GroupText]:
        """Raises a ReadError for the first fault."""
        found: list[Any] = []
        try:
            self._scan(found)
        except EndOfFileError as error:
            reading.explain_end_of_file(error, self.group, was_found=True)
            raise
        except Unreadable as complaint:
            column, subject = self.column, self.subject
            raise reading.bad_assignment(
                self._lines, complaint, column, self.group, subject
            ) from None
        return list(map(GroupText._make, found))

    def spans(self, assignment: Assignment) -> list[tuple[int, int]]:
        """Where the designator lies, then the equals sign, and then each value."""
        self._go_to(assignment[2])
        spans: list[tuple[int, int]] = []
        self._assignment(spans)
        return spans

    def _scan(self, groups: list[Any]) -> None:
        """The compiled scanner takes what is plainly written, and stops before all else."""
        text, offset, is_within = self._lines.text, 0, False
        scan = compiled.editor and not self._decimal_comma and compiled.editor.scan_namelists
        while True:
            if scan:
                offset, is_within = scan(text, offset, is_within, groups)
            if not is_within:
                if not (found := self._next_group(offset)):
                    return
                groups.append([found[1].lower(), [], found.end(), -1])
                offset, is_within = found.end(), True
                continue
            name, assignments = groups[-1][:2]
            self.group, self.subject = name, assignments[-1][0] if assignments else ""
            self._go_to(offset)
            while self._next_character() in self._commas:
                self._index += 1
            offset = self._offset
            if assignment := self._assignment([]):
                assignments.append(assignment)
                offset = self._offset
            else:
                if offset < self._lines.start:  # what follows a lone ampersand was looked at
                    self._record = self._lines.read_at(offset)
                end = _END.match(text, offset)
                assert end
                groups[-1][3], offset, is_within = end.start(), end.end(), False
                self._in_string = False

    def _next_group(self, offset: int) -> re.Match[str] | None:
        """A name such as that in "R&D" starts no group, unless an assignment follows it."""
        text = self._lines.text
        for found in _GROUP.finditer(text, offset):
            if not found[1] or found[1].lower() == "end":
                continue
            before = text[max(offset, found.start() - 200) : found.start()].rstrip(_MARGIN)
            if before[-1:] in "\r\n" or _FIRST_ASSIGNMENT.match(text, found.end()):
                return found
        return None

    def _assignment(self, spans: list[tuple[int, int]]) -> Assignment | None:
        if (designator := self.next_designator()) is None:
            return None
        start = self._offset - len(designator)
        spans.append((start, self._offset))
        self.pass_equals_sign(designator)
        spans.append((self._offset - 1, self._offset))
        values, has_repeats, bare = list[Any](), False, len(self.bare_strings)
        self._in_string = True  # a slash may be the start of a path
        while not self._values_end(_ANY):
            first = self._offset
            value = self.value(_ANY)
            spans.append((first, first if self._after_comma else self._offset))
            values.append((self._repeats + 1, value) if self._repeats else value)
            has_repeats, self._repeats = has_repeats or bool(self._repeats), 0
        self._in_string &= self._record.startswith("/", self._index)
        if len(self.bare_strings) > bare:
            self._check_bare_strings(values, *self.bare_strings[bare])
        return "".join(designator.lower().split()), values, start, has_repeats

    def _check_bare_strings(self, values: list[Any], offset: int, text: str) -> None:
        """Among numbers, a word is more likely to be a slip than a string."""
        plain = (value[1] if isinstance(value, tuple) else value for value in values)
        if any(not isinstance(value, str | None) for value in plain):
            self._go_to(offset)
            raise Unreadable(
                f"{quoted(text)} is neither a number, a string in quotes, nor a name with an "
                "equals sign"
            )

    def _values_end(self, kind: Kind) -> bool:
        first = self._start_of_value()
        return first in "/&$#" or bool(_ASSIGNMENT.match(self._lines.text, self._offset))

    def _constant(self, kind: Kind) -> Any:
        first, offset = self._record[self._index], self._offset
        self._in_string = False
        if first in "'\"(":
            return self._string() if first != "(" else complex(self._complex(_COMPLEX))
        text = self._take(self._token)
        if _INTEGER.fullmatch(text):
            return int(text)
        if _LOGICAL.fullmatch(text):
            return constants.logical(text)
        try:
            return self._number([text], _REAL)
        except Unreadable:
            if "=" in text:
                raise fault("name", text) from None
        self._in_string = self._record.startswith("/", self._index)
        self.bare_strings.append((offset, text))
        return text

    @property
    def _offset(self) -> int:
        return self._lines.start + self._index

    def _go_to(self, offset: int) -> None:
        lines = self._lines
        if not lines.start <= offset <= lines.stop:
            self._record = lines.read_at(offset)
        self._index = self._value_start = offset - lines.start
