"""Decides, line by line and in one pass, between the fixed format and the free one."""

from typing import Any

from sdpa.formats.mps.faults import Fault, Oddity
from sdpa.formats.mps.lines import CARD_WIDTH, FieldLayout, Line, Misfit, MpsFields, without_comment
from sdpa.formats.mps.sections.base import File, Section

Reading = tuple[Any, MpsFields]


class Splitter:
    """Tries first the format that the file has kept to, and the other if that makes no sense.

    The two differ only where a name has a blank in it, a field is blank, or there is text beyond
    the card. A reading makes sense if it has the right fields, known names and valid numbers.
    """

    def __init__(self, file: File) -> None:
        self.layout = FieldLayout.FIXED
        self._file = file

    def take(self, section: Section[Any], line: Line) -> None:
        if section.take_whole(line):
            return
        while True:
            try:
                reading = self._read(section, line)
                break
            except Misfit as misfit:
                if misfit.fault is not Fault.UNKNOWN_COLUMN or not section.admit(
                    misfit.field, line
                ):
                    raise
        section.take(*reading, line)

    def finish(self) -> None:
        oddities = self._file.oddities
        if Oddity.FREE_FORMAT in oddities and Oddity.BLANK_IN_NAME in oddities:
            oddities.note(Oddity.MIXED_FORMATS, oddities[Oddity.BLANK_IN_NAME].first_line or 0)

    def _read(self, section: Section[Any], line: Line) -> Reading:
        ways = [self._as_fixed, self._as_free]
        misfits = []
        for way in reversed(ways) if self.layout is FieldLayout.FREE else ways:
            try:
                if reading := way(section, line):
                    return reading
            except Misfit as misfit:
                misfits.append(misfit)
        # A reading that got as far as to find its fields is the likelier one.
        raise min(misfits, key=lambda misfit: misfit.fault is Fault.BAD_LINE)

    def _as_free(self, section: Section[Any], line: Line) -> Reading:
        reading = self._free_reading(section, line)
        self._file.oddities.note(Oddity.FREE_FORMAT, line.number)
        if self.layout is FieldLayout.FIXED:
            self.layout = FieldLayout.FREE
        return reading

    def _as_fixed(self, section: Section[Any], line: Line) -> Reading | None:
        fields = line.fixed_fields(self._file.is_name)
        if fields is None:
            return None
        record = section.understand(fields)
        has_blank = any(" " in field.text for field in fields)
        has_words_beyond = len(Line(0, line.text[CARD_WIDTH:]).words()) > 1
        if has_words_beyond or (has_blank and self.layout is FieldLayout.FIXED):
            try:
                if self._free_reading(section, line)[0] != record:
                    self._file.oddities.note(Oddity.AMBIGUOUS, line.number)
            except Misfit:
                pass
        if has_blank:
            self._file.oddities.note(Oddity.BLANK_IN_NAME, line.number)
            self.layout = FieldLayout.FIXED_WITH_BLANKS
        return record, fields

    def _free_reading(self, section: Section[Any], line: Line) -> Reading:
        fields = section.arrange(without_comment(line.words(), self._file.is_name))
        return section.understand(fields), fields
