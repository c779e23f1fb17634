"""nagio diff: whether two programs printed the same, spacing and rounding aside."""

import argparse
from collections.abc import Generator
from contextlib import closing

from nagio.errors import NagException
from nagio.testing.comparison.cursor import WINDOW
from nagio.testing.comparison.difference import first_difference
from nagio.testing.comparison.fields import Tolerance
from nagio.units import access
from sdpa.cli.support import console

_SAME, _DIFFERENT, _TROUBLE = 0, 1, 2  # as diff and cmp have them


def run(options: argparse.Namespace) -> int:
    names = console.shown(options.actual), console.shown(options.expected)
    tolerance = Tolerance(options.rtol, options.atol)
    try:
        with closing(_chunks(options.actual)) as ours, closing(_chunks(options.expected)) as theirs:
            difference = first_difference(ours, theirs, tolerance, names)
    except NagException as error:
        console.complain(error)
        return _TROUBLE
    if difference:
        print(difference)
    return _DIFFERENT if difference else _SAME


def _chunks(name: str) -> Generator[bytes, None, None]:
    with access.reading(console.source(name), console.reporter().manager) as connection:
        while chunk := connection.read(WINDOW):
            yield chunk
