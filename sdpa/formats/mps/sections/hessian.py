"""The sections that hold the Hessian of a quadratic objective."""

import numpy as np

from sdpa.arrays import Integers, Reals
from sdpa.formats.mps.faults import Fault, Oddity
from sdpa.formats.mps.lines import (
    Line,
    MpsField,
    MpsFields,
    placed,
    require,
    require_absent,
)
from sdpa.formats.mps.model import Triangle
from sdpa.formats.mps.python_store import Reached, Text
from sdpa.formats.mps.sections.base import File, Section, counted


class HessianSection(Section[tuple[int, list[tuple[int, float]]]]):
    """QUADOBJ and QSECTION list one triangle of H, in x'Hx/2. QMATRIX lists the whole."""

    admits_columns = True

    def __init__(self, file: File, is_whole: bool) -> None:
        super().__init__(file)
        self.hessian = Triangle(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))
        self._is_whole = is_whole

    def arrange(self, words: list[MpsField]) -> MpsFields:
        return placed(words, 1, 2, 3, 4, 5)

    def understand(self, fields: MpsFields) -> tuple[int, list[tuple[int, float]]]:
        require_absent(fields.code)
        require(fields.owner, "the column's name")
        pairs = self.file.pairs(fields, of_rows=False)
        return self.file.column(fields.owner), pairs

    def take(
        self, record: tuple[int, list[tuple[int, float]]], fields: MpsFields, line: Line
    ) -> None:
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
