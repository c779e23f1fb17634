"""What a child Python runs, in order to be the main program of a built library."""

import pickle
import sys

import nagio
from nagio.fortran.errors import StopError
from nagio.fortran.libraries.building import BuiltLibrary


def main(path: str, *arguments: str) -> int:
    """`path` holds the pickle of a compiled library. Returns the program's exit status."""
    with open(path, "rb") as file:
        library = BuiltLibrary("program", pickle.load(file))
    nagio.default_manager.implicit_files = True
    try:
        return int(library.main(*arguments))
    except StopError as stop:
        if not stop.quiet:
            print(stop.detail, file=sys.stderr)
        return stop.status
