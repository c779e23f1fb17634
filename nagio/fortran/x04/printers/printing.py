"""From a matrix to its text on a unit, and `print_matrix`, which takes any array that way."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from nagio.errors import NagShapeError, NagValueError
from nagio.fortran.x04.printers import layout, matlab, storage
from nagio.fortran.x04.printers.cells import Cells
from nagio.manager import FileObjManager
from nagio.support import arguments
from nagio.units import access
from nagio.units.messages import delivery
from nagio.units.messages.reporter import Reporter

_STYLES = {"above": "A", "bracketed": "B", "direct": "D"}
_KINDS = {"f": float, "c": complex}


def matrix_text(matrix: storage.Matrix, form: str, style: str, page: layout.Page) -> str:
    """Raises UnusableFormat or TooNarrow if there can be none."""
    if (inner := matlab.format_in(form)) is not None:
        return matlab.assignment(matrix, inner, page)
    return layout.table(matrix, Cells(matrix, form, style), page)


def advise(text: str, manager: FileObjManager) -> None:
    if text:
        delivery.deliver(text, manager.advunit, manager)


def print_matrix(
    a: Any,
    title: str = "",
    *,
    form: str = "",
    row_labels: Sequence[str] | bool = True,
    column_labels: Sequence[str] | bool = True,
    complex_style: str = "above",
    width: int = 80,
    indent: int = 0,
    unit: int | None = None,
    io_manager: FileObjManager | None = None,
) -> None:
    """Print a matrix as NAG's printers do.

    Parameters
    ----------
    a : array_like or SciPy sparse matrix
        Integer, real or complex. A vector is one row. Masked entries are left blank.
    form : str
        Edit descriptors for one entry, such as "F8.2". By default they suit the entries' sizes.
        "*" shows 16 digits. With "MATLAB" in front, an assignment to `title` is printed.
    row_labels, column_labels : sequence of str, or bool
        True numbers them from 1, and False leaves them out.
    complex_style : str
        "above" puts the real parts above the imaginary ones, "bracketed" gives ``(re,im)``, and
        "direct" leaves both parts to `form`.
    width, indent : int
        The length of a line, and how much of that is left blank at its start.
    unit : int, optional
        By default the advisory unit.

    Raises
    ------
    NagValueError
        If `form` does not suit the entries, or no column fits in `width`. Nothing is printed then.
    """
    with Reporter("nagio.fortran.print_matrix", io_manager) as reporter:
        array = _as_matrix(a)
        (m, n), kind = array.shape, _KINDS.get(array.dtype.kind, int)
        page = layout.Page(
            string(title, "title"),
            _labels(row_labels, "row_labels", m),
            _labels(column_labels, "column_labels", n),
            arguments.integer(width, "width"),
            arguments.integer(indent, "indent"),
        )
        if page.indent < 0:
            raise NagValueError(f"indent is {indent}, but cannot be negative.")
        style = _STYLES[arguments.choice(complex_style, "complex_style", _STYLES)]
        matrix = storage.general(kind, "G", "N", m, n, array, m)
        text = matrix_text(matrix, string(form, "form"), style, page)
        if unit is None:
            advise(text, reporter.manager)
        elif text:
            with access.writing(arguments.integer(unit, "unit"), reporter.manager) as output:
                output.write(text)


def string(value: object, name: str) -> str:
    if not isinstance(value, str):
        raise arguments.wrong_type(name, "a string", value)
    return value


def _as_matrix(a: Any) -> storage.Array:
    array = storage.numbers(a.toarray() if hasattr(a, "toarray") else a, complex)
    if array.ndim > 2:
        raise NagShapeError(f"must have two dimensions, not the shape {array.shape}.", argument="a")
    return np.atleast_2d(array)


def _labels(given: Any, name: str, count: int) -> Sequence[str] | bool:
    if given is None or isinstance(given, bool):
        return bool(given)
    texts = layout.labels(given, name, count)
    if len(given) > count:
        raise NagShapeError(f"has length {len(given)}, and needs {count}.", argument=name)
    return texts
