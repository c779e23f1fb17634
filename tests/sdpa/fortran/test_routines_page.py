"""docs/routines.md lists every routine, with its true names and its true call."""

import inspect
import re
import typing

import pytest

import nagio.fortran
import sdpa.fortran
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
