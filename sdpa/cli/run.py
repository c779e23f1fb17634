"""nagio run: a script or a Fortran program, with NAG's routines ours and its units connected."""

import argparse
import sys

import nagio
from nagio.fortran import StopError, build, open_unit
from nagio.support.text import printable
from nagio.units import access
from sdpa.cli.support import console
from sdpa.cli.support.interrupts import ending_on_ctrl_c


def run(options: argparse.Namespace) -> int:
    if options.script is None:
        return _run_fortran(options)
    from sdpa.compat import run_script  # on use, as it would slow a Fortran program's start

    _connect_units(options)
    return run_script(options.script, options.args)


def _connect_units(options: argparse.Namespace) -> None:
    for unit, path in options.unit:
        open_unit(unit, path)
        # The program has had no OPEN, so it is still free to use either form.
        connection = access.table_of(nagio.default_manager).get(unit)
        connection.configure(connection.specifiers._replace(form=None))


def _run_fortran(options: argparse.Namespace) -> int:
    nagio.default_manager.implicit_files = True
    program = build(*options.sources, flags=options.fflags)
    _connect_units(options)  # only now, so that a failed build makes no file
    try:
        with ending_on_ctrl_c():
            return int(program.main(*options.args))
    except StopError as stop:
        if console.is_closed_pipe(stop):
            raise
        if not stop.quiet:
            print(*map(printable, stop.detail.split("\n")), sep="\n", file=sys.stderr)
        return stop.status
