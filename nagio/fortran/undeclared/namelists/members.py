"""Builds a group's dict from its assignments: lists for arrays, and dicts for derived types."""

import math
import re
from collections.abc import Callable
from typing import Any

from nagio.fortran.errors import Unreadable, quoted
from nagio.fortran.undeclared.namelists import places
from nagio.fortran.undeclared.namelists.places import DesignatorPart, Subscript
from nagio.fortran.undeclared.namelists.scanning import Assignment

MOST_IMPLIED = 5_000_000
"""The elements that a file's repeat counts and subscripts may add to those that it spells out."""

_NEEDS_DECLARATION = "which cannot be placed without the declaration: use read with a Namelist"
_WHOLE = Subscript()
_ELEMENT = re.compile(r"(\w+)\(([1-9][0-9]{0,17})\)(?:%(\w+))?")


class MemberBuilder:
    """Serves all the groups of one file, which share its limit.

    Attributes
    ----------
    assignment : Assignment
        The one in hand, to which any Unreadable or guess refers.
    """

    assignment: Assignment

    def __init__(self, text_size: int, note_guess: Callable[[str], None]) -> None:
        self._room, self._note_guess = MOST_IMPLIED + 2 * text_size, note_guess
        # The lowest index in each dimension of each array, by its names and those before it.
        self._lowest: dict[str, list[int]] = {}
        # The indices into which the latest values along each line of an array have run on.
        self._run_on: dict[tuple[object, ...], range] = {}

    def members(self, assignments: list[Assignment]) -> dict[str, Any]:
        members = {
            name: values[0] if len(values) == 1 else values or None
            for name, values, _, has_repeats in assignments
            if not has_repeats and name.isidentifier()
        }
        return members if len(members) == len(assignments) else self._in_turn(assignments)

    def _in_turn(self, assignments: list[Assignment]) -> dict[str, Any]:
        members: dict[str, Any] = {}
        self._lowest, self._run_on = {}, {}
        parsed = [self._parsed(assignment) for assignment in assignments]
        for self.assignment, parts in zip(assignments, parsed, strict=True):
            designator, values, _, has_repeats = self.assignment
            values = self._expanded(values) if has_repeats else values
            if isinstance(parts, re.Match) and self._put_element(members, parts, values):
                continue
            if parts is None and designator not in members and designator not in self._lowest:
                members[designator] = _one_or_all(values)
            else:
                parts = parts if isinstance(parts, list) else places.parts_of(designator)
                self._assign(members, parts, values)
        return members

    def _parsed(self, assignment: Assignment) -> list[DesignatorPart] | re.Match[str] | None:
        """None for a bare name, and a match for the usual kind of element. Notes the bounds."""
        self.assignment, designator = assignment, assignment[0]
        if designator.isidentifier():
            return None
        element = _ELEMENT.fullmatch(designator)
        if element and len(self._lowest.setdefault(element[1], [1])) == 1:
            return element
        return self._surveyed(designator)

    def _put_element(
        self, members: dict[str, Any], element: re.Match[str], values: list[Any]
    ) -> bool:
        """The short way for one value of ``x(3)`` or ``t(3)%w``. Returns whether it was taken."""
        name, index, component = element.groups()
        if len(values) != 1 or (component and f"{name}%{component}" in self._lowest):
            return False
        keys = [name, int(index) - self._lowest[name][0], component]
        self._put(members, keys if component else keys[:2], values[0], None)
        return True

    def _surveyed(self, designator: str) -> list[DesignatorPart]:
        parts, path = places.parts_of(designator), ""
        for name, subscripts, _ in parts:
            path = f"{path}%{name}" if path else name
            if not subscripts:
                continue
            lowest = self._lowest.setdefault(path, [1] * len(subscripts))
            if len(lowest) != len(subscripts):
                raise Unreadable(
                    f"{quoted(name)} has {len(subscripts)} subscripts, but had {len(lowest)} before"
                )
            for axis, (first, last, _, _) in enumerate(subscripts):
                lowest[axis] = min(end for end in (lowest[axis], first, last) if end is not None)
        return parts

    def _assign(
        self, members: dict[str, Any], parts: list[DesignatorPart], values: list[Any]
    ) -> None:
        # The way to an element: a component's name, or the number of one of the `axes`.
        route: list[str | int] = []
        axes: list[Subscript] = []
        lowest: list[int] = []
        path = ""
        for name, subscripts, _ in parts:
            path = f"{path}%{name}" if path else name
            lowest += self._lowest.get(path, ())
            known = len(axes)
            axes += subscripts or [_WHOLE] * (len(lowest) - known)
            route += [name, *range(len(axes) - 1, known - 1, -1)]
        is_one = all(axis.is_single for axis in axes)
        if parts[-1].substring and len(values) != 1:
            raise Unreadable(f"A substring has {len(values)} values, {_NEEDS_DECLARATION}")
        if is_one and (len(values) <= 1 or not parts[-1].subscripts or _are_mixed(values)):
            ranges, values = [axis.indices(1, 1) for axis in axes], [_one_or_all(values)]
        else:
            if is_one:  # as in gfortran, the values run on into the elements after this one
                first = len(axes) - len(parts[-1].subscripts)
                self._check_overlap(path, axes, first, len(values))
                axes[first] = Subscript(axes[first].first)
            ranges = self._ranges(axes, lowest, values or [None], bool(parts[-1].subscripts))
        for indices, value in zip(places.by_columns(ranges), values or [None], strict=False):
            keys = [
                step if isinstance(step, str) else indices[step] - lowest[step] for step in route
            ]
            self._put(members, keys, value, parts[-1].substring)

    def _check_overlap(self, path: str, axes: list[Subscript], running: int, count: int) -> None:
        """In ``t(1) = 1, 2, t(2) = 3, 4``, the values are more likely to be components."""
        start, line = axes[running].first or 0, (path, *axes[:running], *axes[running + 1 :])
        if start in self._run_on.get(line, ()):
            self._note_guess("overwrites the values of the element before it, as in a plain array")
        self._run_on[line] = range(start + 1, start + count)

    def _ranges(
        self, axes: list[Subscript], lowest: list[int], values: list[Any], is_subscripted: bool
    ) -> list[range]:
        count = len(values)
        ranges = [axis.indices(low, count) for axis, low in zip(axes, lowest, strict=True)]
        if (size := math.prod(map(len, ranges))) < count and any(
            v is not None for v in values[size:]
        ):
            raise Unreadable(f"There are {count} values for {size} elements, {_NEEDS_DECLARATION}")
        sections = [axis for axis in axes if not axis.is_single]
        if count > 1 and any(axis.last is None for axis in sections[:-1]):
            self._note_guess("has no known shape, so its values are put along its first dimension")
        elif is_subscripted and len(axes) == count == 1 < size and isinstance(values[0], str):
            self._note_guess("is taken for a section of an array, though it may be a substring")
        return ranges

    def _put(self, holder: Any, keys: list[Any], value: Any, substring: Subscript | None) -> None:
        for number, key in enumerate(keys, 1):
            if type(key) is str:
                old = holder.setdefault(key, None)
            else:
                if key >= len(holder):
                    self._spend(key + 1 - len(holder))
                    holder.extend([None] * (key + 1 - len(holder)))
                old = holder[key]
            if number == len(keys):
                holder[key] = (
                    self._substring(old, value, substring) if substring else _over(old, value)
                )
                return
            wanted = dict if type(keys[number]) is str else list
            if old is None:
                self._spend(8)  # about what a container takes, in elements
                old = holder[key] = wanted()
            elif type(old) is not wanted:
                raise _conflict()
            holder = old

    def _substring(self, old: Any, text: Any, span: Subscript) -> str:
        first = 1 if span.first is None else span.first
        if not (isinstance(old, str | None) and isinstance(text, str)) or first < 1:
            raise Unreadable("Only a string has a substring, and its characters count from 1")
        last = first + len(text) - 1 if span.last is None else span.last
        self._spend((last + len(old or "")) // 8)
        old, length = (old or "").ljust(last), last - first + 1
        return str(old[: first - 1] + text[:length].ljust(length) + old[last:])

    def _expanded(self, values: list[Any]) -> list[Any]:
        self._spend(places.count_of(values))
        expanded: list[Any] = []
        for value in values:
            expanded += [value[1]] * value[0] if type(value) is tuple else (value,)
        return expanded

    def _spend(self, elements: int) -> None:
        self._room -= elements
        if self._room < 0:
            raise Unreadable(
                f"Subscripts and repeat counts add more than the limit of {MOST_IMPLIED} elements "
                "to those that the file spells out. To read it, declare the group as a Namelist"
            )


def _one_or_all(values: list[Any]) -> Any:
    return values[0] if len(values) == 1 else values or None


def _are_mixed(values: list[Any]) -> bool:
    """Then they are the components of a derived type, since no array could hold them all."""
    kinds = {float if type(value) is int else type(value) for value in values if value is not None}
    return len(kinds) > 1


def _over(old: Any, new: Any) -> Any:
    """A later assignment leaves the elements for which it has no value as they were."""
    if old is None or new is None:
        return old if new is None else new
    if isinstance(old, dict):
        raise _conflict()
    if not (isinstance(old, list) or isinstance(new, list)):
        return new
    merged = old if isinstance(old, list) else [old]
    for place, value in enumerate(new if isinstance(new, list) else [new]):
        if place == len(merged):
            merged.append(value)
        elif value is not None:
            merged[place] = value
    return merged


def _conflict() -> Unreadable:
    return Unreadable(f"Some of its components are given by their order, {_NEEDS_DECLARATION}")
