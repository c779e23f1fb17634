"""Writes the Fortran of NAG's modules, and of the externals behind them."""

import re
from collections.abc import Iterable, Mapping

from nagio.fortran.nag import catalogue

FLAGS = ["-ffree-line-length-none", "-frecursive", "-w"]
"""What these texts are compiled with, in place of the user's flags."""

MAIN_MODULE = "nag_library"
MODULE_NAMES = re.compile(r"nag_(library|precisions|long_names|\w+_ib|f77_\w_chapter)")
"""NAG's modules. Those for one chapter have all that the main one has."""

KINDS = {"nag_wp": 8, "nag_rp": 4}
SHORT_KINDS = {"wp": 8, "rp": 4}
_KINDS_MODULE = "nag_precisions"


def modules(wanted: Iterable[str], names: Iterable[str], theirs: Mapping[str, str | None]) -> str:
    """The `wanted` modules, with interfaces for the routines of these `names`.

    `theirs` are routines that the program itself defines, each with its type if it is a function.
    """
    routines = catalogue.routines()
    interfaces = {routines[name].names[0]: routines[name] for name in sorted(names)}
    lines = [
        f"module {MAIN_MODULE}",
        *_parameters(KINDS),
        *(f"private :: form_{first}" for first in interfaces),
        "abstract interface",
        *(routine.interface(f"form_{first}") for first, routine in interfaces.items()),
        "end interface",
        *(f"procedure(form_{routines[name].names[0]}) :: {name}" for name in sorted(names)),
        *(f"procedure({result or ''}) :: {name}" for name, result in theirs.items()),
        "end module",
    ]
    for module in sorted(set(wanted) - {MAIN_MODULE}):
        content = [f"use {MAIN_MODULE}"]
        if module == _KINDS_MODULE:
            content = [f"use {MAIN_MODULE}, only: {', '.join(KINDS)}", *_parameters(SHORT_KINDS)]
        lines += [f"module {module}", *content, "end module"]
    return "\n".join(lines) + "\n"


def externals(names: Iterable[str]) -> str:
    return "".join(catalogue.routines()[name].external(name) for name in sorted(names))


def _parameters(kinds: Mapping[str, int]) -> list[str]:
    return [f"integer, parameter :: {name} = {kind}" for name, kind in kinds.items()]
