"""The grammar of the subcommands that take programs: run and flags."""

import argparse
import shlex
from collections.abc import Iterator

from nagio.support import suffixes
from nagio.units.table import LAST_USER_UNIT

_FORTRAN_RUN = "nagio run [--unit N=FILE] [--fflags=FLAGS] SOURCE [SOURCE ...] [-- ARGS]"


def parse_fortran_run(words: list[str]) -> argparse.Namespace:
    """Before ``--`` come sources and our flags, in any order. After it all is the program's."""
    end = words.index("--") if "--" in words else len(words)
    parser = argparse.ArgumentParser(prog="nagio run", usage=_FORTRAN_RUN)
    _add_run_flags(parser)
    parser.add_argument("sources", nargs="+", metavar="SOURCE", type=_source_name)
    given = argparse.Namespace(command="run", script=None, args=words[end + 1 :])
    options = parser.parse_intermixed_args(words[:end], given)
    if complaint := next(conflicts(options), None):
        parser.error(complaint)
    return options


def add_run(parser: argparse.ArgumentParser) -> None:
    parser.epilog = f"Fortran is compiled first, and may call NAG's Library:\n  {_FORTRAN_RUN}"
    _add_run_flags(parser)
    parser.add_argument(
        "script",
        metavar="SCRIPT",
        help="a Fortran source, a Python port, or a script that imports naginterfaces",
    )
    parser.add_argument(
        "args", nargs=argparse.REMAINDER, metavar="ARGS", help="the program's own arguments"
    )
    parser._actions[-1].required = False  # or a missing SCRIPT is said to lack ARGS too


def _add_run_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--unit",
        type=_unit_and_path,
        action="append",
        default=[],
        metavar="N=FILE",
        help="connect unit N to FILE before the program starts; may be repeated, and must come "
        "before SCRIPT",
    )
    add_fflags(parser)


def add_fflags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--fflags",
        type=_words,
        action="extend",
        default=[],
        metavar="FLAGS",
        help="gfortran's flags for Fortran sources, as in --fflags='-O2 -Iinclude'",
    )


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "For example: gfortran model.f90 $(nagio flags)"
    parser.add_argument("--compile", action="store_true", help="print only the flags for compiling")
    parser.add_argument("--link", action="store_true", help="print only the flags for linking")


def _words(text: str) -> list[str]:
    try:
        return shlex.split(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} has an open quotation") from None


def _source_name(name: str) -> str:
    if not suffixes.is_buildable(name):
        raise argparse.ArgumentTypeError(
            f"{name!r} is not named as a Fortran source or an object; "
            "put -- before the program's arguments"
        )
    return name


def _unit_and_path(text: str) -> tuple[int, str]:
    number, _, path = text.partition("=")
    if not (path and number.isdecimal() and int(number) <= LAST_USER_UNIT):
        raise argparse.ArgumentTypeError(
            f"{text!r} must be a unit from 0 to {LAST_USER_UNIT}, = and a file, as in 10=in.dat"
        )
    return int(number), path


def conflicts(options: argparse.Namespace) -> Iterator[str]:
    given = vars(options)
    names = [*given.get("files", ()), *given.get("sources", ()), given.get("script") or ""]
    if given.get("fflags") and not any(map(suffixes.is_buildable, names)):
        yield "--fflags goes with Fortran sources"
    units = [unit for unit, _ in given.get("unit", ())]
    yield from (f"unit {unit} is given twice" for unit in units if units.count(unit) > 1)
