"""What the sections share: the file that is being read, and the steps of taking a line."""

import re
from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from sdpa.formats.errors import FormatError
from sdpa.formats.mps.faults import Fault, Oddities, Oddity
from sdpa.formats.mps.lines import Line, Misfit, MpsField, MpsFields, number, require
from sdpa.formats.mps.python_store import MpsStore, Reached, Text
from sdpa.formats.text import diagnosis, scanner_choice
from sdpa.formats.text.tokenizer import TokenCursor

Record = TypeVar("Record")

_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")
_LATE_NAME = re.compile(r"(?![-+.\d])[!-~]+")


class File:
    """The text, and the names and oddities that it has given so far."""

    def __init__(self, cursor: TokenCursor, strict: bool) -> None:
        self.cursor, self.strict = cursor, strict
        kind = getattr(scanner_choice.scanner, "MpsStore", MpsStore)
        self.store: MpsStore = kind(hash(__name__))  # Python salts the hashes of strings
        self.rows, self.columns = self.store.rows, self.store.columns
        self.oddities = Oddities()

    def is_name(self, text: str) -> bool:
        return self.rows.find(text) >= 0 or self.columns.find(text) >= 0

    def row(self, field: MpsField) -> int:
        if (row := self.rows.find(field.text)) < 0:
            detail = f"There is no row {field.quoted}."
            remedy = "Declare it in ROWS, or mend its spelling: case matters."
            raise Misfit(Fault.UNKNOWN_ROW, field, detail, remedy)
        return row

    def column(self, field: MpsField) -> int:
        if (column := self.columns.find(field.text)) < 0:
            detail = f"There is no column {field.quoted}."
            remedy = "Give it an entry in COLUMNS, even a zero, or correct its spelling."
            raise Misfit(Fault.UNKNOWN_COLUMN, field, detail, remedy)
        return column

    def pairs(
        self, fields: MpsFields, of_rows: bool = True, may_be_infinite: bool = False
    ) -> list[tuple[int, float]]:
        """The line's one or two pairs of a row, or else a column, and a value."""
        given = [(fields.name, fields.value)]
        if fields.second_name.text or fields.second_value.text:
            given.append((fields.second_name, fields.second_value))
        for name, value in given:
            require(name, "a row's name" if of_rows else "a column's name")
            require(value, f"a value after {name.quoted}")
        find = self.row if of_rows else self.column
        return [(find(name), number(value, may_be_infinite)) for name, value in given]

    def require_a_column(self, line: int) -> None:
        if not len(self.columns):
            detail, remedy = "The COLUMNS section is empty.", "A problem needs one variable."
            raise self.error(Fault.MISSING_SECTION, line, detail, remedy)

    def error_in(self, line: Line, misfit: Misfit) -> FormatError:
        colour = _COLOUR_CODE.search(line.text)  # it is the cause, whatever fault it led to
        remedy = (colour and diagnosis.foreign_file(colour[0].encode())) or misfit.remedy
        token = line.token(misfit.field)
        return self.cursor.fault(int(misfit.fault), token, misfit.detail, remedy)

    def error(self, fault: Fault, line: int | None, detail: str, remedy: str) -> FormatError:
        return self.cursor.fault_on_line(int(fault), line, detail, remedy)


class Section(ABC, Generic[Record]):
    """A line may have two readings, so understanding one is kept apart from acting on it."""

    admits_columns = False

    def __init__(self, file: File) -> None:
        self.file = file
        self.header_line = 0

    @abstractmethod
    def arrange(self, words: list[MpsField]) -> MpsFields:
        """Put the words of a free-format line into the fields that they stand for."""

    @abstractmethod
    def understand(self, fields: MpsFields) -> Record:
        """What the fields say. This changes nothing."""

    @abstractmethod
    def take(self, record: Record, fields: MpsFields, line: Line) -> None:
        """Act on a line that has been understood."""

    def take_whole(self, line: Line) -> bool:
        """Take the line, and return True, if it is of a kind that has no fields."""
        return False

    def admit(self, field: MpsField, line: Line) -> bool:
        """Add a column that COLUMNS lacks, and return True, if this section may.

        HiGHS leaves out one that has no linear term. A number is likelier to be a misplaced value.
        """
        file = self.file
        if file.strict or not self.admits_columns or not _LATE_NAME.fullmatch(field.text):
            return False
        file.store.add_column(field.text)
        file.oddities.note(Oddity.LATE_COLUMN, line.number)
        return True

    def scan(self, text: Text) -> Reached:
        """Let the store take the lines that are plainly valid."""
        return text[1], text[3]

    def close(self) -> str:
        """Make the checks that had to wait for the section's end. Returns its listing."""
        return ""


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
