"""Compares the values in pieces of records, on whole arrays however small the records are."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from nagio.support.imports import lasting_imports
from nagio.testing.comparison.difference import Difference, Row, sentence
from nagio.testing.comparison.rules import Rules, Tolerance

with lasting_imports():
    import numpy as np
    from numpy.typing import NDArray

_BATCH = 1 << 18  # bytes
_COST_OF_A_PIECE = 32  # bytes, so that a batch of tiny pieces is no larger in memory


class _Piece(NamedTuple):
    record: int
    elements_before: int
    actual: bytes
    expected: bytes


class ElementBatch:
    """Gathers pieces that differ in their bytes, by their types."""

    def __init__(self, rules: Rules, are_big_endian: list[bool], has_records: bool) -> None:
        self._rules, self._are_big_endian, self._has_records = rules, are_big_endian, has_records
        self._pieces: dict[np.dtype[Any], list[_Piece]] = {}
        self._size = 0

    @property
    def is_full(self) -> bool:
        return self._size >= _BATCH

    def add(
        self, dtype: np.dtype[Any], record: int, elements_before: int, ours: bytes, theirs: bytes
    ) -> None:
        """Both sides must hold the same whole number of `dtype`."""
        if ours != theirs or self._are_big_endian[0] != self._are_big_endian[1]:
            self._pieces.setdefault(dtype, []).append(_Piece(record, elements_before, ours, theirs))
            self._size += len(ours) + _COST_OF_A_PIECE

    def differences(self) -> Iterator[Difference]:
        """Those of all the pieces, in the file's order. The batch is empty afterwards."""
        gathered, self._pieces, self._size = self._pieces, {}, 0
        found = [item for dtype, pieces in gathered.items() for item in self._apart(dtype, pieces)]
        for record, element, ours, theirs in sorted(found, key=lambda item: item[:2]):
            yield self._describe(record, element, ours, theirs)

    def _apart(
        self, dtype: np.dtype[Any], pieces: list[_Piece]
    ) -> Iterator[tuple[int, int, Any, Any]]:
        _, _, *sides = zip(*pieces, strict=True)
        ours, theirs = (
            _columns(
                np.frombuffer(b"".join(side), dtype.newbyteorder(">" if is_big else "|")), dtype
            )
            for side, is_big in zip(sides, self._are_big_endian, strict=True)
        )
        counts = np.array([len(data) // dtype.itemsize for data in sides[0]])
        ends, width, column = np.cumsum(counts), count_of(dtype), 0
        for one, other in zip(ours, theirs, strict=True):
            rows, places = np.nonzero(~_agree(one, other, self._rules.tolerance))
            owners = np.searchsorted(ends, rows, "right")
            elements = (rows - (ends - counts)[owners]) * width + column + places + 1
            values = one[rows, places], other[rows, places]
            for owner, element, *pair in zip(
                owners.tolist(), elements.tolist(), *values, strict=True
            ):
                yield pieces[owner].record, pieces[owner].elements_before + element, *pair
            column += one.shape[1]

    def _describe(self, record: int, element: int, ours: Any, theirs: Any) -> Difference:
        place = f"Record {record}, element {element}" if self._has_records else f"Element {element}"
        rows: list[Row] = [sentence(place, self._rules.names, (_shown(ours), _shown(theirs)))]
        actual, expected = ours.item(), theirs.item()
        absolute = relative = None
        if ours.dtype.kind in "iufc" and np.isfinite(ours) and np.isfinite(theirs):
            absolute, size = _size(actual - expected), _size(expected)
            relative = absolute / size if size else math.inf
            rtol, atol, _ = self._rules.tolerance
            if ours.dtype.kind in "fc":
                allowed = atol + rtol * size
                rows.append(("remark", f"They differ by {absolute:.3g}, and may by {allowed:.3g}."))
        return Difference(
            actual,
            expected,
            record=record if self._has_records else None,
            element=element,
            absolute=absolute,
            relative=relative,
            _rows=tuple(rows),
        )


def count_of(dtype: np.dtype[Any]) -> int:
    """How many elements a value of this type has."""
    if dtype.names:
        return sum(count_of(dtype[name]) for name in dtype.names)
    return math.prod(dtype.shape) * count_of(dtype.base) if dtype.shape else 1


def _columns(values: NDArray[Any], dtype: np.dtype[Any]) -> list[NDArray[Any]]:
    """Arrays of plain types, with a row for each value, which side by side hold its elements."""
    if dtype.shape and dtype.base.names:
        flat = values.reshape(len(values), -1)
        return [part for k in range(flat.shape[1]) for part in _columns(flat[:, k], dtype.base)]
    if dtype.names:
        return [part for name in dtype.names for part in _columns(values[name], dtype[name])]
    return [values.reshape(len(values), -1)]


def _agree(ours: NDArray[Any], theirs: NDArray[Any], tolerance: Tolerance) -> NDArray[Any]:
    with np.errstate(all="ignore"):
        agree: NDArray[Any] = ours == theirs
        if ours.dtype.kind not in "fc":
            return agree
        wide = np.result_type(ours.dtype, np.float64)
        one, other = ours.astype(wide, copy=False), theirs.astype(wide, copy=False)
        gap = np.abs(one - other)
        agree |= (gap <= tolerance.absolute + tolerance.relative * np.abs(other)) & np.isfinite(gap)
        agree |= np.isnan(one) & np.isnan(other)
    return agree


def _size(number: complex) -> float:
    return math.hypot(number.real, number.imag)  # `abs` raises where this overflows


def _shown(value: Any) -> str:
    return str(value) if value.dtype.kind in "biufc" else ascii(value.item())
