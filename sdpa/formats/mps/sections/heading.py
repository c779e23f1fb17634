"""OBJSENSE and OBJNAME: sections of one word, which may also stand on the header's line."""

from sdpa.formats.mps.faults import Fault
from sdpa.formats.mps.lines import (
    Line,
    Misfit,
    MpsField,
    MpsFields,
    placed,
    require,
    require_absent,
)
from sdpa.formats.mps.sections.base import File, Section

_MAXIMIZES = {
    **dict.fromkeys(("MIN", "MINIMIZE", "MINIMISE"), False),
    **dict.fromkeys(("MAX", "MAXIMIZE", "MAXIMISE"), True),
}


class OneWord(Section[str]):
    def __init__(self, file: File, keyword: str, what: str) -> None:
        super().__init__(file)
        self.word = ""
        self.line: int | None = None
        self._keyword, self._what = keyword, what

    def arrange(self, words: list[MpsField]) -> MpsFields:
        return placed(words, 1)

    def understand(self, fields: MpsFields) -> str:
        require_absent(fields.code, *fields[2:])
        return require(fields.owner, self._what)

    def take(self, record: str, fields: MpsFields, line: Line) -> None:
        if self.word:
            detail = f"{self._keyword} has been given its value already."
            raise Misfit(Fault.BAD_LINE, fields.owner, detail, "Keep one of the two.")
        self.word, self.line = record, line.number

    def close(self) -> str:
        if not self.word:
            detail = f"The {self._keyword} section is empty."
            remedy = f"Put {self._what} on the line after {self._keyword}, or remove that."
            raise self.file.error(Fault.BAD_LINE, self.header_line, detail, remedy)
        return self.word


class Sense(OneWord):
    def __init__(self, file: File) -> None:
        super().__init__(file, "OBJSENSE", "MIN or MAX")

    @property
    def maximize(self) -> bool:
        return _MAXIMIZES.get(self.word, False)

    def take_whole(self, line: Line) -> bool:
        """Programs indent the word as they please, which says nothing of their other lines."""
        words = line.words()
        if len(words) > 1 or words[0].text.upper() not in _MAXIMIZES:
            return False
        self.take(words[0].text.upper(), self.arrange(words), line)
        return True

    def understand(self, fields: MpsFields) -> str:
        word = super().understand(fields).upper()
        if word not in _MAXIMIZES:
            detail = f"{fields.owner.quoted} is not a sense of optimization."
            raise Misfit(Fault.BAD_LINE, fields.owner, detail, "Write MIN or MAX.")
        return word
