"""Namelist WRITE, in gfortran's layout."""

import itertools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nagio.fortran.editing.format_control import Modes
from nagio.fortran.editing.list_output import ListOutput, constant
from nagio.fortran.editing.text_output import TextOutput
from nagio.fortran.items.blocks import Block, pieces
from nagio.fortran.items.kinds import kind_of_dtype, type_of
from nagio.fortran.namelists.group import Namelist, Variable, name_of, root_of

_AT_ONCE = 1 << 12
_FIRST_LINE = 5  # values; each later line has one more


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
        room = _FIRST_LINE
        batches = self._unlike_reals(value) if _are_unlike_reals(value) else self._entries(value)
        for entries in batches:
            stops = range(room, len(entries) + 1, _FIRST_LINE + 1)
            self.emit("\n ".join(_joined(entries, [0, *stops, len(entries)])))
            room = (room - len(entries) - 1) % (_FIRST_LINE + 1) + 1
        self.emit("\n")

    def _unlike_reals(self, array: NDArray[Any]) -> Iterator[NDArray[np.uint8]]:
        """Batches with a row of characters for each entry, since all are of one length."""
        for piece in pieces(array, _AT_ONCE):
            cells = np.frombuffer(self._listed(piece).encode(), np.uint8).reshape(piece.size, -1)
            entries = np.roll(cells, -1, axis=1)
            entries[:, -1] = ord(";" if self._modes.decimal_comma else ",")
            yield entries

    def _entries(self, value: Any) -> Iterator[list[str]]:
        """Batches of ``3*value,``. The last run of each is held back, since it may go on."""
        held: list[str] = []
        surplus = 0
        for cells, kind in self._cells(value):
            texts = np.array(held + cells, object)
            starts = np.flatnonzero(np.concatenate([[True], texts[1:] != texts[:-1]]))
            counts = np.diff(starts, append=len(texts))
            counts[0] += surplus
            yield self._spelt(texts[starts[:-1]].tolist(), counts[:-1], kind)
            held, surplus = [texts[-1]], counts[-1] - 1
        yield self._spelt(held, np.array([surplus + 1]), kind)

    def _spelt(self, texts: list[str], counts: NDArray[Any], kind: type) -> list[str]:
        end = ";" if self._modes.decimal_comma else ","
        end = "" if kind is str and not self._modes.delimiter else end
        if kind in (int, complex):
            texts = [text.lstrip().ljust(len(text) * (kind is int)) for text in texts]
        entries = [text + end for text in texts]
        for k in np.flatnonzero(counts > 1).tolist():
            text = texts[k]
            if kind is float and not text.endswith(("Infinity", "NaN")):
                text = text.lstrip().ljust(len(text))
            entries[k] = f" {counts[k]}*{text}{end}"
        return entries

    def _cells(self, value: Any) -> Iterator[tuple[list[str], type]]:
        """Batches of the values' list-directed texts, with their type."""
        if not isinstance(value, np.ndarray):
            scalars = value if isinstance(value, list) else [value]
            kinds = set(map(type_of, scalars))
            common = kinds.pop() if len(kinds) == 1 else float
            yield [constant(scalar, type_of(scalar), self._modes) for scalar in scalars], common
            return
        for piece in pieces(value, _AT_ONCE):
            kind = kind_of_dtype(piece.dtype)
            if piece.dtype.kind in "if":
                yield self._numbers(piece), kind.type
                continue
            scalars = list(piece.T.flat)
            if kind.length is not None:
                texts = (
                    s if isinstance(s, str) else s.decode(errors="surrogateescape") for s in scalars
                )
                scalars = [text.ljust(kind.length) for text in texts]
            yield [constant(scalar, kind.type, self._modes) for scalar in scalars], kind.type

    def _numbers(self, array: NDArray[Any]) -> list[str]:
        text = self._listed(array)
        width = len(text) // array.size
        return [text[k + 1 : k + width] for k in range(0, len(text), width)]

    def _listed(self, array: NDArray[Any]) -> str:
        texts: list[str] = []
        output = ListOutput(self._modes, texts.append)
        output.put_all([Block([array])])
        return "".join(texts) + output.take()


def _are_unlike_reals(value: Any) -> bool:
    """Whether it is an array of reals that needs no repeat count."""
    if not (isinstance(value, np.ndarray) and value.dtype in (np.float32, np.float64)):
        return False
    last = np.nan
    for piece in pieces(value, _AT_ONCE):
        flat = piece.ravel("F")
        if flat[0] == last or (flat[1:] == flat[:-1]).any() or np.isnan(flat).any():
            return False
        last = flat[-1]
    return True


def _joined(entries: list[str] | NDArray[np.uint8], cuts: list[int]) -> list[str]:
    if isinstance(entries, list):
        return ["".join(entries[a:b]) for a, b in itertools.pairwise(cuts)]
    text, width = entries.tobytes().decode(), entries.shape[1]
    return [text[a * width : b * width] for a, b in itertools.pairwise(cuts)]
