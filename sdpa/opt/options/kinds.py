"""The three kinds of option. Each reads a value, checks it, and says what it allows."""

import math
import re
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from nagio.errors import NagValueError
from sdpa.assembly import LARGEST_INTEGER
from sdpa.opt.support import keywords

Value: TypeAlias = int | float | str

_INTEGER = re.compile(r"[+-]?[0-9]+")
_REAL = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([ed][+-]?[0-9]+)?")


@dataclass(frozen=True)
class Integer:
    default: int
    least: int = -LARGEST_INTEGER
    most: int = LARGEST_INTEGER

    def parse(self, text: str, name: str) -> int:
        if not _INTEGER.fullmatch(text):
            raise _not_a_number(text, name, "a valid integer")
        if not self.least <= int(text) <= self.most:
            raise _out_of_range(text, name, self.allowed, errno=15)
        return int(text)

    @property
    def allowed(self) -> str:
        if self.least == -LARGEST_INTEGER:
            return "an integer"
        if self.most == LARGEST_INTEGER:
            return f"an integer >= {self.least}"
        return f"an integer from {self.least} to {self.most}"


@dataclass(frozen=True)
class Real:
    default: float
    above: float | None = None
    least: float | None = None
    below: float | None = None
    most: float | None = None

    def parse(self, text: str, name: str) -> float:
        if not _REAL.fullmatch(text.lower()):
            raise _not_a_number(text, name, "a valid real number")
        value = float(text.lower().replace("d", "e"))
        if not (math.isfinite(value) and self._allows(value)):
            raise _out_of_range(text, name, self.allowed, errno=16)
        return value

    @property
    def allowed(self) -> str:
        limits = {">": self.above, ">=": self.least, "<": self.below, "<=": self.most}
        parts = [f"{sign} {limit:.6g}" for sign, limit in limits.items() if limit is not None]
        return f"a real number {' and '.join(parts)}"

    def _allows(self, value: float) -> bool:
        return (
            (self.above is None or value > self.above)
            and (self.least is None or value >= self.least)
            and (self.below is None or value < self.below)
            and (self.most is None or value <= self.most)
        )


class Word:
    """One of a few words. The first is the default, and `aliases` are other names for some."""

    def __init__(self, *words: str, **aliases: str) -> None:
        self.aliases = aliases
        self.words = words
        self.default = words[0]

    def parse(self, text: str, name: str) -> str:
        alias = self.aliases.get(text.upper())
        return alias or keywords.lookup(text, self.words, f"{name} value", errno=17)

    @property
    def allowed(self) -> str:
        others = {word: f" ({alias})" for alias, word in self.aliases.items()}
        return ", ".join(word + others.get(word, "") for word in self.words)


def spelled(value: Value) -> str:
    """A value as a listing shows it, with as many digits as it takes to read it back exactly."""
    if isinstance(value, float):
        return np.format_float_scientific(value, min_digits=5, exp_digits=2).upper()
    return str(value)


def _not_a_number(text: str, name: str, wanted: str) -> NagValueError:
    return NagValueError(f"The {name} value {keywords.quoted(text)} is not {wanted}.", errno=13)


def _out_of_range(text: str, name: str, allowed: str, errno: int) -> NagValueError:
    return NagValueError(
        f"The {name} value {keywords.quoted(text)} is out of range.\n"
        f"Constraint: {name} is {allowed}.",
        errno=errno,
    )
