"""Checks on scalar arguments."""

import operator
from collections.abc import Collection
from typing import Any

from nagio.errors import NagTypeError, NagValueError


def wrong_type(name: str, wanted: str, value: object) -> NagTypeError:
    """The error for an argument that is not of the `wanted` kind."""
    return NagTypeError(f"must be {wanted}, not {type(value).__name__}.", argument=name)


def integer(value: Any, name: str) -> int:
    """`value` as an int. NumPy's integers count; floats and strings do not."""
    try:
        return operator.index(value)
    except TypeError:
        raise wrong_type(name, "an integer", value) from None


def choice(value: object, name: str, allowed: Collection[str]) -> str:
    """`value`, which must be one of the `allowed` words."""
    if not isinstance(value, str):
        raise wrong_type(name, "a string", value)
    if value not in allowed:
        raise NagValueError(f"{name} is {value!r}; use one of {', '.join(map(repr, allowed))}.")
    return value
