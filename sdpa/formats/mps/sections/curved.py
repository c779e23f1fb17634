"""The quadratic objective, and cones."""

import numpy as np

from sdpa.arrays import Integers, Reals
from sdpa.formats.mps.faults import Fault, Oddity
from sdpa.formats.mps.lines import (
    Field,
    Fields,
    Line,
    Misfit,
    new_name,
    number,
    placed,
    quoted,
    require,
    require_absent,
)
from sdpa.formats.mps.model import Cone, Triangle
from sdpa.formats.mps.python_store import Reached, Text
from sdpa.formats.mps.sections.base import File, Section, counted

_ROTATED = {"Q": False, "QUAD": False, "R": True, "RQUAD": True}


class Terms(Section[tuple[int, list[tuple[int, float]]]]):
    """QUADOBJ and QSECTION list one triangle of H, in x'Hx/2. QMATRIX lists the whole."""

    admits_columns = True

    def __init__(self, file: File, is_whole: bool) -> None:
        super().__init__(file)
        self.hessian = Triangle(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))
        self._is_whole = is_whole

    def arrange(self, words: list[Field]) -> Fields:
        return placed(words, 1, 2, 3, 4, 5)

    def understand(self, fields: Fields) -> tuple[int, list[tuple[int, float]]]:
        require_absent(fields.code)
        require(fields.owner, "the column's name")
        pairs = self.file.pairs(fields, of_rows=False)
        return self.file.column(fields.owner), pairs

    def take(self, record: tuple[int, list[tuple[int, float]]], fields: Fields, line: Line) -> None:
        for other, value in record[1]:
            self.file.store.add_term(record[0], other, value)

    def scan(self, text: Text) -> Reached:
        return self.file.store.scan_terms(text)

    def close(self) -> str:
        order = len(self.file.columns)
        with np.errstate(over="ignore", invalid="ignore"):
            keys, values = self._without_repeats(*self._keyed_terms(order))
            if self._is_whole:
                keys, values = self._symmetric_part(keys, values, order)
        if not np.isfinite(values).all():
            detail = "Quadratic terms add up to a number beyond double precision."
            raise self.file.error(
                Fault.NOT_A_NUMBER, self.header_line, detail, "Scale the problem."
            )
        columns, rows = np.divmod(keys[values != 0], order)
        self.hessian = Triangle(rows, columns, values[values != 0])
        return f"{counted(len(rows), 'term')} in the lower triangle"

    def _keyed_terms(self, order: int) -> tuple[Integers, Reals]:
        """A position's key is column * order + row."""
        first, second, values = self.file.store.release_terms()
        keys = first * order + second if self._is_whole else _lower_keys(first, second, order)
        return keys, values

    def _symmetric_part(self, keys: Integers, values: Reals, order: int) -> tuple[Integers, Reals]:
        first, second = np.divmod(keys, order)
        keys = _lower_keys(first, second, order)
        _, differences = _sums(keys, values * np.sign(first - second))
        keys, means = _sums(keys, np.where(first == second, values, values / 2))
        if count := int(np.count_nonzero(np.abs(differences) > 1e-9 * np.abs(means))):
            self.file.oddities.note(Oddity.ASYMMETRY, self.header_line, count)
        return keys, means

    def _without_repeats(self, keys: Integers, values: Reals) -> tuple[Integers, Reals]:
        distinct, sums = _sums(keys, values)
        if count := len(keys) - len(distinct):
            self.file.oddities.note(Oddity.REPEATED_TERM, self.header_line, count)
        return distinct, sums


def _lower_keys(first: Integers, second: Integers, order: int) -> Integers:
    keys: Integers = np.minimum(first, second) * order + np.maximum(first, second)
    return keys


def _sums(keys: Integers, values: Reals) -> tuple[Integers, Reals]:
    """The distinct keys in order, and the sum of each one's values."""
    if np.all(keys[1:] > keys[:-1]):
        return keys, values
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    starts = np.flatnonzero(np.concatenate([[True], keys[1:] != keys[:-1]]))
    return keys[starts], np.add.reduceat(values[order], starts)


class Members(Section[int]):
    """One CSECTION. Its header has a name, a number that these cones do not use, and a type."""

    def __init__(
        self, file: File, header: Line, words: list[Field], cones: dict[str, Cone]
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

    def arrange(self, words: list[Field]) -> Fields:
        return placed(words, 1)

    def understand(self, fields: Fields) -> int:
        require_absent(fields.code, *fields[2:])
        require(fields.owner, "the column's name")
        return self.file.column(fields.owner)

    def take(self, record: int, fields: Fields, line: Line) -> None:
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
        self._cones[name] = Cone(name, self._rotated, np.array([*self._members], np.int64))
        return f"the cone {quoted(name)}, of {size} members"


def _name_and_type(header: Line, words: list[Field]) -> tuple[Field, Field]:
    """From the words after CSECTION. The number may be left out."""
    fields = Line(header.number, " " * 8 + header.text[8:]).fixed_fields(lambda text: True)
    if fields and fields.second_name.text and not (fields.owner.text or fields.second_value.text):
        name, parameter, kind = fields[2:5]
    elif len(words) == 2 and words[1].text[0].isalpha():
        name, parameter, kind = words[0], Field("", 0), words[1]
    else:
        name, parameter, kind = placed(words or [Field("", len(header.text))], 0, 1, 2)[:3]
    if not name.text:
        remedy = "Write CSECTION, a name, 0.0, and QUAD or RQUAD."
        raise Misfit(Fault.BAD_CONE_NAME, name, "The cone has no name.", remedy)
    if parameter.text:
        number(parameter)
    return name, kind
