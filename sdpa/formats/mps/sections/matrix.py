"""ROWS and COLUMNS, which give the names and the matrix."""

from sdpa.formats.mps.faults import Fault, Oddity
from sdpa.formats.mps.lines import (
    CARD_WIDTH,
    Line,
    Misfit,
    MpsField,
    MpsFields,
    new_name,
    placed,
    require,
    require_absent,
    without_comment,
)
from sdpa.formats.mps.python_store import Reached, Text
from sdpa.formats.mps.sections.base import Section, counted

_MARKER = "'MARKER'"


class RowsSection(Section[tuple[str, str]]):
    def arrange(self, words: list[MpsField]) -> MpsFields:
        return placed(words, 0, 1)

    def understand(self, fields: MpsFields) -> tuple[str, str]:
        require_absent(*fields[2:])
        kind = require(fields.code, "the row's type").upper()
        require(fields.owner, "the row's name")
        if kind not in ("N", "G", "L", "E"):
            detail = f"{fields.code.quoted} is not a type of row."
            remedy = "The types are N (free), G (>=), L (<=) and E (=)."
            raise Misfit(Fault.BAD_ROW_TYPE, fields.code, detail, remedy)
        return kind, new_name(fields.owner, Fault.BAD_ROW_NAME, "row")

    def take(self, record: tuple[str, str], fields: MpsFields, line: Line) -> None:
        kind, name = record
        if self.file.rows.find(name) >= 0:
            detail = f"There is a row {fields.owner.quoted} already."
            remedy = "Rename one. Long names may have become alike by being cut to 8 characters."
            raise Misfit(Fault.REPEATED_ROW, fields.owner, detail, remedy)
        self.file.store.add_row(name, ord(kind))

    def scan(self, text: Text) -> Reached:
        return self.file.store.scan_rows(text)

    def close(self) -> str:
        if not (count := len(self.file.rows)):
            detail, remedy = (
                "The ROWS section is empty.",
                "Declare at least one row, such as N OBJ.",
            )
            raise self.file.error(Fault.NO_ROWS, self.header_line, detail, remedy)
        return counted(count, "row")


class ColumnsSection(Section[tuple[str, list[tuple[int, float]]]]):
    def arrange(self, words: list[MpsField]) -> MpsFields:
        return placed(words, 1, 2, 3, 4, 5)

    def understand(self, fields: MpsFields) -> tuple[str, list[tuple[int, float]]]:
        require_absent(fields.code)
        if not self.file.store.column_open:  # or else a blank stands for the last column
            require(fields.owner, "the column's name")
        pairs = self.file.pairs(fields)
        return new_name(fields.owner, Fault.BAD_COLUMN_NAME, "column"), pairs

    def take(
        self, record: tuple[str, list[tuple[int, float]]], fields: MpsFields, line: Line
    ) -> None:
        store, (name, pairs) = self.file.store, record
        if name:
            column = self.file.columns.find(name)
            if column < 0:
                store.add_column(name)
            elif column != len(self.file.columns) - 1 or not store.column_open:
                detail = f"The column {fields.owner.quoted} has had entries before, further up."
                remedy = "Put a column's entries together, or if these are two columns, rename one."
                raise Misfit(Fault.SPLIT_COLUMN, fields.owner, detail, remedy)
        for (row, value), field in zip(pairs, (fields.name, fields.second_name), strict=False):
            if not store.add_entry(row, value):
                detail = f"This column has an entry in the row {field.quoted} already."
                raise Misfit(Fault.REPEATED_ENTRY, field, detail, "Keep one, or add them up.")

    def take_whole(self, line: Line) -> bool:
        """Programs put the words of a marker into any fields, and some leave out the quotes."""
        if "MARKER" not in line.text.upper():
            return False
        words = without_comment(line.words(), self.file.is_name)
        place = self._find_marker(words)
        if place is None:
            return False
        fields = placed(words[place:], 2, 4, 5)
        if fields.second_value.start < CARD_WIDTH:
            require_absent(fields.second_value)
        self._take_marker(fields.second_name, line.number)
        return True

    def scan(self, text: Text) -> Reached:
        return self.file.store.scan_columns(text)

    def close(self) -> str:
        store = self.file.store
        if store.marker_line and not self.file.strict:
            self.file.oddities.note(Oddity.OPEN_MARKER, store.marker_line)
        elif store.marker_line:
            detail = "This 'INTORG' marker has no 'INTEND'."
            remedy = "Put one after the last integer column."
            raise self.file.error(Fault.MARKER_NOT_ENDED, store.marker_line, detail, remedy)
        if self.file.strict:
            self.file.require_a_column(self.header_line)
        return counted(len(self.file.columns), "column")

    def _find_marker(self, words: list[MpsField]) -> int | None:
        bare = [word.text.strip("'\"").upper() for word in words]
        for place in reversed(range(len(words))):  # the marker's own name may be MARKER too
            if bare[place] == "MARKER" and self.file.rows.find(words[place].text) < 0:
                kind = bare[place + 1 : place + 2]
                if kind in (["INTORG"], ["INTEND"]) and not self.file.is_name(
                    words[place + 1].text
                ):
                    return place
                if place and words[place].text == _MARKER:
                    return place
        return None

    def _take_marker(self, field: MpsField, line: int) -> None:
        store, kind = self.file.store, field.text.strip("'\"").upper()
        if kind not in ("INTORG", "INTEND"):
            remedy = "The markers are 'INTORG' and 'INTEND'."
            remedy += " Special ordered sets are not supported." * kind.startswith("SOS")
            detail = f"{field.quoted} is not a kind of marker."
            raise Misfit(Fault.UNKNOWN_MARKER, field, detail, remedy)
        if kind == "INTORG" and store.marker_line:
            detail = f"The 'INTORG' marker of line {store.marker_line} is still in force."
            raise Misfit(Fault.NESTED_MARKER, field, detail, "End it with 'INTEND' first.")
        if kind == "INTEND" and not store.marker_line:
            detail = "This 'INTEND' marker has no 'INTORG'."
            remedy = "Put one before the first integer column."
            raise Misfit(Fault.MARKER_NOT_STARTED, field, detail, remedy)
        store.marker_line = line if kind == "INTORG" else 0
        store.close_column()
