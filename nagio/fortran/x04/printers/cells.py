"""The text of a matrix's entries, under the caller's format or one that suits their sizes."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from nagio.errors import NagTypeError, NagValueError
from nagio.fortran.statements.transfer import write_internal
from nagio.fortran.x04.printers.storage import Matrix
from nagio.support.text import printable

_FULL_PRECISION = "1PE24.15"
_END = "|"  # follows each cell, since Fortran writes no padding that nothing follows

_FOR_REALS, _FOR_INTEGERS = {"F", "E", "EN", "ES", "D", "G"}, {"I", "B", "O", "Z", "G"}
_TAKE_AN_ITEM = _FOR_REALS | _FOR_INTEGERS | {"A", "L"}
_LITERAL = re.compile(r"""'[^']*'|"[^"]*"|(\d+) *[Hh]""")
_NAME = re.compile(r"\.\d+(?:E\d+)?|E[NS]|T[LR]|S[PS]|B[NZ]|D[CP]|R[UDZNCP]|.")


class UnusableFormat(NagValueError):
    """The format is malformed, or is for another type."""


class Cells:
    """Turns entries into cells, all of one `width`, and of `height` lines.

    `style` is for complex entries: A puts the real part above the imaginary one, B puts both in
    brackets, and D leaves both to `form`.
    """

    def __init__(self, matrix: Matrix, form: str, style: str) -> None:
        self._style = style if matrix.kind is complex else ""
        self.height = 2 if self._style == "A" else 1
        self._editor = _Editor(form.strip() or _suited_to(matrix), matrix.kind, self._style == "D")
        self.width = 0
        samples = self.lines([matrix.kind(0), matrix.kind(-1234567)])[0]
        self.width = len(samples[0])
        if len(samples[1]) != self.width:  # as under I0 or F0.3
            columns = (self.lines(values.tolist()) for values in matrix.stored_columns())
            widest = (len(cell) for lines in columns for line in lines for cell in line)
            self.width = 1 + max(widest, default=self.width)

    def lines(self, values: Sequence[Any]) -> list[list[str]]:
        """For each line of a row, the cells of these entries."""
        if self._style in ("A", "B"):
            lines = [
                self._editor.texts([value.real for value in values]),
                self._editor.texts([value.imag for value in values]),
            ]
            if self._style == "B":
                lines = [[f" ({real},{imaginary})" for real, imaginary in zip(*lines, strict=True)]]
        else:
            lines = [self._editor.texts(values)]
        return [[cell.rjust(self.width) for cell in line] for line in lines]


def _suited_to(matrix: Matrix) -> str:
    columns = matrix.stored_columns()
    if matrix.kind is int:
        extremes = (value for values in columns for value in (values.min(), values.max()))
        return f"I{1 + max((len(str(value)) for value in extremes), default=1)}"
    form = "F8.4"
    for values in columns:
        sizes = np.fmax(np.abs(values.real), np.abs(values.imag))
        if (sizes >= 9999.99991).any() or ((sizes > 0) & (sizes < 0.001)).any():
            return "1PE13.4"
        if (sizes > 1).any():
            form = "F11.4"
    return form


class _Editor:
    """Writes each value under `form`, as if in a WRITE of its own."""

    def __init__(self, form: str, kind: type, in_pairs: bool) -> None:
        self._form = form
        form = _FULL_PRECISION if form == "*" else form
        self._check_descriptors(form, kind)
        # S and 0P undo what the cell before has set.
        self._format = f"((S,0P,{form},'{_END}'))"
        sample = complex(0) if in_pairs else 0 if kind is int else 0.0
        if in_pairs and "\n" in self._write(sample):
            self._format = f"((S,0P,2({form}),'{_END}'))"
        text = self._write(sample)
        if "\n" in text or not text.removesuffix(_END):
            raise self._unusable("each entry must be printed on one line")
        # If a value uses up the format, one WRITE serves many: each starts a new record.
        self._reverts = text.endswith(_END)

    def texts(self, values: Sequence[Any]) -> list[str]:
        if self._reverts and values:
            return [record[:-1] for record in self._write(values).split("\n")]
        return [self._write(value) for value in values]

    def _write(self, values: object) -> str:
        try:
            return write_internal(self._format, values)
        except (NagValueError, NagTypeError):
            raise self._unusable("it is not a valid list of edit descriptors") from None

    def _check_descriptors(self, form: str, kind: type) -> None:
        """A WRITE takes more than a printer may: F or A for an integer, and stray brackets."""
        names = _NAME.findall(_without_literals(form).upper().replace(" ", ""))
        depths = np.cumsum([0, *((name == "(") - (name == ")") for name in names)])
        if depths.min() < 0 or depths[-1]:
            raise self._unusable("its brackets do not match")
        allowed, entries = (_FOR_INTEGERS, "integers") if kind is int else (_FOR_REALS, "reals")
        found = _TAKE_AN_ITEM.intersection(names)
        if not found or found - allowed:
            raise self._unusable(f"{entries} take {', '.join(sorted(allowed))}")

    def _unusable(self, cause: str) -> UnusableFormat:
        return UnusableFormat(f"The format '{printable(self._form)}' cannot be used: {cause}.")


def _without_literals(form: str) -> str:
    while literal := _LITERAL.search(form):
        form = f"{form[: literal.start()]},{form[literal.end() + int(literal[1] or 0) :]}"
    return form
