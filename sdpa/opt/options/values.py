"""The values of a handle's options, and the strings that set them."""

import functools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from nagio.errors import NagValueError
from sdpa.opt.options.kinds import Value, spelled
from sdpa.opt.options.table import LP_AND_SOCP, OPTIONS, OPTIONS_OF
from sdpa.opt.support import keywords
from sdpa.opt.support.solver_names import Solver

_RESETS = ("default", "defaults")


class Setting(NamedTuple):
    """What one option string asks for."""

    name: str | None
    """None for all options."""
    value: Value | None
    """None for the default."""

    def __str__(self) -> str:
        if self.name is None:
            return "Defaults"
        return f"{self.name} = {'Default' if self.value is None else spelled(self.value)}"


@dataclass(frozen=True)
class Options:
    """The values that differ from the table's. The solver's choices come before the user's."""

    user: Mapping[str, Value] = field(default_factory=dict)
    solver: Mapping[str, Value] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Value:
        return self.solver.get(name, self.user.get(name, OPTIONS[name].kind.default))

    def integer(self, name: str) -> int:
        return int(self[name])

    def real(self, name: str) -> float:
        return float(self[name])

    def print_file(self, advisory_unit: int) -> int:
        """The one option whose default depends on the call's manager."""
        return int(self.user.get("Print File", max(advisory_unit, -1)))

    def value(self, name: str, advisory_unit: int) -> Value:
        """The value of any option, as users are told it."""
        return self.print_file(advisory_unit) if name == "Print File" else self[name]

    def after(self, setting: Setting) -> Self:
        """These options, with one setting applied."""
        name, value = setting
        if name is None:
            return type(self)()
        user = _without(self.user, name) if value is None else {**self.user, name: value}
        return type(self)(user, _without(self.solver, name))

    def with_choices(self, choices: Mapping[str, Value]) -> Self:
        """These options, with new choices of the solver's in place of the old."""
        return type(self)(self.user, choices)

    def listing(self, advisory_unit: int, solver: Solver | None = Solver.pennon) -> Iterator[str]:
        """The listing of one solver's options, or with None, of all. It is also an option file."""
        yield "Begin of Options"
        shared = [name for name in LP_AND_SOCP if name in self.user]
        for name in dict.fromkeys([*OPTIONS_OF[solver], *shared] if solver else OPTIONS):
            origin = "S" if name in self.solver else "U" if name in self.user else "d"
            yield f"  {name} = {spelled(self.value(name, advisory_unit))} * {origin}"
        yield "End of Options"


@functools.lru_cache(maxsize=256)  # a loop of small solves sets the same options each time
def parse(text: str) -> Setting:
    """The meaning of ``Name = value``, ``Name = Default`` or ``Defaults``."""
    text = without_comment(text)
    given_name, equals, value = text.partition("=")
    if keywords.squeezed(given_name) in _RESETS:
        return Setting(None, None)
    if not equals:
        raise NagValueError(
            f"There is no '=' in the option {keywords.quoted(text)}.\n"
            "Write 'Name = value', or 'Defaults' to reset all options.",
            errno=12,
        )
    name = full_name(given_name)
    if keywords.squeezed(value) in _RESETS:
        return Setting(name, None)
    return Setting(name, OPTIONS[name].kind.parse(value.strip(), name))


def full_name(text: str) -> str:
    """The option that `text` names. A short form that fits one of Pennon's means that one."""
    pennons = keywords.matches(text, OPTIONS_OF[Solver.pennon])
    return pennons[0] if len(pennons) == 1 else keywords.lookup(text, OPTIONS, "option", errno=11)


def without_comment(text: str) -> str:
    return text.partition("*")[0].strip()


def _without(values: Mapping[str, Value], name: str) -> dict[str, Value]:
    return {key: value for key, value in values.items() if key != name}
