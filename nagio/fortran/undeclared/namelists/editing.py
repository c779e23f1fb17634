"""Works out the edits of one group's text that bring about the changes to its members."""

import re
from typing import NamedTuple

from nagio.errors import NagValueError
from nagio.fortran.errors import Unreadable, quoted
from nagio.fortran.undeclared.namelists import places
from nagio.fortran.undeclared.namelists.places import DesignatorPart
from nagio.fortran.undeclared.namelists.reading import NamelistFile
from nagio.fortran.undeclared.namelists.scanning import Assignment, GroupText
from nagio.fortran.undeclared.namelists.spelling import MemberChange, Speller
from nagio.fortran.undeclared.text import LINE_END

_COMMENT = re.compile(r"[ \t]*+![^\r\n]*+[\r\n]++[ \t]*+")
_COMMA = re.compile(r"[ \t]*+((?:[\s\xa0\udca0]|![^\r\n]*+)*+)([,;])[ \t]*+")

_Parsed = tuple[Assignment, list[DesignatorPart]]


class TextEdit(NamedTuple):
    start: int
    stop: int
    text: str


class GroupEditor:
    """Changes a value where it stands, if that is sure to change nothing else.

    Otherwise it adds an assignment at the group's end, where it overrides all that came before.
    """

    def __init__(self, file: NamelistFile, group: GroupText, speller: Speller, line_end: str):
        self._file, self._text, self._group = file, file.lines.text, group
        nearest = LINE_END.search(self._text, group.start, group.end)
        self._speller, self._line_end = speller, nearest[0] if nearest else line_end
        self._edits: list[TextEdit] = []
        self._added: list[str] = []
        self._extended: set[str] = set()  # the members that have an added assignment
        self._touched: set[int] = set()  # the offsets of the assignments that have been edited
        self.members: dict[str, list[Assignment]] = {}
        for assignment in group.assignments:
            name = assignment[0]
            if not name.isidentifier():
                name = name.partition("(")[0].partition("%")[0]
            self.members.setdefault(name, []).append(assignment)
        self._parsed: dict[str, list[_Parsed]] = {}
        self._by_element: dict[str, dict[DesignatorPart, list[_Parsed]]] = {}
        self._low: dict[str, bool] = {}
        self._components: dict[str, set[str]] = {}

    def apply(self, change: MemberChange) -> None:
        name = change.parts[0].name
        size = places.size_of(change.parts) if change.parts[-1].subscripts else None
        if size and 1 < size < len(change.values):
            raise NagValueError(
                f"{quoted(change.designator)} has {size} elements, not {len(change.values)}."
            )
        if change.counts_from_one and self._has_low_index(name):
            raise NagValueError(
                f"In the file, {quoted(name)} has an index below 1, so a list does not show which "
                "element is which. Name each one, as in t(0)%w."
            )
        if name in self._extended or not self._change_in_place(change):
            self._extended.add(name)
            if not change.designator.endswith(")"):
                gone = _covered_by(change, self._candidates(change))
                change = change._replace(designator=change.designator + _section(change, gone))
                for old, _ in gone:
                    if old[2] not in self._touched:
                        self._touched.add(old[2])
                        self._remove(old)
            self._added.append(self._speller.assignment(change))

    def edits(self) -> list[TextEdit]:
        return [*self._edits, self._addition()] if self._added else self._edits

    def component_names(self, member: str) -> set[str]:
        """Such as "t%w", for those of a member that the group sets."""
        if member not in self._components:
            each = {tuple(part.name for part in parts) for _, parts in self._assignments_to(member)}
            paths = {"%".join(names[: k + 1]) for names in each for k in range(len(names))}
            self._components[member] = paths
        return self._components[member]

    def _has_low_index(self, member: str) -> bool:
        if member not in self._low:
            subscripts = (
                s for _, parts in self._assignments_to(member) for p in parts for s in p.subscripts
            )
            self._low[member] = any(s.first is not None and s.first < 1 for s in subscripts)
        return self._low[member]

    def _change_in_place(self, change: MemberChange) -> bool:
        count = len(change.values)
        rivals = [
            (old, parts)
            for old, parts in self._candidates(change)
            if not _are_apart(parts, old, change.parts, count)
        ]
        if not rivals or any(old[2] in self._touched for old, _ in rivals):
            return False
        last, designator = rivals[-1][0], change.designator
        if designator.endswith(")"):
            if last[0] != designator or places.count_of(last[1]) > count:
                return False
            gone = []
        else:
            gone = _covered_by(change, rivals)
            if not gone or gone[-1][0] is not last:
                return False
            designator += _section(change, gone)
        self._touched.update(old[2] for old, _ in [*gone, rivals[-1]])
        for old, _ in gone[:-1]:
            if (
                old[0] == designator
                and places.count_of(old[1]) <= count
                and None not in change.values
            ):
                continue  # the last assignment overrides all of it
            self._remove(old)
        self._replace(last, designator, change)
        return True

    def _candidates(self, change: MemberChange) -> list[_Parsed]:
        """Where a member is set element by element, only one element's assignments can matter."""
        name = change.parts[0].name
        if name not in self._by_element:
            self._by_element[name], each = {}, self._assignments_to(name)
            if all(_is_one_element(parts, len(old[1]) + old[3]) for old, parts in each):
                for parsed in each:
                    self._by_element[name].setdefault(parsed[1][0], []).append(parsed)
        if self._by_element[name] and _is_one_element(change.parts, len(change.values)):
            return self._by_element[name].get(change.parts[0], [])
        return self._assignments_to(name)

    def _assignments_to(self, name: str) -> list[_Parsed]:
        if name not in self._parsed:
            self._parsed[name] = []
            for old in self.members.get(name, ()):
                try:
                    self._parsed[name].append((old, places.parts_of(old[0])))
                except Unreadable as complaint:
                    raise self._file.fault(complaint, self._group, old[0], old[2]) from None
        return self._parsed[name]

    def _replace(self, old: Assignment, designator: str, change: MemberChange) -> None:
        name, sign, *spans = self._file.scanner.spans(old)
        if designator != old[0]:
            self._edits.append(TextEdit(*name, designator))
        text = self._text
        quote = next((text[stop - 1] for _, stop in spans if text[stop - 1] in "'\""), "'")
        if len(spans) == len(change.values) and not old[3] and None not in old[1]:
            for span, was, value in zip(spans, old[1], change.values, strict=True):
                if not (type(was) is type(value) and repr(was) == repr(value)):
                    self._edits.append(TextEdit(*span, self._speller.value(value, quote)))
        elif not spans:
            self._edits.append(TextEdit(sign[1], sign[1], f" {self._speller.values(change)} "))
        else:
            new = self._speller.values(change, quote) + self._comments_among(spans)
            self._edits.append(TextEdit(spans[0][0], spans[-1][1], new))

    def _remove(self, old: Assignment) -> None:
        spans = self._file.scanner.spans(old)
        start, stop, text = spans[0][0], spans[-1][1], self._text
        comments = self._comments_among(spans)
        after = _COMMA.match(text, stop)  # which would otherwise become a null value
        if after and after[1]:
            self._edits.append(TextEdit(*after.span(2), ""))
        elif after:
            stop = after.end()
        margin = self._margin_before(start)
        if margin is not None and not comments and (end := LINE_END.match(text, stop)):
            start, stop = start - len(margin), end.end()
        self._edits.append(TextEdit(start, stop, comments))

    def _comments_among(self, spans: list[tuple[int, int]]) -> str:
        gaps = ((spans[k][1], spans[k + 1][0]) for k in range(len(spans) - 1))
        return "".join(comment for gap in gaps for comment in _COMMENT.findall(self._text, *gap))

    def _addition(self) -> TextEdit:
        end, assignments = self._group.end, self._group.assignments
        if (margin := self._margin_before(end)) is None:
            space = "" if self._text[end - 1] in " \t" else " "
            return TextEdit(end, end, space + "".join(f"{line} " for line in self._added))
        indent = self._margin_before(assignments[-1][2]) if assignments else None
        lines = (
            f"{' ' if indent is None else indent}{line}{self._line_end}" for line in self._added
        )
        return TextEdit(end - len(margin), end - len(margin), "".join(lines))

    def _margin_before(self, offset: int) -> str | None:
        """The blanks between the start of its line and the offset, if there is nothing else."""
        start = offset
        while start and self._text[start - 1] in " \t":
            start -= 1
        return self._text[start:offset] if self._text[start - 1 : start] in "\r\n" else None


def _is_one_element(parts: list[DesignatorPart], count: int) -> bool:
    """Whether an assignment of `count` values stays within one element of its member."""
    _, subscripts, substring = parts[0]
    is_single = bool(subscripts) and not substring and all(s.is_single for s in subscripts)
    return is_single and (count <= 1 or len(parts) > 1)


def _covered_by(change: MemberChange, assignments: list[_Parsed]) -> list[_Parsed]:
    """Those that set the member or component that the change names, or any part of it."""
    whole, size = change.designator, len(change.designator)
    return [
        (old, parts)
        for old, parts in assignments
        if old[0].startswith(whole) and old[0][size : size + 1] in "(%"
    ]


def _are_apart(
    old: list[DesignatorPart], assignment: Assignment, new: list[DesignatorPart], count: int
) -> bool:
    """Whether two assignments surely set different elements."""
    for depth, (one, other) in enumerate(zip(old, new, strict=False), 1):
        if one.name != other.name:
            return True
        runs_on = (depth == len(old) and (len(assignment[1]) > 1 or assignment[3])) or (
            depth == len(new) and count > 1
        )
        for first, second in zip(one.subscripts, other.subscripts, strict=False):
            may_run_on = runs_on and any(
                all(s.is_single for s in p.subscripts) for p in (one, other)
            )
            if first.is_single and second.is_single and first != second and not may_run_on:
                return True
    return False


def _section(change: MemberChange, gone: list[_Parsed]) -> str:
    """The subscripts that make a list start where `read_namelists` would start it."""
    depth = len(change.parts) - 1
    lists = [parts[depth].subscripts for _, parts in gone if parts[depth].subscripts]
    if not (change.is_array and change.values and lists) or any(len(s) > 1 for s in lists):
        return ""
    ends = [end for (subscript,) in lists for end in subscript[:2] if end is not None]
    first = min([1, *ends])
    if first == 1 and len(lists) < len(gone):
        return ""
    return f"({first}:{first + len(change.values) - 1})"
