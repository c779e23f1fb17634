"""Checks an installed wheel: it has its extensions, and they read, write and solve."""

import importlib
import io
from pathlib import Path

import nagio
import sdpa
from nagio import fortran
from nagio.support import system
from sdpa.solver import solve

CHECKOUT = Path(__file__).resolve().parent.parent
assert not Path(nagio.__file__).is_relative_to(CHECKOUT), "this is the source, and not the wheel"

# The build goes on without an extension that fails to compile, but a wheel must have them all.
for name in ("nagio.native._editor", "sdpa.native._scanner", "sdpa.native._kernels"):
    importlib.import_module(name)
if system.can_attach():
    importlib.import_module("nagio.native._runtime")

value = fortran.read(fortran.open_unit(10, io.StringIO("1.5d0\n")), "*", float)
fortran.write(fortran.open_unit(11, report := io.StringIO()), "(E12.4)", value)
assert report.getvalue() == "  0.1500E+01\n"

solution = solve(sdpa.read(CHECKOUT / "docs" / "examples" / "two_variables.dat-s"))
assert round(solution.objective, 4) == 30
print("The wheel works.")
