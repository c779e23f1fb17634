"""The masked structured array that `read_table` returns."""

import sys
from typing import Any

import numpy as np


class MaskedTable(np.ma.MaskedArray[Any, Any]):
    """A masked structured array that ``pandas.DataFrame`` takes.

    pandas refuses every other, though it takes a dict of masked columns. It has no protocol for
    that but ``isinstance``, so to its constructor, and to nothing else, this passes for a dict.
    """

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        is_asked_by_pandas = sys._getframe(1).f_globals.get("__name__") == "pandas.core.frame"
        is_constructor = is_asked_by_pandas and sys._getframe(1).f_code.co_name == "__init__"
        return dict if is_constructor and self.dtype.names else type(self)

    def keys(self) -> tuple[str, ...]:
        """The names of the columns."""
        return self.dtype.names or ()

    def values(self) -> list[Any]:
        """The columns."""
        return [self[name] for name in self.keys()]

    def __contains__(self, key: object) -> bool:
        return key in self.keys() if self.dtype.names else super().__contains__(key)

    def __getitem__(self, index: Any) -> Any:
        found = super().__getitem__(index)  # type: ignore[no-untyped-call,unused-ignore]
        is_column = type(found) is MaskedTable and not found.dtype.names
        return found.view(np.ma.MaskedArray) if is_column else found
