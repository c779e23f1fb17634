"""Groups and sorts the stored entries, and settles positions that are given more than once."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sdpa.arrays import Integers, Reals
from sdpa.formats.errors import FormatError
from sdpa.formats.forms import Form
from sdpa.formats.grammar.parser import Parser
from sdpa.formats.policy import FormTally
from sdpa.formats.text import python_scanner, scanner_choice

DUPLICATE_RULES = ("error", "sum", "last")


class SortedEntries(NamedTuple):
    """The entries of all matrices, in NAG's layout."""

    nnza: Integers
    irowa: Integers
    icola: Integers
    a: Reals


def arrange(
    parser: Parser, store: scanner_choice.Store, nvar: int, block_sizes: Integers, duplicates: str
) -> SortedEntries:
    """Empty the store into sorted arrays. `duplicates` is one of DUPLICATE_RULES."""
    arrays = store.release()
    if not store.ordered:
        orders = np.abs(block_sizes)
        bounds = nvar, int(orders.sum()), int(orders.max()), scanner_choice.thread_count()
        # The compiled sort takes only reals, and declines indices that are too large for one key.
        compiled = [] if np.iscomplexobj(arrays[3]) else [scanner_choice.scanner]
        for scanner in (*compiled, python_scanner):
            if (origins := scanner.sort_entries(*arrays, *bounds)) is not None:
                break
        if len(origins):
            arrays = _Repeats(parser, store, block_sizes, arrays, origins).settle(duplicates)
    matrices, rows, columns, values = arrays
    counts = np.zeros(nvar + 1, np.int64)
    scanner_choice.scanner.count_by_matrix(matrices, counts)
    return SortedEntries(counts, rows, columns, values)


class _Repeats:
    """Sorted entries, as groups that share a position. Each group is in the file's order."""

    def __init__(
        self,
        parser: Parser,
        store: scanner_choice.Store,
        block_sizes: Integers,
        arrays: tuple[NDArray[Any], ...],
        origins: Integers,
    ) -> None:
        self._parser = parser
        self._store = store
        self._block_sizes = block_sizes
        self._places, self._values = arrays[:3], arrays[3]
        self._order, self._mirrored = origins >> 1, (origins & 1).astype(bool)
        new = np.logical_or.reduce([place[1:] != place[:-1] for place in self._places])
        self._firsts = np.flatnonzero(np.concatenate([[True], new]))
        self._sizes = np.diff(self._firsts, append=len(origins))
        self._lower_counts = np.add.reduceat(origins & 1, self._firsts)

    def settle(self, rule: str) -> tuple[NDArray[Any], ...]:
        """One entry for each position. Equal values in both triangles are one entry."""
        upper, lower = self._sums(~self._mirrored), self._sums(self._mirrored)
        symmetric = (2 * self._lower_counts == self._sizes) & (upper == lower)
        twins = symmetric & (self._sizes == 2)
        repeated = (self._sizes > 1) & ~twins
        values = self._values[self._firsts + self._sizes - 1]
        if rule == "error":
            for fault in self._faults(repeated, "is given more than once"):
                self._parser.policy.refuse(fault)
        elif rule == "sum":
            with np.errstate(over="ignore", invalid="ignore"):
                values = np.where(repeated, np.where(symmetric, upper, upper + lower), values)
            for fault in self._faults(
                ~np.isfinite(values), "is given more than once, and its sum overflows"
            ):
                raise fault
        self._recount(twins, repeated if rule != "error" else repeated & False)
        return *(place[self._firsts] for place in self._places), values

    def _sums(self, chosen: NDArray[np.bool_]) -> Reals:
        with np.errstate(over="ignore", invalid="ignore"):
            return np.add.reduceat(np.where(chosen, self._values, 0.0), self._firsts)

    def _recount(self, twins: NDArray[np.bool_], merged: NDArray[np.bool_]) -> None:
        """Each line is reported under one form only."""
        later = np.ones(len(self._order), bool)
        later[self._firsts] = False
        in_twins = np.repeat(twins, self._sizes)
        tallies = self._parser.policy.tallies
        for form, chosen in (
            (Form.LOWER_TRIANGLE, self._mirrored & ~in_twins),
            (Form.BOTH_TRIANGLES, self._mirrored & in_twins),
            (Form.REPEAT, later & np.repeat(merged, self._sizes)),
        ):
            tallies.pop(form, None)
            if count := int(chosen.sum()):
                tallies[form] = FormTally(
                    count, self._store.line_of(int(self._order[chosen].min()))
                )

    def _faults(self, groups: NDArray[np.bool_], complaint: str) -> Iterator[FormatError]:
        """An error for each of the groups, in the order of their second lines."""
        seconds = self._firsts[groups] + 1
        last_rows = np.cumsum(np.abs(self._block_sizes))
        for k in seconds[np.argsort(self._order[seconds])]:
            matrix, row, column = (int(place[k]) for place in self._places)
            block = int(np.searchsorted(last_rows, row))
            offset = int(last_rows[block - 1]) if block else 0
            yield self._fault(k, (matrix, block + 1, row - offset, column - offset), complaint)

    def _fault(self, k: int, place: tuple[int, int, int, int], complaint: str) -> FormatError:
        matrix, block, row, column = place
        first, second = (self._store.line_of(int(index)) for index in self._order[k - 1 : k + 1])
        earlier, later = (repr(value) for value in self._values[k - 1 : k + 1].tolist())
        detail = (
            f"Matrix {matrix}, block {block}, row {row}, column {column} {complaint}: "
            f"as {earlier} on line {first}, and as {later} on line {second}."
        )
        remedy = (
            "Some tools add such entries and some keep the last. Choose with "
            "`nagio convert --duplicates sum` or `last`, or sdpa.read's `duplicates`."
        )
        fault = self._parser.cursor.fault_on_line(17, second, detail, remedy)
        # The line itself is long gone, so it is written out again from its numbers.
        row, column = (column, row) if self._mirrored[k] else (row, column)
        indices = f"{matrix} {block} {row} {column}"
        fault.column = 1
        fault.excerpt = f"{indices} {later.removesuffix('.0')}", "^" * len(indices)
        return fault
