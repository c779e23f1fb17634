"""The variables of a READ."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np

from nagio.errors import NagAlgorithmicMajorWarning, NagTypeError
from nagio.fortran.errors import ReadError, Unreadable
from nagio.fortran.items.blocks import Block
from nagio.fortran.items.file_kinds import decoded
from nagio.fortran.items.kinds import Kind, kind_of
from nagio.fortran.items.remainders import WHOLE_RECORD, RecordProbe, Rest, check_none_left
from nagio.fortran.items.stored import Stored, StoredBlock
from nagio.fortran.items.variables import Elements, Interleaved
from nagio.support import arguments
from nagio.units.messages.reporter import issue

Slot: TypeAlias = tuple[Kind, Any, int]
"""A place for one value: its kind, and the container and index to assign to."""
Target: TypeAlias = Slot | Block
AnyTarget: TypeAlias = Target | StoredBlock | RecordProbe
"""It takes in those of `stored_as`, `rest` and ``whole_record``, which no namelist has."""

_CONTAINERS = (np.ndarray, list, Interleaved, Elements, Stored)
_HOLDER_AND_ARGUMENT = 2  # the references to an object that nothing else keeps


class InputList:
    """Iterating gives a slot for each scalar and a block for each array, in turn.

    Items are checked at once, so that a faulty one is refused before anything is read. Those of a
    function or a generator are checked as they come.

    Attributes
    ----------
    loses_values : bool
        Whether some item is a copy that nothing keeps, so that what is read into it is lost.
    """

    def __init__(self, items: tuple[Any, ...]) -> None:
        self.scalars: list[Any] = []
        self.loses_values = False
        self._pending: list[tuple[Elements, Any]] = []
        self._unstored: tuple[Stored, StoredBlock, int | None] | None = None
        self._convert: str | None = None
        self._is_listed = False
        self._parts = [self._item(items, place) for place in range(len(items))]

    def begin(self, convert: str | None, is_listed: bool) -> None:
        """Before iterating: the unit's ``convert`` for an unformatted READ, and otherwise None."""
        self._convert, self._is_listed = convert, is_listed

    def __iter__(self) -> Iterator[AnyTarget]:
        for part in self._parts:
            yield from part

    def result(self, function: str, size: int | None = None) -> Any:
        """After a READ that went well: the scalars and any `size`, bare if there is only one."""
        self._store()
        scalars = self.scalars if size is None else [*self.scalars, size]
        result = tuple(scalars) if len(scalars) > 1 else next(iter(scalars), None)
        if self.loses_values:
            detail = (
                "This READ filled a temporary copy of an array, so those values are lost.\n"
                "x[[2, 0]] and a slice of a list are copies: write elements(x, [2, 0]) instead."
            )
            issue(NagAlgorithmicMajorWarning(detail, function=function, return_data=result))
        return result

    def give_up(self, error: BaseException) -> None:
        """After a READ that has failed: keep what it did read."""
        with suppress(Unreadable):
            self._store()
        if isinstance(error, ReadError):
            error.return_data = tuple(self.scalars)

    def _store(self) -> None:
        """Put what has been read for `elements` and `stored_as` where it belongs."""
        if unstored := self._unstored:
            (item, block, place), self._unstored = unstored, None
            rows = block.data.reshape(block.count, item.kind.size)
            places = None if block.is_filled.all() else np.flatnonzero(block.is_filled)
            data = block.data if places is None else rows[places]
            values = decoded(data, item.kind, self._convert or "native", item.wanted())
            if not item.is_scalar:
                item.fill(values, places)
            elif place is not None and len(values):
                self.scalars[place] = item.scalar_of(values)
        while self._pending:
            chosen, values = self._pending.pop(0)
            chosen.store(values)

    def _item(self, items: tuple[Any, ...], place: int) -> Iterable[AnyTarget]:
        if _is_container(items[place]) and not getattr(items[place], "is_scalar", False):
            return self._targets(items, place, is_kept=False)
        item = items[place]
        if item is WHOLE_RECORD:
            return self._none_left()
        if isinstance(item, Rest):
            self.scalars.append(None)
            return self._rest(item, len(self.scalars) - 1)
        if isinstance(item, Stored):
            item.wanted()
            self.scalars.append(None if isinstance(item.item, type) else item.item)
            return self._stored(item, len(self.scalars) - 1)
        if callable(item) and not isinstance(item, type):
            return self._late_targets(item, len(self.scalars))
        self.scalars.append(None if isinstance(item, type) else item)
        return [(kind_of(item), self.scalars, len(self.scalars) - 1)]

    def _none_left(self) -> Iterator[AnyTarget]:
        yield from check_none_left(self._convert is None, self._is_listed)

    def _rest(self, item: Rest, place: int) -> Iterator[AnyTarget]:
        if self._convert:
            yield from item.of_bytes(self._convert, self.scalars, place)
        else:
            yield from item.of_text(self._is_listed, self.scalars, place)

    def _stored(self, item: Stored, place: int | None = None) -> Iterator[AnyTarget]:
        """An unformatted READ gives plain bytes, which are converted here."""
        self._unstored = item, (block := StoredBlock(item.kind, item.count)), place
        yield Block([block.data]) if self._convert else block
        block.is_filled |= bool(self._convert)
        self._store()

    def _late_targets(self, function: Callable[..., Any], known: int) -> Iterator[AnyTarget]:
        holder = [function(*self.scalars[:known])]
        if not _is_container(holder[0]):
            raise arguments.wrong_type("items", "a function that returns an array", holder[0])
        yield from self._targets(holder, 0, is_kept=False)

    def _targets(self, holder: Any, place: int, is_kept: bool) -> Iterable[AnyTarget]:
        """Those of ``holder[place]``. `is_kept` says whether the holder outlives the statement."""
        is_kept = is_kept or sys.getrefcount(holder[place]) > _HOLDER_AND_ARGUMENT
        item = holder[place]
        if isinstance(item, np.ndarray):
            self._check_array(item, is_kept)
            return [Block([item])]
        if isinstance(item, Stored):
            item.wanted()
            if isinstance(item.item, np.ndarray):
                is_kept = is_kept or sys.getrefcount(item.item) > _HOLDER_AND_ARGUMENT
                self._check_array(item.item, is_kept)
            self.loses_values |= item.is_scalar and not isinstance(item.item, type)
            return self._stored(item)
        if isinstance(item, Elements):
            return self._interleaved([item])
        if isinstance(item, Interleaved):
            for turn in range(len(item.arrays)):
                self._targets(item.arrays, turn, is_kept)
            return self._interleaved(item.arrays)
        if isinstance(item, list | tuple):
            parts = [self._member(item, index, is_kept) for index in range(len(item))]
            return (target for part in parts for target in part)
        return self._generated(item)

    def _member(self, sequence: Any, index: int, is_kept: bool) -> Iterable[AnyTarget]:
        if _is_container(sequence[index]):
            return self._targets(sequence, index, is_kept)
        is_list = isinstance(sequence, list)
        self.loses_values |= not ((is_kept and is_list) or isinstance(sequence[index], type))
        kind = kind_of(sequence[index])
        return [(kind, sequence, index) if is_list else (kind, [None], 0)]

    def _generated(self, iterator: Iterator[Any]) -> Iterator[AnyTarget]:
        while (holder := [next(iterator, self)])[0] is not self:
            if isinstance(holder[0], tuple):
                yield from self._targets(holder, 0, is_kept=False)
            else:
                yield from self._member(holder, 0, is_kept=False)

    def _interleaved(self, items: Iterable[Any]) -> Iterator[AnyTarget]:
        arrays = []
        for item in items:
            if isinstance(item, Elements):
                if isinstance(item.array, np.ndarray):
                    self._check_array(item.array, is_kept=True)
                self._pending.append((item, values := item.values()))
            arrays.append(values if isinstance(item, Elements) else item)
        if all(isinstance(array, np.ndarray) for array in arrays):
            yield Block(arrays)
        else:
            yield from (slot for row in zip(*map(_slots, arrays), strict=True) for slot in row)
        self._store()

    def _check_array(self, array: Any, is_kept: bool) -> None:
        if not array.flags.writeable:
            raise NagTypeError("holds a read-only array, which cannot be filled.", argument="items")
        if not is_kept and array.size:
            is_view = array.base is not None and (
                sys.getrefcount(array.base) > _HOLDER_AND_ARGUMENT
                or not (isinstance(array.base, np.ndarray) and array.base.flags.owndata)
            )
            self.loses_values |= not is_view


def _is_container(item: Any) -> bool:
    if isinstance(item, tuple):
        return bool(item) and all(map(_is_container, item))
    return isinstance(item, _CONTAINERS) or (
        hasattr(item, "__next__") and not isinstance(item, type)
    )


def _slots(array: Any) -> Iterator[Slot]:
    if isinstance(array, list):
        return ((kind_of(element), array, index) for index, element in enumerate(array))
    return Block([array]).places()
