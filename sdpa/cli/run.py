"""nagio run: a script, with its NAG imports resolved to us and its units connected."""

import argparse

from nagio.fortran import open_unit
from sdpa.compat import run_script


def run(options: argparse.Namespace) -> int:
    for unit, path in options.unit:
        open_unit(unit, path)
    return run_script(options.script, options.args)
