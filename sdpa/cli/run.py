"""nagio run: a script, with its NAG imports resolved to us and its units connected."""

import argparse

import nagio
from nagio.fortran import open_unit
from nagio.units import access
from sdpa.compat import run_script


def run(options: argparse.Namespace) -> int:
    for unit, path in options.unit:
        open_unit(unit, path)
        # The script has had no OPEN, so it is still free to use either form.
        connection = access.table_of(nagio.default_manager).get(unit)
        connection.configure(connection.specifiers._replace(form=None))
    return run_script(options.script, options.args)
