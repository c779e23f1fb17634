"""From what stands before an equals sign, such as ``t(2)%name(1:3)``, to where its values go."""

import difflib
import re
from collections.abc import Iterator
from typing import Any

from nagio.fortran.editing import constants
from nagio.fortran.errors import Unreadable, quoted
from nagio.fortran.items.blocks import Block
from nagio.fortran.items.input_list import Slot, Target
from nagio.fortran.items.kinds import kind_of
from nagio.fortran.items.variables import Character
from nagio.fortran.namelists.group import NAME, Variable

_PART = rf"{NAME}(?:[ \t]*+\([^()=]*+\)){{0,2}}"
DESIGNATOR = re.compile(rf"{_PART}(?:[ \t]*+%[ \t]*+{_PART})*+")

_SUBSCRIPTS = re.compile(r"\(([^()]*)\)")
_ANY_INDEX = range(-(2**62), 2**62)


def targets_of(designator: str, members: dict[str, Variable]) -> Iterator[Target]:
    """Raises Unreadable at once for a name that is unknown or a subscript out of bounds."""
    variables, parts = list[Variable](), designator.split("%")
    owner, lists = "The group", list[str]()
    for number, part in enumerate(parts, 1):
        if lists:
            raise Unreadable(f"{owner} is not an array")
        name, lists = part.partition("(")[0].strip(), _SUBSCRIPTS.findall(part)
        each = (element.components() for variable in variables for element in variable.elements())
        variables = [
            _component(found, name, owner) for found in (each if number > 1 else [members])
        ]
        owner = quoted(name)
        if lists and variables and variables[0].shape:
            subscripts = lists.pop(0)
            runs_on = number == len(parts) and not lists and len(variables) == 1
            index = _index(subscripts, variables[0], owner, runs_on)
            variables = [piece for variable in variables for piece in variable.section(index)]
    targets = (target for variable in variables for target in variable.targets())
    if len(lists) > 1:
        raise Unreadable(f"{owner} is not an array")
    return iter(list(_substrings(targets, lists[0], owner))) if lists else targets


def _component(components: dict[str, Variable] | None, name: str, owner: str) -> Variable:
    if components is None:
        raise Unreadable(f"{owner} is not of a derived type, so it has no {quoted(name)}")
    if name.lower() not in components:
        close = difflib.get_close_matches(name.lower()[:64], components, 1)
        hint = f"; did you mean {quoted(close[0])}" if close else ""
        raise Unreadable(f"{owner} has no member {quoted(name)}{hint}")
    return components[name.lower()]


def _index(text: str, array: Variable, name: str, runs_on: bool) -> tuple[slice, ...]:
    """As in gfortran, the values of a single element may run on into those after it."""
    subscripts = text.split(",")
    if len(subscripts) != len(array.shape):
        raise Unreadable(f"{name} takes {len(array.shape)} subscripts, not {len(subscripts)}")
    runs_on = runs_on and ":" not in text
    return tuple(
        _slice(f"{subscript}:" if runs_on and subscript.strip() else subscript, lower, size, name)
        for subscript, lower, size in zip(subscripts, array.lower_bounds, array.shape, strict=True)
    )


def _slice(text: str, lower: int, size: int, name: str) -> slice:
    fields = [field.strip() for field in text.split(":")]
    if len(fields) > 3 or fields == [""]:
        raise Unreadable(f"{quoted(text)} is not a valid subscript of {name}")
    numbers = [constants.integer(field, _ANY_INDEX) if field else None for field in fields]
    first, last, step = (*numbers, None)[:3] if len(numbers) > 1 else (*numbers, *numbers, 1)
    bounds = range(lower, lower + size)
    if step == 0:
        raise Unreadable(f"A section of {name} has a stride of 0")
    first, last = lower if first is None else first, bounds.stop - 1 if last is None else last
    wanted = range(first, last + (1 if (step or 1) > 0 else -1), step or 1)
    for subscript in (first, wanted[-1] if wanted else last):
        if subscript not in bounds:
            span = f"{lower} to {bounds.stop - 1}"
            raise Unreadable(f"The subscript {subscript} of {name} is out of bounds: use {span}")
    if not wanted:
        raise Unreadable(f"The section {quoted(text)} of {name} is empty")
    stop = wanted[-1] - lower + (1 if wanted.step > 0 else -1)
    return slice(first - lower, None if stop < 0 else stop, wanted.step)


def _substrings(targets: Iterator[Target], text: str, name: str) -> Iterator[Slot]:
    for target in targets:
        slots = target.places() if isinstance(target, Block) else [target]
        for kind, container, key in slots:
            if kind.type is not str or text.count(":") > 1:
                raise Unreadable(f"{name} is neither an array nor a string, or has a stride")
            length = len(container[key]) if kind.length is None else kind.length
            span = _slice(text, 1, length, name)
            substring = _Substring((kind, container, key), length)
            yield kind_of(Character(span.stop - span.start)), substring, span.start


class _Substring:
    """A container whose keys are the places in a string at which text can be put."""

    def __init__(self, slot: Slot, length: int) -> None:
        self._slot, self._length = slot, length

    def __setitem__(self, start: int, text: str) -> None:
        kind, container, key = self._slot
        old: Any = container[key]
        old = old.decode(errors="surrogateescape") if isinstance(old, bytes) else old
        old = old.ljust(self._length)
        container[key] = kind.make(old[:start] + text + old[start + len(text) :])
