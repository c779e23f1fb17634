"""The CSECTION sections, each of which holds one second-order cone."""

import numpy as np

from sdpa.formats.mps.faults import Fault
from sdpa.formats.mps.lines import (
    Line,
    Misfit,
    MpsField,
    MpsFields,
    new_name,
    number,
    placed,
    quoted,
    require,
    require_absent,
)
from sdpa.formats.mps.model import NamedCone
from sdpa.formats.mps.sections.base import File, Section, counted

_ROTATED = {"Q": False, "QUAD": False, "R": True, "RQUAD": True}


class ConeSection(Section[int]):
    """One CSECTION. Its header has a name, a number that these cones do not use, and a type."""

    def __init__(
        self, file: File, header: Line, words: list[MpsField], cones: dict[str, NamedCone]
    ) -> None:
        super().__init__(file)
        self._header, self._cones = header, cones
        self._name, kind = _name_and_type(header, words)
        if kind.text.upper() not in _ROTATED:
            detail = f"{kind.quoted} is not a type of cone that can be read."
            raise Misfit(Fault.BAD_CONE_TYPE, kind, detail, "The types are QUAD and RQUAD.")
        if new_name(self._name, Fault.BAD_CONE_NAME, "cone") in cones:
            detail = f"There is a cone {self._name.quoted} already."
            raise Misfit(Fault.REPEATED_CONE, self._name, detail, "Rename one.")
        self._rotated = _ROTATED[kind.text.upper()]
        self._members: dict[int, None] = {}

    def arrange(self, words: list[MpsField]) -> MpsFields:
        return placed(words, 1)

    def understand(self, fields: MpsFields) -> int:
        require_absent(fields.code, *fields[2:])
        require(fields.owner, "the column's name")
        return self.file.column(fields.owner)

    def take(self, record: int, fields: MpsFields, line: Line) -> None:
        if record in self._members:
            detail = f"The column {fields.owner.quoted} is in this cone already."
            remedy = "Name it once, and tie a new column to it if it is needed twice."
            raise Misfit(Fault.REPEATED_MEMBER, fields.owner, detail, remedy)
        self._members[record] = None

    def close(self) -> str:
        name, size, least = self._name.text, len(self._members), 2 + self._rotated
        if size < least:
            detail = f"The cone {quoted(name)} has {counted(size, 'member')}, and needs {least}."
            misfit = Misfit(Fault.SMALL_CONE, self._name, detail, "List one column on each line.")
            raise self.file.error_in(self._header, misfit)
        self._cones[name] = NamedCone(name, self._rotated, np.array([*self._members], np.int64))
        return f"the cone {quoted(name)}, of {size} members"


def _name_and_type(header: Line, words: list[MpsField]) -> tuple[MpsField, MpsField]:
    """From the words after CSECTION. The number may be left out."""
    fields = Line(header.number, " " * 8 + header.text[8:]).fixed_fields(lambda text: True)
    if fields and fields.second_name.text and not (fields.owner.text or fields.second_value.text):
        name, parameter, kind = fields[2:5]
    elif len(words) == 2 and words[1].text[0].isalpha():
        name, parameter, kind = words[0], MpsField("", 0), words[1]
    else:
        name, parameter, kind = placed(words or [MpsField("", len(header.text))], 0, 1, 2)[:3]
    if not name.text:
        remedy = "Write CSECTION, a name, 0.0, and QUAD or RQUAD."
        raise Misfit(Fault.BAD_CONE_NAME, name, "The cone has no name.", remedy)
    if parameter.text:
        number(parameter)
    return name, kind
