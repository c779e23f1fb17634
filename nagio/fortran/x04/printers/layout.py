"""The one layout of all the printers: a title, then blocks of labelled columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from nagio.errors import NagShapeError, NagValueError
from nagio.fortran.x04.printers.cells import Cells
from nagio.fortran.x04.printers.storage import Matrix
from nagio.support import arguments


class TooNarrow(NagValueError):
    """Not one column fits on a line."""


@dataclass(frozen=True)
class Page:
    """What surrounds the cells. Labels are strings, True for numbers from 1, or False for none."""

    title: str
    row_labels: Sequence[str] | bool
    column_labels: Sequence[str] | bool
    width: int
    indent: int


def labels(given: Any, name: str, count: int) -> list[str]:
    """The first `count` strings of a caller's sequence."""
    if count < 1:
        return []
    if isinstance(given, str | bytes) or not hasattr(given, "__len__"):
        raise arguments.wrong_type(name, "a sequence of strings", given)
    if len(given) < count:
        raise NagShapeError(
            f"is too short: it has length {len(given)}, and needs {count}.", argument=name
        )
    texts = list(given)[:count]
    texts = [text.decode(errors="replace") if isinstance(text, bytes) else text for text in texts]
    for text in texts:
        if not isinstance(text, str):
            raise arguments.wrong_type(f"{name}'s items", "strings", text)
    return texts


def table(matrix: Matrix, cells: Cells, page: Page) -> str:
    """The whole text. Raises TooNarrow if not one column fits."""
    margin = 1 + _label_width(matrix.m, page.row_labels)
    per_block = (page.width - page.indent - margin) // cells.width
    if per_block < 1:
        raise TooNarrow(
            f"Not one column fits on a line of {page.width} characters: the indent takes "
            f"{page.indent}, the row labels {margin} and a column {cells.width}."
        )
    return "".join(_pieces(matrix, cells, page, margin, per_block))


def indented(lines: Sequence[str], indent: int) -> str:
    """Lines as they are printed: without trailing blanks, but never quite empty."""
    return "".join(f"{(' ' * indent + line).rstrip(' ') or ' '}\n" for line in lines)


def _label_width(m: int, row_labels: Sequence[str] | bool) -> int:
    if isinstance(row_labels, bool):
        return 1 + len(str(m)) if row_labels else 1
    return 1 + max([1, *(len(label.strip(" ")) for label in row_labels)])


def _pieces(matrix: Matrix, cells: Cells, page: Page, margin: int, per_block: int) -> Iterator[str]:
    title, room = page.title.rstrip(" "), page.width - page.indent - 1
    yield indented([title[k : k + room] for k in range(0, len(title), room)], page.indent + 1)
    for first in range(0, matrix.n if matrix.m > 0 else 0, per_block):
        columns = range(first, min(first + per_block, matrix.n))
        lines = [""] if first else []
        if page.column_labels is not False:
            headings = (_heading(page.column_labels, j, cells.width) for j in columns)
            lines.append(" " * margin + "".join(headings))
        for i, row in enumerate(_rows(matrix, cells, columns)):
            if i and cells.height > 1:
                lines.append("")
            label = _label(page.row_labels, i).strip(" ")
            for line in row:
                lines.append(f"{label:>{margin - 1}} {''.join(line)}")
                label = ""
        yield indented(lines, page.indent)


def _rows(matrix: Matrix, cells: Cells, columns: range) -> list[list[list[str]]]:
    """For each row, its lines; for each line, its cells in these columns."""
    blank = [" " * cells.width] * len(columns)
    grid = [[blank.copy() for _ in range(cells.height)] for _ in range(matrix.m)]
    for place, j in enumerate(columns):
        shown, values = matrix.shown(j)
        for level, line in enumerate(cells.lines(values)):
            for i, cell in zip(shown, line, strict=True):
                grid[i][level][place] = cell
    return grid


def _label(given: Sequence[str] | bool, index: int) -> str:
    if isinstance(given, bool):
        return str(index + 1) if given else ""
    return given[index]


def _heading(given: Sequence[str] | bool, j: int, width: int) -> str:
    label = _label(given, j)
    if given is True and len(label) > width:  # a number that was cut would be another number
        return "*" * width
    return label[:width].strip(" ").rjust(width)
