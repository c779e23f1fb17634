"""`read_namelists`: every group of a file, with no declarations."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from nagio.errors import NagAlgorithmicWarning
from nagio.fortran.errors import BadDataError, Unreadable, quoted
from nagio.fortran.namelists.reading import bad_assignment
from nagio.fortran.records.sources import title_of
from nagio.fortran.statements.control import word
from nagio.fortran.undeclared import text
from nagio.fortran.undeclared.namelists.members import MemberBuilder
from nagio.fortran.undeclared.namelists.scanning import GroupText, UndeclaredInput
from nagio.manager import FileObjManager
from nagio.units import access
from nagio.units.connections.connection import Connection
from nagio.units.connections.specifiers import MODE_WORDS, Modes
from nagio.units.messages.reporter import Reporter

LONGEST_TEXT = 1 << 28


class NamelistGroups(dict[str, dict[str, Any]]):
    """The first group of each name, as a dict of its members. All names are in lower case."""

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self._later: dict[str, list[dict[str, Any]]] = {}

    def all(self, name: str) -> list[dict[str, Any]]:
        """Each group of this name, in the file's order."""
        name = name.lower()
        return [self[name], *self._later.get(name, ())] if name in self else []


def read_namelists(
    source: access.FileSpec,
    *,
    decimal: str | None = None,
    io_manager: FileObjManager | None = None,
) -> NamelistGroups:
    """Read every namelist group from where the file stands to its end: ``groups["run"]["n"]``.

    Names are in lower case. An array is a list from index 1, or from its lowest index if that is
    less, with None where the file sets nothing. The last subscript of several is the outermost, so
    ``m(i, j)`` is ``m[j - 1][i - 1]``. A derived type is a dict. Of groups with the same name you
    get the first, and ``groups.all(name)`` lists them all.

    Parameters
    ----------
    source : unit, path or file object
    decimal : {"point", "comma"}, optional

    Raises
    ------
    BadDataError, EndOfFileError
        If a group is faulty, is not ended, or is past a limit.

    Warns
    -----
    NagAlgorithmicWarning
        For each kind of guess, such as that a word without quotes is a string.
    """
    with Reporter("nagio.fortran.read_namelists", io_manager) as reporter:
        with text.reading(source, reporter.manager) as connection:
            file = NamelistFile(connection, decimal)
        groups = file.values()
        for warning in file.warnings.values():
            reporter.warn(warning)
        return groups


@contextmanager
def _no_collections() -> Iterator[None]:
    """Many small lists, none in a cycle, would set off passes over all of the process's objects."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class NamelistFile:
    """The text that is left on a unit whose job has begun, and the groups in it.

    Attributes
    ----------
    warnings : dict
        One for each kind of guess that `values` has made.
    """

    def __init__(self, connection: Connection, decimal: str | None = None) -> None:
        given = None if decimal is None else word(decimal, "decimal", MODE_WORDS["decimal"])
        self.modes = Modes(decimal=given or connection.specifiers.modes.decimal)
        self.lines = text.TextLines(
            _whole_text(connection), connection, connection.bookmark.passed or 0
        )
        self.encoding = text.encoding_of(connection)
        self.warnings: dict[str, NagAlgorithmicWarning] = {}
        self.scanner = UndeclaredInput(self.lines, self.modes)
        with _no_collections():
            self.groups = self.scanner.groups()
        if not self.groups and "\0" in self.lines.text:
            raise BadDataError(f"{self.lines} holds binary data, and no namelist group.")

    @_no_collections()
    def values(self) -> NamelistGroups:
        builder = MemberBuilder(len(self.lines.text), lambda guess: self._note(builder, guess))
        groups = NamelistGroups()
        for group in self.groups:
            try:
                members = builder.members(group.assignments)
            except Unreadable as complaint:
                raise self.fault(complaint, group, *builder.assignment[::2]) from None
            if groups.setdefault(group.name, members) is not members:
                groups._later.setdefault(group.name, []).append(members)
        if bare := self.scanner.bare_strings:
            others = f" So are {len(bare) - 1} more." if len(bare) > 1 else ""
            guess = f"{quoted(bare[0][1])} has no quotes, and is taken for a string.{others}"
            self._warn("bare", bare[0][0], guess)
        if not groups and "=" in self.lines.text:
            self.warnings["none"] = NagAlgorithmicWarning(
                f"{self.lines} has no namelist group. A group starts with & and its name."
            )
        return groups

    def fault(
        self, complaint: Unreadable, group: GroupText, designator: str, offset: int
    ) -> BadDataError:
        self.lines.read_at(offset)
        return bad_assignment(
            self.lines, complaint, offset - self.lines.start + 1, group.name, designator
        )

    def _note(self, builder: MemberBuilder, guess: str) -> None:
        designator, _, offset, _ = builder.assignment
        self._warn(guess, offset, f"{quoted(designator)} {guess}.")

    def _warn(self, kind: str, offset: int, guess: str) -> None:
        if kind not in self.warnings:
            place = f"line {self.lines.number_at(offset)} of {self.lines}"
            self.warnings[kind] = NagAlgorithmicWarning(f"A guess, in {place}: {guess}")


def _whole_text(connection: Connection) -> str:
    pieces, size = [], 0
    for piece in text.pieces_of(connection):
        pieces.append(piece)
        if (size := size + len(piece)) > LONGEST_TEXT:
            raise BadDataError(
                f"{title_of(connection)} is past the limit of {LONGEST_TEXT} characters for "
                "namelists with no declarations.",
                unit=connection.unit,
            )
    return "".join(pieces)
