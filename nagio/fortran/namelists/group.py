"""A namelist group, and the tree of variables in it."""

import dataclasses
import re
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from nagio.errors import NagShapeError, NagTypeError, NagValueError
from nagio.fortran.errors import quoted
from nagio.fortran.items.blocks import Block
from nagio.fortran.items.input_list import Target
from nagio.fortran.items.kinds import TYPE_NAMES, kind_of, type_of
from nagio.support import arguments

NAME = r"[A-Za-z][A-Za-z0-9_]*+"

_DEEPEST = 32


@dataclasses.dataclass(frozen=True, eq=False)
class Indexed:
    array: Any
    lower_bounds: tuple[int, ...]


def indexed_from(array: Any, *lower_bounds: int) -> Indexed:
    """A namelist's array whose subscripts do not start at 1: ``x(0:9)`` is ``indexed_from(x, 0)``.

    Raises
    ------
    NagShapeError
        Unless there is a lower bound for each dimension.
    """
    if not isinstance(array, np.ndarray | list):
        raise arguments.wrong_type("array", "an array or a list", array)
    if len(lower_bounds) != (rank := len(_shape(array))):
        raise NagShapeError(
            f"must be {rank} in number, one for each dimension.", argument="lower_bounds"
        )
    return Indexed(array, tuple(arguments.integer(bound, "lower_bounds") for bound in lower_bounds))


class Namelist:
    """``NAMELIST /group/ ...``, for ``read(unit, namelist)`` and ``write(unit, namelist)``.

    The members are attributes, in any case. Their first values give their types and shapes:

    - a scalar: int, float, complex, bool, str, one of NumPy's, or a `Character`;
    - an array or a list, which stays the caller's and is filled in place, or `indexed_from` one;
    - for a derived type, a dataclass, a SimpleNamespace, a dict or a structured array.
    """

    def __init__(self, group: str, /, **members: Any) -> None:
        if not isinstance(group, str):
            raise arguments.wrong_type("group", "a string", group)
        for name in (group, *members):
            if not re.fullmatch(NAME, name):
                raise NagValueError(f"{quoted(name)} is not a Fortran name.")
        if len({name.lower() for name in members}) < len(members):
            raise NagValueError("Two members have the same name, except for upper and lower case.")
        vars(self).update(_group=group, _members=members)
        for _ in root_of(self).targets():  # which checks every type
            pass

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return self._member(name).value

    def __setattr__(self, name: str, value: Any) -> None:
        member = self._member(name)
        old = member.value
        if isinstance(old, np.ndarray):
            old[...] = value
        elif isinstance(old, list):
            if len(values := list(value)) != len(old):
                raise NagShapeError(f"must have {len(old)} elements.", argument=name)
            old[:] = values
        elif member.components() is not None:
            member.container[member.key] = value
        else:
            kind, given = kind_of(old), type_of(value)
            if given is not kind.type and (given, kind.type) not in _WIDENINGS:
                raise arguments.wrong_type(name, TYPE_NAMES[kind.type], value)
            member.container[member.key] = kind.make(value)

    def __dir__(self) -> list[str]:
        return list(self._members)

    def __repr__(self) -> str:
        members = "".join(f", {name}={value!r}" for name, value in self._members.items())
        return f"Namelist({self._group!r}{members})"

    def _member(self, name: str) -> "Variable":
        if name in self._members:
            return Variable(self._members, name)
        members = members_of(self)
        if name.lower() not in members:
            raise AttributeError(f"The namelist {self._group} has no member {name!r}.")
        return members[name.lower()]


_WIDENINGS = ((int, float), (int, complex), (float, complex))


def name_of(namelist: Namelist) -> str:
    return str(namelist._group)


def members_of(namelist: Namelist) -> dict[str, "Variable"]:
    """By their names in lower case."""
    return root_of(namelist).components() or {}


def root_of(namelist: Namelist) -> "Variable":
    return Variable([namelist._members], 0)


class Variable(NamedTuple):
    """What is at ``container[key]``: a scalar, an array, or something of a derived type."""

    container: Any
    key: Any

    @property
    def value(self) -> Any:
        value = self.container[self.key]
        return value.array if isinstance(value, Indexed) else value

    @property
    def shape(self) -> tuple[int, ...]:
        return _shape(self.value)

    @property
    def lower_bounds(self) -> tuple[int, ...]:
        value = self.container[self.key]
        return value.lower_bounds if isinstance(value, Indexed) else (1,) * len(self.shape)

    def components(self) -> dict[str, "Variable"] | None:
        """By their names in lower case. None unless it is one thing of a derived type."""
        value = self.value
        if isinstance(value, np.ndarray | np.void):
            if value.shape or value.dtype.names is None:
                return None
            array = np.asarray(value)
            return {name.lower(): Variable([array[name]], 0) for name in value.dtype.names}
        if isinstance(value, SimpleNamespace):
            value = vars(value)
        if isinstance(value, dict):
            return {str(key).lower(): Variable(value, key) for key in value}
        if dataclasses.is_dataclass(value) and not isinstance(value, type):
            holder = _Attributes(value)
            return {f.name.lower(): Variable(holder, f.name) for f in dataclasses.fields(value)}
        return None

    def section(self, index: tuple[slice, ...]) -> list["Variable"]:
        """Variables that together make up ``value[index]``."""
        value = self.value
        if isinstance(value, list):
            return [Variable(value, key) for key in range(len(value))[index[0]]]
        return [Variable([value[index]], 0)]

    def elements(self) -> Iterator["Variable"]:
        """Each element of an array, by columns, or a scalar itself."""
        value = self.value
        if isinstance(value, list):
            yield from (Variable(value, key) for key in range(len(value)))
        elif self.shape:
            yield from (
                Variable([value[(*at[::-1], ...)]], 0) for at in np.ndindex(value.shape[::-1])
            )
        else:
            yield self

    def targets(self, depth: int = 0) -> Iterator[Target]:
        """Where its values go, in their order."""
        value = self.value
        if depth > _DEEPEST:
            raise NagValueError(f"A namelist's derived types are over {_DEEPEST} levels deep.")
        if isinstance(value, np.ndarray | np.void):
            yield Block([np.asarray(value)])
        elif isinstance(value, list) or (self.components() is not None):
            for part in self.elements() if self.shape else (self.components() or {}).values():
                if self.shape and part.shape:
                    raise NagTypeError("holds a list of arrays: use one array.", argument="members")
                yield from part.targets(depth + 1)
        elif isinstance(value, type):
            raise NagTypeError(
                "holds a type, but a member needs an initial value.", argument="members"
            )
        else:
            yield kind_of(value), self.container, self.key


class _Attributes:
    def __init__(self, instance: Any) -> None:
        self._instance = instance

    def __getitem__(self, name: str) -> Any:
        return getattr(self._instance, name)

    def __setitem__(self, name: str, value: Any) -> None:
        setattr(self._instance, name, value)


def _shape(value: Any) -> tuple[int, ...]:
    return (len(value),) if isinstance(value, list) else getattr(value, "shape", ())
