"""The command line's grammar."""

import argparse
import math
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import nagio
from nagio.support import suffixes
from nagio.support.text import printable
from nagio.units import compression
from sdpa import native
from sdpa.cli.support import outputs, program_usage
from sdpa.formats.grammar.entry_sorting import DUPLICATE_RULES
from sdpa.formats.problems.reader import FORMATS
from sdpa.formats.text import scanner_choice

PLOT_SUFFIXES = (".png", ".svg", ".pdf")

TOLERANCE = 1e-7

_FILE_HELP = "an SDPA or MPS file, which may be compressed, or - for standard input"
_STATUSES = """\
exit status:
  0    success; for solve, the solution is optimal
  1    a file is faulty, missing or cannot be written; for diff, the files differ
  2    the command line is wrong
  3    the solution is near optimal
  4    the problem is infeasible
  5    the problem is unbounded
  6    the iteration limit was reached
  7    the time limit was reached
  8    the solver stalled
  130  the command was interrupted
  141  the output's pipe was closed"""


class _Subcommand(argparse.ArgumentParser):
    """Makes its own complaints, so that they come with its own usage."""

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        options, unknown = super().parse_known_args(args, namespace)
        if unknown:
            self.error(f"unrecognized arguments: {printable(' '.join(unknown))}")
        if complaint := next(_conflicts(options), None):
            self.error(complaint)
        return options, []


class _Noted(argparse.Action):
    """Stores a flag's value, and adds its name to `given`."""

    def __call__(self, parser: Any, options: Any, value: Any, flag: str | None = None) -> None:
        setattr(options, self.dest, value)
        options.given = {*options.given, self.dest}


def parse_arguments(argv: Sequence[str] | None) -> argparse.Namespace:
    """The options. Bad usage raises SystemExit(2)."""
    words = list(sys.argv[1:] if argv is None else argv)
    if words[:1] == ["help"]:
        words = [*(word for word in words[1:2] if word != "help"), "--help"]
    options = build_parser().parse_args(words)
    if options.command == "run" and suffixes.is_buildable(options.script):
        return program_usage.parse_fortran_run(words[words.index("run") + 1 :])
    return options


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="nagio",
        description="Inspect, check, repair and solve problems in SDPA and MPS files.\n"
        "Run a Fortran program or its port, and compare their outputs.",
        epilog=f"`nagio help COMMAND` describes a command.\n\n{_STATUSES}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=_version())
    commands = parser.add_subparsers(
        dest="command", required=True, metavar="COMMAND", parser_class=_Subcommand
    )
    for name, (summary, add_arguments) in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, formatter_class=parser.formatter_class)
        command.description = f"{summary[0].upper()}{summary[1:]}."
        add_arguments(command)
    return parser


def _info(parser: argparse.ArgumentParser) -> None:
    kinds = _FILE_HELP.replace("SDPA or MPS", "SDPA, MPS, namelist or unformatted")
    parser.add_argument("files", nargs="+", metavar="FILE", help=kinds)
    only = parser.add_mutually_exclusive_group()
    only.add_argument(
        "--json", action="store_true", help="print a JSON list, with one object for each file"
    )
    only.add_argument(
        "--python",
        action="store_true",
        help="print only the Python code that reads an unformatted file or a namelist",
    )
    _add_plot(parser, "draw the blocks and the sparsity pattern")


def _check(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Given Fortran sources, the command lists the NAG routines that they use\nand nagio lacks."
    )
    parser.add_argument("files", nargs="+", metavar="FILE", help=_FILE_HELP)
    program_usage.add_fflags(parser)
    parser.add_argument(
        "--listing", action="store_true", help="list how the reader understood each line"
    )
    parser.add_argument(
        "--max-errors",
        type=_at_least(1, int),
        default=20,
        metavar="N",
        help="show at most N faults of each file (default: %(default)s)",
    )
    parser.add_argument(
        "--solution",
        metavar="S",
        help="check the solution in the file S instead, by its DIMACS errors",
    )
    parser.add_argument(
        "--tol",
        type=_tolerance,
        help="with --solution, exit with status 1 unless all six errors are within TOL",
    )


def _convert(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help=_FILE_HELP.replace("MPS", "unformatted"))
    parser.add_argument(
        "output", metavar="OUT", help="the file to write, which may be IN, or - for standard output"
    )
    parser.add_argument(
        "--format",
        choices=FORMATS,
        default="auto",
        help="the format of OUT; by default it is dense if the name ends in .dat, and a file that "
        "is converted in place keeps its format",
    )
    parser.add_argument(
        "--input-format",
        choices=FORMATS,
        default="auto",
        help="the format of IN; by default it is recognised from the content",
    )
    parser.add_argument(
        "--duplicates",
        choices=DUPLICATE_RULES,
        default="error",
        help="what to do if a position is given twice: refuse the file (the default), add the "
        "values, or keep the last",
    )
    binary = parser.add_argument_group("for an unformatted file")
    binary.add_argument(
        "--record-marker",
        choices=("4", "8", "none"),
        help="the size of OUT's record markers in bytes (default: 4), or none for a stream file",
    )
    binary.add_argument(
        "--byte-order",
        choices=("little", "big"),
        help="the byte order of OUT (default: the same as IN)",
    )
    binary.add_argument(
        "--word-size",
        type=int,
        choices=(1, 2, 4, 8, 16),
        help="with --byte-order, the size of each number in bytes; 1 changes only the markers",
    )


def _solve(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _STATUSES
    parser.set_defaults(given=())
    parser.add_argument("file", metavar="FILE", help=_FILE_HELP)
    parser.add_argument("-o", "--output", metavar="S", help="write the solution to the file S")
    parser.add_argument(
        "--start",
        metavar="S",
        help="start from the solution in the file S, in the layout of CSDP or SDPA",
    )
    parser.add_argument(
        "--tol",
        type=_tolerance,
        action=_Noted,
        default=TOLERANCE,
        help="the tolerance for the DIMACS errors (default: %(default)s; an MPS file gets the "
        "default of HiGHS or Clarabel)",
    )
    parser.add_argument(
        "--time-limit", type=_at_least(0, float), metavar="SECONDS", help="stop after this long"
    )
    parser.add_argument(
        "--max-iterations",
        type=_at_least(0, int),
        action=_Noted,
        default=100,
        metavar="N",
        help="stop after N iterations (default: %(default)s; an MPS file gets its solver's "
        "default)",
    )
    parser.add_argument("--json", action="store_true", help="print only the outcome, as JSON")
    parser.add_argument("-q", "--quiet", action="store_true", help="leave out the iteration table")
    _add_plot(parser, "draw the convergence")


def _diff(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Words and integers must be equal. Reals may differ in their last digit, or by\n"
        "atol + rtol * |B|. Spacing does not count. Binary files must be equal byte for byte,\n"
        "unless --dtype says what they hold.\n\n"
        "The exit status is 0 if the outputs agree, 1 if they differ, and 2 if the\n"
        "command line is wrong or a file cannot be read."
    )
    add = parser.add_argument
    add("actual", metavar="A", help="the file or folder to check, or - for standard input")
    add("expected", metavar="B", help="the file or folder that holds the expected output")
    for flag, kind in (("--rtol", "relative"), ("--atol", "absolute")):
        purpose = f"the {kind} tolerance for reals (default: 0)"
        add(flag, type=_at_least(0, float), default=0.0, help=purpose)
    for flag, default, purpose in (
        ("--slack", 1, "let a real differ by N in its last digit"),
        ("--max-differences", 20, "show at most N differences"),
    ):
        purpose += " (default: %(default)s)"
        add(flag, type=_at_least(0, int), default=default, metavar="N", help=purpose)
    purpose = (
        "compare line by line, or value by value wherever the lines break (default: %(default)s)"
    )
    add("--by", choices=("lines", "values"), default="lines", help=purpose)
    for flag, value, purpose in (
        ("--ignore", "REGEX", "leave out the lines that match; may be repeated"),
        ("--exclude", "NAMES", "leave out the files that match, as in '*.log'; may be repeated"),
        (
            "--dtype",
            "[NAMES=]TYPE",
            "the NumPy type of the data in binary files, such as f8; repeat it to give each "
            "record in turn its own type",
        ),
    ):
        add(flag, action="append", default=[], metavar=value, help=purpose)


_COMMANDS = {
    "info": ("describe an SDPA or MPS file, a Fortran binary file or a namelist", _info),
    "check": ("list the faults in SDPA or MPS files, or check a solution or a program", _check),
    "convert": ("repair or reformat an SDPA file, or change a binary file's markers", _convert),
    "solve": ("solve the problem in an SDPA or MPS file", _solve),
    "run": (
        "run a Fortran program, its port, or a NAG Python script, on nagio",
        program_usage.add_run,
    ),
    "flags": (
        "print gfortran's flags for an executable that runs on nagio",
        program_usage.add_flags,
    ),
    "diff": ("compare the outputs of two programs, allowing for spacing and rounding", _diff),
}


def _add_plot(parser: argparse.ArgumentParser, purpose: str) -> None:
    parser.add_argument(
        "--plot", type=_plot_name, metavar="OUT.png", help=f"{purpose} (needs matplotlib)"
    )


def _plot_name(name: str) -> str:
    if not name.lower().endswith(PLOT_SUFFIXES):
        raise argparse.ArgumentTypeError(f"{name!r} must end in {', '.join(PLOT_SUFFIXES)}")
    return name


def _at_least(least: int, kind: Callable[[str], Any]) -> Callable[[str], Any]:
    def number(text: str) -> Any:
        value = kind(text)
        if not least <= value < math.inf:
            raise argparse.ArgumentTypeError(f"{text!r} must be finite, and at least {least}")
        return value

    number.__name__ = "integer" if kind is int else "number"  # argparse's word for a bad value
    return number


def _tolerance(text: str) -> float:
    try:
        if 0 < (value := float(text)) < 1:
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} must be a number between 0 and 1")


def _conflicts(options: argparse.Namespace) -> Iterator[str]:
    given = vars(options)
    files, output = given.get("files", ()), given.get("output") or ""
    for flag in ("plot", "solution"):
        if given.get(flag) and len(files) > 1:
            yield f"--{flag} takes one FILE"
    if given.get("word_size") and not given["byte_order"]:
        yield "--word-size goes with --byte-order"
    if files and given.get("tol") and given["solution"] is None:
        yield "--tol goes with --solution"
    inputs = [*files, *map(given.get, ("file", "start", "solution", "actual", "expected"))]
    if inputs.count("-") > 1:
        yield "standard input (-) can be read only once"
    if "file" in given and outputs.same_file(options.file, output):
        yield "-o would overwrite the problem with its solution"
    if given.get("json") and outputs.shares(output, outputs.STANDARD_OUTPUT):
        yield f"-o {printable(output)} and --json cannot share standard output"
    names_mps = compression.without_suffix(output).lower().endswith((".mps", ".qps"))
    if names_mps and given.get("format") == "auto":
        yield "OUT is named as MPS, but convert writes SDPA; if you mean that, add --format sparse"
    yield from program_usage.conflicts(options)


def _version() -> str:
    built = {
        "scanner": scanner_choice.is_compiled(),
        "solver kernels": native.is_built("kernels"),
        "Fortran editor": nagio.native.is_built("nagio.native._editor"),
    }
    paths = ", ".join(
        f"{'compiled' if yes else 'pure Python'} {part}" for part, yes in built.items()
    )
    reason = ": NAGIO_PURE_PYTHON is set" if native.switched_off() else ""
    return f"nagio {nagio.__version__} ({paths}{reason})"
