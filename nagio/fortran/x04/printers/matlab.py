"""A matrix as an assignment that MATLAB and Octave can run."""

import re

from nagio.fortran.x04.printers.cells import Cells
from nagio.fortran.x04.printers.layout import Page, indented
from nagio.fortran.x04.printers.storage import Matrix

_PREFIX = "MATLAB"
_GOES_ON = " ..."
_BARE_EXPONENT = re.compile(r"(?<=[\d.])(?=[+-]\d{3})")


def format_in(form: str) -> str | None:
    """What follows the word MATLAB in `form`, or None if it does not start with that."""
    form = form.lstrip(" ")
    return form[len(_PREFIX) :] if form.upper().startswith(_PREFIX) else None


def assignment(matrix: Matrix, form: str, page: Page) -> str:
    """The text, in which entries that are not shown are zeros. The title is the variable's name."""
    cells = Cells(matrix, form, "A")
    (zero,) = _numbers(cells, [matrix.kind(0)])
    rows = [[zero] * matrix.n for _ in range(matrix.m if matrix.n > 0 else 0)]
    for j in range(matrix.n if rows else 0):
        shown, values = matrix.shown(j)
        for i, number in zip(shown, _numbers(cells, values), strict=True):
            rows[i][j] = number

    width = 1 + max((len(number) for row in rows for number in row), default=0)
    per_line = max(1, (page.width - page.indent - 1 - len(_GOES_ON)) // width)
    name = page.title.strip(" ")
    lines = [f"{name} = [" if name else "["]
    for row in rows:
        for first in range(0, len(row), per_line):
            line = "".join(number.rjust(width) for number in row[first : first + per_line])
            lines.append(line + (_GOES_ON if first + per_line < len(row) else ";"))
    return indented([*lines, "];"], page.indent + 1)


def _numbers(cells: Cells, values: list[complex]) -> list[str]:
    # Fortran writes 1E+100 as 1.0+100, which MATLAB would add up.
    parts = [
        [_BARE_EXPONENT.sub("E", cell.strip()).replace("Infinity", "Inf") for cell in line]
        for line in cells.lines(values)
    ]
    return parts[0] if len(parts) == 1 else list(map(_complex, *parts))


def _complex(real: str, imaginary: str) -> str:
    if imaginary.endswith(("Inf", "NaN")):
        return f"complex({real},{imaginary})"
    return f"{real}{'' if imaginary.startswith(('+', '-')) else '+'}{imaginary}i"
