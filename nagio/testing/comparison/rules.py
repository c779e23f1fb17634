"""The options of a comparison, and the checks on them."""

import importlib
import math
import numbers
import re
from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase
from typing import Any, NamedTuple, TypeAlias

from nagio.errors import NagValueError
from nagio.support import arguments
from nagio.support.text import printable

Patterns: TypeAlias = str | re.Pattern[str] | Iterable[str | re.Pattern[str]]


class Tolerance(NamedTuple):
    relative: float = 0.0
    absolute: float = 0.0
    slack: int = 1
    """How many units of the last digit two reals in a text may differ by."""


class Rules(NamedTuple):
    """`types` pairs patterns for the names of files with `RecordTypes`, None or `str`."""

    tolerance: Tolerance = Tolerance()
    ignore: tuple[re.Pattern[str], ...] = ()
    by_values: bool = False
    types: tuple[tuple[str, Any], ...] = ()
    exclude: tuple[str, ...] = ()
    names: tuple[str, str] = ("actual", "expected")

    def types_for(self, file: str) -> Any:
        return next((types for pattern, types in self.types if matches(file, pattern)), None)


def matches(file: str, pattern: str) -> bool:
    """Whether the pattern, with a shell's wildcards, fits the path or one of its parts."""
    parts = file.split("/")
    folders = ("/".join(parts[:count]) for count in range(2, len(parts) + 1))
    return any(name == pattern or fnmatchcase(name, pattern) for name in (*parts, *folders))


def checked(
    rtol: object, atol: object, slack: Any, ignore: object, by: Any, dtype: object, exclude: object
) -> Rules:
    if (slack := arguments.integer(slack, "slack")) < 0:
        raise NagValueError(f"slack is {slack}; it must be at least 0.")
    return Rules(
        Tolerance(_bound(rtol, "rtol"), _bound(atol, "atol"), slack),
        tuple(map(_expression, _several(ignore, "ignore"))),
        arguments.choice(by, "by", ("lines", "values")) == "values",
        _types(dtype),
        tuple(_name_pattern(pattern, "exclude") for pattern in _several(exclude, "exclude")),
    )


def _bound(value: object, name: str) -> float:
    if not isinstance(value, numbers.Real):
        raise arguments.wrong_type(name, "a real number", value)
    if not 0 <= float(value) < math.inf:
        raise NagValueError(f"{name} is {value}; it must be finite, and at least 0.")
    return float(value)


def _several(patterns: object, name: str) -> Iterable[object]:
    if isinstance(patterns, str | bytes | re.Pattern):
        return [patterns]
    if not isinstance(patterns, Iterable):
        raise arguments.wrong_type(name, "a pattern or a list of them", patterns)
    return patterns


def _expression(pattern: Any) -> re.Pattern[str]:
    if not isinstance(getattr(pattern, "pattern", pattern), str):
        raise arguments.wrong_type("ignore", "made of regular expressions, as strings", pattern)
    try:
        return re.compile(pattern)
    except (re.error, OverflowError, RecursionError) as error:
        raise NagValueError(
            f"ignore has '{printable(pattern)}', which is not a regular expression: {error}."
        ) from None


def _name_pattern(pattern: object, name: str) -> str:
    if not isinstance(pattern, str):
        raise arguments.wrong_type(name, "made of patterns for the names of files", pattern)
    return pattern.rstrip("/")


def _types(dtype: object) -> tuple[tuple[str, Any], ...]:
    if dtype is None:
        return ()
    types = importlib.import_module("nagio.testing.comparison.binary.types")  # it loads NumPy
    by_name = dtype if isinstance(dtype, Mapping) else {"*": dtype}
    return tuple(
        (
            _name_pattern(pattern, "dtype"),
            given if given is None or given is str else types.RecordTypes(given),
        )
        for pattern, given in by_name.items()
    )
