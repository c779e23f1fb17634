"""docs/routines.md lists every routine, with its true names and its true call."""

import inspect
import re
import typing
from pathlib import Path

import pytest

import nagio.fortran
import sdpa.fortran
from nagio.fortran.nag import catalogue
from nagio.fortran.nag.catalogue import lapack, plain
from sdpa import opt
from tests.data import REPOSITORY

PAGE = (REPOSITORY / "docs" / "routines.md").read_text(encoding="utf-8")
TABLE = PAGE.partition("| Call |\n")[2].partition("\n\n")[0].splitlines()[1:]
ROWS = [[cell.strip(" `") for cell in line.split("|")[1:-1]] for line in TABLE]
ROUTINES = {
    name: getattr(module, name)
    for module in (sdpa.fortran, nagio.fortran)
    for name in module.__all__
    if name.startswith(("e04", "x04", "nagf_"))
}


def test_every_name_is_there_once():
    assert sorted(name for row in ROWS for name in row[:2] if name) == sorted(ROUTINES)
    functions = [name for name in opt.__all__ if inspect.isfunction(getattr(opt, name))]
    assert sorted(row[2] for row in ROWS if row[2]) == sorted(functions)


@pytest.mark.parametrize(("short", "long", "python", "call"), ROWS, ids=[row[0] for row in ROWS])
def test_a_row(short, long, python, call):
    routine = ROUTINES[short]
    assert ROUTINES[long or short] is routine
    if python:
        assert (long, f"`{python}`" in routine.__doc__) == (f"nagf_opt_{python}", True)
    outputs, name, arguments = re.fullmatch(r"(?:(.*) = )?(\w+)\((.*)\)", call).groups("")
    signature = inspect.signature(routine)
    assert [name, *arguments.split(", "), "io_manager"] == [short, *signature.parameters]
    returned = signature.return_annotation
    assert len(outputs.split()) == (len(typing.get_args(returned)) or int(returned is not None))
    assert outputs.endswith("ifail") == ("ifail" in signature.parameters)


@pytest.mark.parametrize(("short", "long", "python", "call"), ROWS, ids=[row[0] for row in ROWS])
def test_a_row_follows_from_the_table_of_fortran_arguments(short, long, python, call):
    routine = catalogue.served_routines()[short]
    dummies = routine.dummies()
    passed = ["length" if d.type == "record" else d.name for d in dummies if d.is_passed]
    returned = [d.name for d in dummies if d.is_returned]
    left = f"{', '.join(returned)} = " if returned else ""
    assert (long, call) == (routine.long_name, f"{left}{short}({', '.join(passed)})")

    exceptions = re.findall(r"^call (\w+)\(([^)]*)\)", PAGE, re.MULTILINE)
    outputs = [name for name in returned if name not in passed]
    by_rule = sorted([*passed, *outputs], key=lambda name: (name == "ifail") - (name == "handle"))
    in_fortran = re.findall(r"\w+", dict(exceptions).get(short, "")) or by_rule
    assert [d.name for d in dummies] == in_fortran


def test_the_other_routines_are_on_their_pages():
    pages = "".join(
        (REPOSITORY / "docs" / name).read_text(encoding="utf-8")
        for name in ("nag-programs.md", "lapack.md")
    )
    listed = {*re.findall(r"`(\w+)`", pages), *(row[0] for row in ROWS)}
    assert listed >= {*catalogue.served_routines(), *(each.names[0] for each in plain.ROUTINES)}
    named = re.findall(r"[|,] (\*\*)?(f0\d[a-z]{3})\** (\w+)(?=,| \|)", pages)
    rows = [f"{nag}\t{name}\t{'yes' if bold else 'no'}" for bold, nag, name in named]
    assert rows == Path(lapack.NAMES_TABLE).read_text().splitlines()[1:]
