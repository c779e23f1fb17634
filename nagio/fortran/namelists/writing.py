"""Namelist WRITE, in gfortran's layout."""

import itertools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from nagio.fortran.editing.format_control import Modes
from nagio.fortran.editing.list_output import ListOutput, constant
from nagio.fortran.editing.text_output import TextOutput
from nagio.fortran.items.blocks import Block, pieces
from nagio.fortran.items.kinds import type_of
from nagio.fortran.namelists.group import Namelist, Variable, name_of, root_of

_AT_ONCE = 1 << 14


class NamelistOutput(TextOutput):
    stays = False

    def __init__(self, namelist: Namelist, modes: Modes, spill: Callable[[str], None]) -> None:
        super().__init__(spill)
        self._modes = modes._replace(delimiter='"') if modes.delimiter is None else modes
        self._namelist = namelist

    def finish(self, advance: bool) -> None:
        self.emit(f"&{name_of(self._namelist).upper()}\n")
        self._components("", root_of(self._namelist))
        self.emit(" /\n")

    def _components(self, prefix: str, variable: Variable) -> None:
        for name, component in (variable.components() or {}).items():
            self._variable(prefix + name.upper(), component)

    def _variable(self, name: str, variable: Variable) -> None:
        first = next(variable.elements(), None)
        if first is None:
            return
        if first.components() is None:
            self._values(name, variable.value)
            return
        ranges = [
            range(low, low + n)
            for low, n in zip(variable.lower_bounds, variable.shape, strict=True)
        ]
        for at, element in zip(itertools.product(*ranges[::-1]), variable.elements(), strict=True):
            subscripts = f"({','.join(map(str, at[::-1]))})" if at else ""
            self._components(f"{name}{subscripts}%", element)

    def _values(self, name: str, value: Any) -> None:
        self.emit(f" {name}=")
        comma = ";" if self._modes.decimal_comma else ","
        for (text, kind), run in itertools.groupby(self._cells(value)):
            count = sum(1 for _ in run)
            if kind is int or (kind is float and count > 1):
                text = text.lstrip().ljust(len(text))
            elif kind is complex:
                text = text.lstrip()
            separator = " " if kind is str and not self._modes.delimiter else comma
            self.emit(f" {count}*{text}{separator}" if count > 1 else text + separator)
        self.emit("\n")

    def _cells(self, value: Any) -> Iterator[tuple[str, type]]:
        """The list-directed text and the type of each value."""
        if isinstance(value, np.ndarray) and value.dtype.kind in "if":
            for piece in pieces(value, _AT_ONCE):
                output = ListOutput(self._modes, self.emit)
                output.put_all([Block([piece])])
                text, kind = output.take(), int if value.dtype.kind == "i" else float
                width = len(text) // piece.size
                yield from ((text[k + 1 : k + width], kind) for k in range(0, len(text), width))
            return
        is_array = isinstance(value, np.ndarray)
        for item in value.T.flat if is_array else value if isinstance(value, list) else [value]:
            scalar = item.decode(errors="surrogateescape") if isinstance(item, bytes) else item
            if is_array and isinstance(scalar, str):
                scalar = scalar.ljust(value.itemsize // (4 if value.dtype.kind == "U" else 1))
            yield constant(scalar, type_of(scalar), self._modes), type_of(scalar)
