"""`info` for a file of namelists."""

from collections.abc import Iterator
from typing import Any

from nagio.fortran.items.kinds import TYPE_NAMES
from nagio.fortran.undeclared.namelists.reading import NamelistFile
from nagio.fortran.undeclared.text import reading
from nagio.support.text import printable
from sdpa.cli.support import console
from sdpa.cli.support.loading import ProblemFile, printing_warnings

_LONGEST_VALUE, _MOST_GROUPS, _MOST_MEMBERS = 48, 50, 200


def facts(file: ProblemFile) -> dict[str, Any]:
    with printing_warnings(file.name), reading(file.from_start(), file.reporter.manager) as unit:
        text = NamelistFile(unit)
        groups = text.values()
    for warning in text.warnings.values():
        console.warn(file.name, warning)
    source = "sys.stdin.buffer" if file.name == "-" else ascii(file.name)
    python = ["import sys"] * (file.name == "-")
    python += ["from nagio.fortran import read_namelists", "", f"groups = read_namelists({source})"]
    return {
        "format": "namelist",
        "groups": [
            {"name": name, "count": len(groups.all(name)), "members": list(_members(members))}
            for name, members in groups.items()
        ],
        "warnings": [{"message": warning.detail} for warning in text.warnings.values()],
        "python": "\n".join(python) + "\n",
    }


def lines(facts: dict[str, Any]) -> Iterator[str]:
    yield "Each type is a guess, from how the values are written."
    for group in facts["groups"][:_MOST_GROUPS]:
        members = group["members"][:_MOST_MEMBERS]
        yield f"&{group['name']}" + (f", the first of {group['count']}" * (group["count"] > 1))
        widths = [max((len(m[key]) for m in members), default=0) for key in ("name", "guess")]
        for member in members:
            name, guess = member["name"].ljust(widths[0]), member["guess"].ljust(widths[1])
            yield f"  {name}  {guess}  {member['value']}"
        if more := len(group["members"]) - len(members):
            yield f"  and {console.counted(more, 'more member')}"
    if len(facts["groups"]) > _MOST_GROUPS:
        yield f"and {console.counted(len(facts['groups']) - _MOST_GROUPS, 'more group')}"


def _members(members: dict[str, Any], prefix: str = "") -> Iterator[dict[str, str]]:
    for name, value in members.items():
        if isinstance(value, dict):
            yield from _members(value, f"{prefix}{name}%")
            continue
        level, shape = [value], list[int]()
        while rows := [row for row in level if isinstance(row, list)]:
            shape.insert(0, max(map(len, rows)))
            level = [element for row in rows for element in row]
        types = set(map(type, level)) - {type(None)}
        shown = printable(repr(level[:_LONGEST_VALUE])[1:-1])
        yield {
            "name": prefix + name + (f"({', '.join(map(str, shape))})" if shape else ""),
            "guess": _type_name(types),
            "value": shown if len(shown) <= _LONGEST_VALUE else f"{shown[:_LONGEST_VALUE]}...",
        }


def _type_name(types: set[type]) -> str:
    if len(types) > 1:
        return "real" if types == {int, float} else "derived type"
    return TYPE_NAMES.get(types.pop(), "derived type") if types else "unset"
