"""`patch_namelists`: new values in a file's text, with every other byte as it was."""

import difflib
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from nagio.errors import NagAlgorithmicWarning, NagValueError, UnitError
from nagio.fortran.errors import quoted
from nagio.fortran.namelists.group import NAME
from nagio.fortran.undeclared.namelists.editing import GroupEditor, TextEdit
from nagio.fortran.undeclared.namelists.reading import NamelistFile
from nagio.fortran.undeclared.namelists.scanning import GroupText
from nagio.fortran.undeclared.namelists.spelling import MemberChange, Speller, changes_in
from nagio.fortran.undeclared.text import LINE_END, reading
from nagio.manager import FileObjManager
from nagio.support import arguments
from nagio.units import access, files
from nagio.units.messages.reporter import Reporter

_LIKENESS = 0.7  # difflib's measure, from which a name looks like a slip for another
_MOST_COMPARISONS = 200_000


def patch_namelists(
    source: access.FileSpec,
    changes: Mapping[str, Mapping[str, Any] | Sequence[Mapping[str, Any]]],
    *,
    output: files.PathName | None = None,
    decimal: str | None = None,
    io_manager: FileObjManager | None = None,
) -> str:
    """The file's text with new values, such as ``{"run": {"n": 2, "t(2)%w": 9.0}}``.

    All else stays as it was: comments, spacing, line ends and the other values. A member or a
    group that the file lacks is added. Of groups with the same name the first is changed, or each
    in turn if you give a list of dicts. Values are as `read_namelists` gives them, or NumPy's.

    Parameters
    ----------
    source : unit, path or file object
        It is only read.
    changes : dict
    output : path, optional
        A file to which the text is also saved, in the encoding of `source`. It may be `source`.
    decimal : {"point", "comma"}, optional

    Raises
    ------
    BadDataError, EndOfFileError
        If a group is faulty or is not ended.

    Warns
    -----
    NagAlgorithmicWarning
        If a name that is added looks like a misspelling, or a string holds a line end.
    """
    with Reporter("nagio.fortran.patch_namelists", io_manager) as reporter:
        wanted = _checked(changes)
        if output is not None and not files.is_path(output):
            raise arguments.wrong_type("output", "a path", output)
        with reading(source, reporter.manager) as connection:
            file = NamelistFile(connection, decimal)
        patch = _Patch(file, wanted)
        for doubt in patch.doubts:
            reporter.warn(NagAlgorithmicWarning(doubt))
        if output is not None:
            _save(patch.text, file.encoding, files.path_name(output), reporter.manager)
        return patch.text


def _checked(changes: Any) -> dict[str, list[list[MemberChange]]]:
    """For each name, the changes to each group of that name in turn."""
    if not isinstance(changes, Mapping):
        raise arguments.wrong_type("changes", "a dict of groups", changes)
    checked: dict[str, list[list[MemberChange]]] = {}
    for name, members in changes.items():
        if not (isinstance(name, str) and re.fullmatch(NAME, name)) or name.lower() == "end":
            raise NagValueError(f"{quoted(str(name))} is not a group's name.")
        if name.lower() in checked:
            raise NagValueError(f"The changes name the group {quoted(name)} twice.")
        each = members if isinstance(members, list | tuple) else [members]
        if not all(isinstance(one, Mapping) for one in each):
            raise arguments.wrong_type("changes", "a dict of members for each group", members)
        checked[name.lower()] = [list(changes_in(one)) for one in each]
    return checked


class _Patch:
    def __init__(self, file: NamelistFile, wanted: dict[str, list[list[MemberChange]]]) -> None:
        self._file, old = file, file.lines.text
        self._line_end = found[0] if (found := LINE_END.search(old)) else "\n"
        self._groups: dict[str, list[GroupText]] = {}
        for group in file.groups:
            self._groups.setdefault(group.name, []).append(group)
        self._speller = Speller({*self._groups, *wanted}, file.modes.decimal_comma, self._line_end)
        self._comparisons = 0
        self.doubts: list[str] = []
        edits = [edit for name in wanted for edit in self._edits(name, wanted[name])]
        pieces, done = list[str](), 0
        for start, stop, text in sorted(edits, key=lambda edit: edit[:2]):
            pieces += old[done:start], text
            done = stop
        self.text = "".join([*pieces, old[done:]])

    def _edits(self, name: str, each: list[list[MemberChange]]) -> Iterator[TextEdit]:
        present = self._groups.get(name, [])
        self._check_spelling(name, self._groups, f"{self._file.lines} has no group")
        for number, changes in enumerate(each):
            self._check_strings(changes)
            if number >= len(present):
                yield self._new_group(name, changes)
                continue
            editor = GroupEditor(self._file, present[number], self._speller, self._line_end)
            for change in changes:
                self._check_names(change, editor, name)
                editor.apply(change)
            yield from editor.edits()

    def _new_group(self, name: str, changes: list[MemberChange]) -> TextEdit:
        old = self._file.lines.text.removesuffix("\x1a")
        lines = [
            f"&{name}",
            *(f" {self._speller.assignment(change)}" for change in changes),
            "/",
            "",
        ]
        if old.removeprefix("\ufeff") and not old.endswith(("\n", "\r")):
            lines.insert(0, "")
        return TextEdit(len(old), len(old), self._line_end.join(lines))

    def _check_names(self, change: MemberChange, editor: GroupEditor, group: str) -> None:
        names = [part.name for part in change.parts]
        known: Collection[str] = editor.members
        if names[0] in known and len(names) > 1:
            known = editor.component_names(names[0])
        name = "%".join(names) if names[0] in editor.members else names[0]
        self._check_spelling(name, known, f"The group &{group} has no member")

    def _check_spelling(self, name: str, known: Collection[str], lack: str) -> None:
        if name in known:
            return
        self._comparisons += len(known)
        if self._comparisons > _MOST_COMPARISONS + len(known):
            return
        prefix = name[: name.rfind("%") + 1]
        others = [other[len(prefix) :] for other in known if other.startswith(prefix)]
        if close := difflib.get_close_matches(name[len(prefix) :][:64], others, 1, _LIKENESS):
            self.doubts.append(
                f"{lack} {quoted(name)}, so it is added. Did you mean {quoted(prefix + close[0])}?"
            )

    def _check_strings(self, changes: list[MemberChange]) -> None:
        for change in changes:
            if any(isinstance(value, str) and LINE_END.search(value) for value in change.values):
                self.doubts.append(
                    f"The string for {quoted(change.designator)} holds a line end. It stays one "
                    "value, but Fortran will read it without the line end."
                )


def _save(text: str, encoding: str, name: str, manager: FileObjManager) -> None:
    try:
        data = text.encode(encoding, "surrogateescape")
    except UnicodeEncodeError as error:
        lacking = quoted(error.object[error.start])
        raise UnitError(f"The file's encoding, {encoding}, cannot hold {lacking}.") from None
    with access.writing(name, manager) as output:
        output.write(data)
