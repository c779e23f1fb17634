"""Notices when an unformatted file holds another kind than the item's.

Bytes do not say what they are. But two mistakes are usual, since NumPy's types look like the right
ones, and both leave a pattern that sound data hardly ever has.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nagio.errors import NagAlgorithmicMajorWarning
from nagio.fortran.items.reals import EXTENDED, LONG_DOUBLE
from nagio.fortran.records.unformatted import ByteSource
from nagio.units.messages.reporter import issue

_MOST_VALUES = 1 << 12  # that are looked at
_EXPONENT_OF_ONE, _USUAL_RANGE = 0x3FFF, 1024  # as real(10) and real(16) store them


def check(source: ByteSource, dtype: np.dtype[Any], count: int) -> None:
    """Before `count` values of this type are read: raise or warn if the file has another kind."""
    if dtype.kind == "b":
        _check_logicals(source, count)
    elif dtype.char in "gG" and LONG_DOUBLE is EXTENDED:
        _check_long_doubles(source, count * dtype.itemsize // 16)


def _ahead(source: ByteSource, count: int, size: int) -> NDArray[np.uint8]:
    """The next values as rows of bytes, least significant first. None unless all are there."""
    count = min(count, _MOST_VALUES)
    data = source.look_ahead(2 * count * size)[0]
    rows = np.frombuffer(data, np.uint8, count * size * (len(data) >= count * size))
    return rows.reshape(-1, size)[:, :: 1 if source.byte_order == "little" else -1]


def _check_logicals(source: ByteSource, count: int) -> None:
    for size in (8, 4, 2):
        rows = _ahead(source, count, size)
        is_true = (rows[:, 0] == 1) & ~rows[:, 1:].any(axis=1) | (rows == 255).all(axis=1)
        if not len(rows) or not (is_true | ~rows.any(axis=1)).all():
            continue
        narrow = _ahead(source, len(rows), 1)[:, 0] != 0
        if (narrow == is_true).all():
            continue
        complaint = (
            f"The data looks like logical({size}), but NumPy's bool is logical(1).\n"
            f'Give the kind in the file, as in stored_as(flags, "logical({size})")'
        )
        if source.left == count * size:
            raise source.bad_data(complaint)
        if size == 4 and count > 2:
            detail = source.bad_data(complaint).detail.replace("Bad data", "Doubtful data", 1)
            issue(NagAlgorithmicMajorWarning(detail, function="nagio.fortran.read"))
            return


def _check_long_doubles(source: ByteSource, count: int) -> None:
    rows = _ahead(source, count, 16).astype(int)
    rows = rows[rows.any(axis=1)]

    def has_usual_exponent(byte: int) -> NDArray[np.bool_]:
        exponents = rows[:, byte] | (rows[:, byte + 1] & 0x7F) << 8
        return np.asarray(abs(exponents - _EXPONENT_OF_ONE) < _USUAL_RANGE)

    is_extended = has_usual_exponent(8) & (rows[:, 7] >= 0x80)
    if 2 * np.count_nonzero(has_usual_exponent(14) & ~is_extended) > len(rows):
        raise source.bad_data(
            "The data looks like real(16), but NumPy's longdouble is real(10) on this machine.\n"
            'Give the kind in the file, as in stored_as(x, "real(16)")'
        )
