"""What the fourteen routines share: their checks, in NAG's order, and the IFAIL that each gives."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias

from nagio.errors import NagValueError
from nagio.fortran.x04.ifail import Call
from nagio.fortran.x04.printers import layout, storage
from nagio.fortran.x04.printers.cells import UnusableFormat
from nagio.fortran.x04.printers.printing import advise, matrix_text, string
from nagio.support import arguments
from nagio.support.text import printable

Labels: TypeAlias = Sequence[str] | storage.Array | None

_LONGEST_FORM = 80
_USUAL_WIDTH, _WIDEST = 80, 132

_INTEGERS = ("m", "n", "kl", "ku", "lda", "ncols", "indent")
_LETTERS = {
    "matrix": "GLU",
    "uplo": "LU",
    "diag": "BUN",
    "labrow": "NIC",
    "labcol": "NIC",
    "usefrm": "ABD",
}
_STRINGS = (*_LETTERS, "form", "title")
# What a short routine passes for the arguments that only its comprehensive partner has.
_DEFAULTS = {"usefrm": "A", "form": "", "labrow": "I", "labcol": "I", "ncols": 80, "indent": 0}

# The faults, in the order of their IFAIL from 1. A routine skips those that it cannot have.
_STORAGE_FAULTS = {"matrix": ("matrix", "diag", "lda"), "uplo": ("uplo", "diag")}
_BAND_FAULTS = ("kl", "ku", "lda")
_FORMAT_FAULTS = ("long", "unusable", "labels", "narrow")


def call_printer(routine: str, kind: type, given: dict[str, Any]) -> int:
    """Run a routine whose entries are of `kind`, on its arguments by name. Returns its IFAIL."""
    with Call(f"nagio.fortran.{routine}", given["ifail"], given["io_manager"]) as call:
        request = _Request(kind, given)
        for fault, message in request.faults():
            raise NagValueError(message, errno=request.errno(fault))
        matrix, page = request.matrix(), request.page()
        form, style = request["form"][:_LONGEST_FORM], request.letter("usefrm")
        try:
            advise(matrix_text(matrix, form, style, page), call.manager)
        except (UnusableFormat, layout.TooNarrow) as error:
            fault = "unusable" if isinstance(error, UnusableFormat) else "narrow"
            raise NagValueError(error.detail, errno=request.errno(fault)) from None
    return call.ifail


class _Request(dict[str, Any]):
    """A call's arguments, with the scalars' types checked."""

    def __init__(self, kind: type, given: dict[str, Any]) -> None:
        super().__init__(_DEFAULTS | given)
        self._kind = kind
        checks: dict[str, Callable[[Any, str], object]] = dict.fromkeys(_STRINGS, string)
        checks |= dict.fromkeys(_INTEGERS, arguments.integer)
        self.update({name: checks[name](self[name], name) for name in given if name in checks})

    def letter(self, option: str) -> str:
        return str(self[option][:1].upper() or " ")

    def errno(self, fault: str) -> int:
        first = next((_STORAGE_FAULTS[key] for key in _STORAGE_FAULTS if key in self), _BAND_FAULTS)
        usefrm = ("usefrm",) if self._kind is complex else ()
        return 1 + (*first, *usefrm, *_FORMAT_FAULTS).index(fault)

    def faults(self) -> Iterator[tuple[str, str]]:
        """Each fault and its message, in the order in which NAG looks for them."""
        if "matrix" in self:
            yield from self._unknown("matrix")
        elif "uplo" in self:
            yield from self._unknown("uplo")
            yield from self._unknown("diag")
        else:
            yield from self._below("kl", 0, "0")
            yield from self._below("ku", 0, "0")
        yield from self._unknown("labrow", "labels")
        yield from self._unknown("labcol", "labels")
        yield from self._unknown("usefrm")
        if "matrix" in self:
            yield from self._below("lda", self["m"], f"m = {self['m']}")
            if self.letter("matrix") != "G":
                yield from self._unknown("diag")
        elif "kl" in self:
            least = self["kl"] + self["ku"] + 1
            yield from self._below("lda", least, f"kl + ku + 1 = {least}")
        form = self["form"].ljust(_LONGEST_FORM + 1)
        if " " not in (form[0], form[_LONGEST_FORM]):
            yield "long", f"On entry, form is longer than {_LONGEST_FORM} characters."

    def matrix(self) -> storage.Matrix:
        kind, n, a = self._kind, self["n"], self["a"]
        if "uplo" in self:
            return storage.packed(kind, self.letter("uplo"), self.letter("diag"), n, a)
        if "kl" in self:
            return storage.band(kind, self["m"], n, self["kl"], self["ku"], a, self["lda"])
        part, diagonal = self.letter("matrix"), self.letter("diag")
        return storage.general(kind, part, diagonal, self["m"], n, a, self["lda"])

    def page(self) -> layout.Page:
        width = self["ncols"] if 1 <= self["ncols"] <= _WIDEST else _USUAL_WIDTH
        indent = self["indent"] if 0 <= self["indent"] < width else 0
        m, n = self.get("m", self["n"]), self["n"]
        rows = self._labels("labrow", "rlabs", m)
        columns = self._labels("labcol", "clabs", n if m > 0 else 0)
        return layout.Page(self["title"], rows, columns, width, indent)

    def _labels(self, option: str, name: str, count: int) -> list[str] | bool:
        letter = self.letter(option)
        return layout.labels(self[name], name, count) if letter == "C" else letter == "I"

    def _unknown(self, option: str, fault: str | None = None) -> Iterator[tuple[str, str]]:
        if self.letter(option) not in set(_LETTERS[option]):
            *others, last = (f"'{letter}'" for letter in _LETTERS[option])
            found = f"On entry, {option} = '{printable(self[option][:1])}'."
            yield fault or option, f"{found}\nConstraint: {option} = {', '.join(others)} or {last}."

    def _below(self, name: str, least: int, bound: str) -> Iterator[tuple[str, str]]:
        if self[name] < least:
            yield name, f"On entry, {name} = {self[name]}.\nConstraint: {name} >= {bound}."
