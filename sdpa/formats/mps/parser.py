"""Walks through an MPS file, and hands each line to the section that it is in."""

import re
from collections.abc import Callable
from typing import Any

from sdpa.formats.errors import FormatError, StreamError
from sdpa.formats.mps.contents import Contents
from sdpa.formats.mps.faults import Fault, Oddity
from sdpa.formats.mps.lines import DAMAGED, LONGEST_LINE, Line, Misfit, MpsField
from sdpa.formats.mps.model import MpsModel
from sdpa.formats.mps.outline import SectionHeader, as_header, unknown_section
from sdpa.formats.mps.sections.base import Section
from sdpa.formats.mps.sections.splitting import Splitter
from sdpa.formats.text.tokens import decode

_PASTED = {
    **dict.fromkeys([0xA0, *range(0x2000, 0x200B), 0x202F, 0x3000], " "),
    **dict.fromkeys([0x200B, 0xFEFF], ""),
    **dict.fromkeys([0x2212, *range(0x2010, 0x2014)], "-"),
}
_FOREIGN_MARKS = tuple("*#%!$")
_MAXIMIZE_COMMENT = re.compile(rb"(?i)\*\s*SENSE:\s*Max")  # as PuLP writes it


class MpsParser:
    """`refuse` hears of each faulty data line, and raises the error unless reading is to go on."""

    def __init__(self, contents: Contents, refuse: Callable[[FormatError], None]) -> None:
        self._contents, self._refuse = contents, refuse
        self._file, self._cursor = contents.file, contents.file.cursor
        self._splitter = Splitter(self._file)
        self._section: Section[Any] | None = None

    def read(self) -> MpsModel:
        while "ENDATA" not in self._contents.outline.lines:
            line = self._next_line()
            if line is None:
                raise self._premature_end()
            try:
                self._take(line)
            except Misfit as misfit:
                raise self._file.error_in(line, misfit) from None
        self._splitter.finish()
        model = self._contents.model()
        self._pass_over_the_rest()
        return model

    def _take(self, line: Line) -> None:
        header = as_header(line)
        if header and self._is_plainly(header):
            self._begin(header)
        elif self._section is None:
            self._take_loose(line)
        else:
            try:
                self._splitter.take(self._section, line)
            except Misfit as misfit:
                self._take_misfit(line, header, misfit)

    def _is_plainly(self, header: SectionHeader) -> bool:
        """Data may start in column 1 and a header may be indented, so the words must decide."""
        if self._section is None:
            return True
        return not header.field.start and not header.words

    def _take_loose(self, line: Line) -> None:
        """A line that is in no section, or in NAME, which has no data."""
        if line.text.lstrip().startswith(_FOREIGN_MARKS) and not line.text.startswith(
            ("%%M", "%P")
        ):
            self._file.oddities.note(Oddity.STRAY_COMMENT, line.number)
            return
        is_first = not self._contents.outline.lines
        if is_first or not line.text[0].isspace():
            raise unknown_section(line, is_first)
        remedy = "A header, such as ROWS, may be missing above it."
        raise Misfit(Fault.BAD_LINE, line.words()[0], "This line is in no section.", remedy)

    def _take_misfit(self, line: Line, header: SectionHeader | None, misfit: Misfit) -> None:
        """What makes no sense as data may be a header, or a comment."""
        words = line.words()
        is_indented = words[0].start > 0
        if header and self._may_begin(header):
            self._begin(header)
        elif words[0].text.strip("*#%!$") == "" or (
            not is_indented and line.text.startswith(_FOREIGN_MARKS)
        ):
            self._file.oddities.note(Oddity.STRAY_COMMENT, line.number)
        elif not is_indented and (len(words) == 1 or self._keeps_to_the_margin()):
            raise unknown_section(line, is_first=False)
        else:
            self._refuse(self._file.error_in(line, misfit))

    def _may_begin(self, header: SectionHeader) -> bool:
        if header.keyword in ("NAME", "CSECTION", "QSECTION", "OBJNAME", "QCMATRIX"):
            return not header.field.start or not self._file.is_name(header.field.text)
        if header.keyword == "OBJSENSE" or not header.field.start:
            return len(header.words) < 2
        return not header.words and header.keyword not in self._contents.outline.lines

    def _keeps_to_the_margin(self) -> bool:
        return Oddity.FREE_FORMAT not in self._file.oddities

    def _begin(self, header: SectionHeader) -> None:
        self._section = self._contents.begin(header)

    def _next_line(self) -> Line | None:
        """The next line that is neither blank nor a comment, and that the store did not take."""
        cursor = self._cursor
        while True:
            if self._section:
                # Each scan looks back from its end for a line end, so that must not be far off.
                end = min(cursor.end, cursor.position + 2 * LONGEST_LINE)
                text = cursor.buffer, cursor.position, end, cursor.line
                position, number = self._section.scan(
                    (*text, self._splitter.layout, not cursor.code_page)
                )
                cursor.jump(position, number, position)
            cursor.skip_blank_lines()
            if cursor.at_end():
                return None
            number, data = cursor.line, cursor.peek(LONGEST_LINE + 1)
            if data.startswith(b"*"):
                if _MAXIMIZE_COMMENT.match(data) and not self._contents.outline.lines:
                    self._contents.maximize_comment = number
                self._pass_line()
                continue
            line = self._decoded(number, data)
            if len(data) > LONGEST_LINE or b"\0" in data:
                raise self._not_text(line)
            self._pass_line()
            if line.text:
                return line

    def _decoded(self, number: int, data: bytes) -> Line:
        text = decode(data, self._cursor.code_page)
        if not text.isascii() and (plain := text.translate(_PASTED)) != text:
            self._file.oddities.note(Oddity.PASTED, number)
            text = plain
        return Line(number, text.lstrip("\f").rstrip(" \t\f"))

    def _pass_line(self) -> None:
        try:
            self._cursor.next_line()
        except StreamError:
            raise
        except FormatError as error:  # a NUL byte
            error.errno, error.remedy = int(Fault.BAD_LINE), DAMAGED
            raise

    def _not_text(self, line: Line) -> FormatError:
        place = line.text.find("\0")
        if place < 0:
            detail = f"The line is longer than {LONGEST_LINE} bytes, which is the limit."
            misfit = Misfit(
                Fault.BAD_LINE, MpsField("", 0), detail, "The file's line ends may have been lost."
            )
        elif not self._contents.outline.lines:
            misfit = unknown_section(line, is_first=True)
        else:
            detail = "A NUL byte is not valid in text."
            misfit = Misfit(Fault.BAD_LINE, MpsField("\0", place), detail, DAMAGED)
        return self._file.error_in(line, misfit)

    def _premature_end(self) -> FormatError:
        if not self._contents.outline.lines:
            remedy = (
                "If the file is not empty, its unit has been read already: rewind the unit, or "
                "open the file again."
            )
            return self._file.error(Fault.EMPTY_FILE, None, "The file holds no data.", remedy)
        last = self._cursor.line - (self._cursor.position == self._cursor.line_start)
        remedy = "It seems to be cut off. If it is whole, add the line ENDATA."
        return self._file.error(Fault.NO_ENDATA, last, "The file ends before ENDATA.", remedy)

    def _pass_over_the_rest(self) -> None:
        """Read to the end, where a compressed stream shows whether it was damaged."""
        cursor = self._cursor
        while not cursor.at_end():
            cursor.skip_blank_lines()
            start = cursor.peek(LONGEST_LINE)
            if b"\0" in start or start.strip(b" \t\f\x1a")[:1] not in (b"", b"*"):
                if start.strip(b" \t\f\x1a\0"):  # tapes and archives pad with NUL
                    self._file.oddities.note(Oddity.AFTER_ENDATA, cursor.line)
                break
            self._pass_line()
        while not cursor.at_end():
            cursor.position = cursor.end
