"""Namelist WRITE, in gfortran's layout."""

import itertools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from nagio.fortran.editing.list_output import constant
from nagio.fortran.editing.text_output import TextOutput, typed
from nagio.fortran.items.blocks import Block
from nagio.fortran.namelists.group import Variable
from nagio.units.connections.specifiers import Modes

_FIRST_LINE = 5  # values; each later line has one more


def assignments(name: str, variable: Variable) -> Iterator[tuple[str, list[Any]]]:
    """The name of each part of the variable that is of no derived type, and its output items."""
    first = next(variable.elements(), None)
    if first is None:
        return
    if first.components() is None:
        value = variable.value
        is_array = isinstance(value, np.ndarray)
        yield name, [Block([value])] if is_array else value if isinstance(value, list) else [value]
        return
    bounds = zip(variable.lower_bounds, variable.shape, strict=True)
    places = itertools.product(*[range(lower, lower + size) for lower, size in bounds][::-1])
    for at, element in zip(places, variable.elements(), strict=True):
        subscripts = f"({','.join(map(str, at[::-1]))})" if at else ""
        for part, component in (element.components() or {}).items():
            yield from assignments(f"{name}{subscripts}%{part.upper()}", component)


class NamelistOutput(TextOutput):
    def __init__(self, group: str, modes: Modes, spill: Callable[[str], None]) -> None:
        super().__init__(spill)
        self._modes = Modes(delim="quote").overridden_by(modes)
        self.emit(f"&{group.upper()}\n")

    def assignment(self, name: str, items: list[Any]) -> None:
        """Equal values in a row are written once, with their count."""
        self.emit(f" {name}=")
        runs = itertools.groupby(text for item in items for text in self._constants(item))
        for number, ((text, kind), run) in enumerate(runs, 1):
            self.emit(self._entry(text, kind, sum(1 for _ in run)))
            if number % (_FIRST_LINE + 1) == _FIRST_LINE:
                self.emit("\n ")
        self.emit("\n")

    def finish(self, advance: bool) -> None:
        self.emit(" /\n")

    def _constants(self, item: Any) -> Iterator[tuple[str, type]]:
        """Strings in an array keep its length."""
        is_block = isinstance(item, Block)
        length = item.kinds[0].length if is_block else None
        for value, kind in map(typed, item.values() if is_block else [item]):
            yield constant(value.ljust(length) if length else value, kind, self._modes), kind

    def _entry(self, text: str, kind: type, count: int) -> str:
        if kind is complex:
            text = text.lstrip()
        if kind is int or (kind is float and count > 1 and not text.endswith(("Infinity", "NaN"))):
            text = text.lstrip().ljust(len(text))
        end = ";" if self._modes.decimal_comma else ","
        return f" {count}*" * (count > 1) + text + end * bool(kind is not str or self._modes.quote)
