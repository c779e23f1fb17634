"""The command line's grammar."""

import argparse
import math
import os
from collections.abc import Callable, Sequence
from typing import Any

import nagio
from sdpa import native
from sdpa.formats.grammar.entry_sorting import DUPLICATE_RULES
from sdpa.formats.problems.reader import FORMATS
from sdpa.formats.text import scanner_choice

PLOT_SUFFIXES = (".png", ".svg", ".pdf")

_FILE_HELP = "an SDPA file, which may be compressed, or - for standard input"
_SOLVE_STATUSES = (
    "Exit status: 0 optimal, 1 bad file, 2 bad usage, 3 near optimal, 4 infeasible, 5 unbounded, "
    "6 iteration limit, 7 time limit, 8 stalled, 130 interrupted."
)


def parse_arguments(argv: Sequence[str] | None) -> argparse.Namespace:
    """The options. Bad usage raises SystemExit(2)."""
    parser = build_parser()
    options = parser.parse_args(argv)
    if complaint := _conflict(options):
        parser.error(complaint)
    return options


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="nagio",
        description="Inspect, check, repair and solve semidefinite programs in SDPA files.",
        epilog="Exit status: 0 for good, 1 for a bad file, 2 for bad usage.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=_version())
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (summary, add_arguments) in _COMMANDS.items():
        description = f"{summary[0].upper()}{summary[1:]}."
        add_arguments(commands.add_parser(name, help=summary, description=description))
    return parser


def _info(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help=_FILE_HELP)
    parser.add_argument("--json", action="store_true", help="print a JSON list, an object a file")
    _add_plot(parser, "draw the blocks and the sparsity pattern")


def _check(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help=_FILE_HELP)
    parser.add_argument("--listing", action="store_true", help="list what each line is taken for")
    parser.add_argument(
        "--max-errors",
        type=_at_least(1, int),
        default=20,
        metavar="N",
        help="show at most N faults of each file (default: %(default)s)",
    )
    parser.add_argument(
        "--solution", metavar="S", help="print the DIMACS errors of the solution file S instead"
    )


def _convert(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help=_FILE_HELP)
    parser.add_argument(
        "output", metavar="OUT", help="the file to write, which may be IN, or - for standard output"
    )
    parser.add_argument(
        "--format",
        choices=FORMATS,
        default="auto",
        help="the format of OUT (auto: dense if it ends in .dat, but as it was if OUT is IN)",
    )
    parser.add_argument(
        "--input-format",
        choices=FORMATS,
        default="auto",
        help="the format of IN (auto: by content)",
    )
    parser.add_argument(
        "--duplicates",
        choices=DUPLICATE_RULES,
        default="error",
        help="what a position that is given twice gets (default: %(default)s)",
    )


def _solve(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _SOLVE_STATUSES
    parser.add_argument("file", metavar="FILE", help=_FILE_HELP)
    parser.add_argument("-o", "--output", metavar="S", help="write the solution, in CSDP's layout")
    parser.add_argument("--start", metavar="S", help="start from a solution file of CSDP or SDPA")
    parser.add_argument(
        "--tol",
        type=_tolerance,
        default=1e-7,
        help="the bound on the DIMACS errors (default: %(default)s)",
    )
    parser.add_argument(
        "--time-limit", type=_at_least(0, float), metavar="SECONDS", help="stop after this long"
    )
    parser.add_argument(
        "--max-iterations",
        type=_at_least(0, int),
        default=100,
        metavar="N",
        help="stop after N iterations (default: %(default)s)",
    )
    parser.add_argument(
        "--json", action="store_true", help="print the outcome as JSON, and no more"
    )
    parser.add_argument("-q", "--quiet", action="store_true", help="leave out the iteration table")
    _add_plot(parser, "draw the convergence")


def _run(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("script", metavar="SCRIPT", help="a script that imports naginterfaces")
    parser.add_argument("args", nargs=argparse.REMAINDER, metavar="ARGS", help="its arguments")
    parser._actions[-1].required = False  # or a missing SCRIPT is said to lack ARGS too


_COMMANDS = {
    "info": ("show the sizes, blocks and density of problems", _info),
    "check": ("give the strict reader's verdict on files, with every fault", _check),
    "convert": ("repair a file, or change it between sparse and dense", _convert),
    "solve": ("solve a problem", _solve),
    "run": ("run a NAG Python script on nagio", _run),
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


def same_file(first: str, second: str) -> bool:
    try:
        return "-" not in (first, second) and os.path.samefile(first, second)
    except (OSError, ValueError):
        return False


def _conflict(options: argparse.Namespace) -> str | None:
    given = vars(options)
    for flag in ("plot", "solution"):
        if given.get(flag) and len(given.get("files", ())) > 1:
            return f"--{flag} takes one FILE"
    inputs = [*given.get("files", ()), *map(given.get, ("file", "start", "solution"))]
    if inputs.count("-") > 1:
        return "standard input (-) can be read only once"
    if options.command == "solve" and options.output:
        if same_file(options.file, options.output):
            return "-o would overwrite the problem with its solution"
        if options.output == "-" and options.json:
            return "-o - and --json cannot share standard output"
    return None


def _version() -> str:
    built = {"scanner": scanner_choice.is_compiled(), "solver kernels": native.is_built("kernels")}
    paths = ", ".join(
        f"{'compiled' if yes else 'pure Python'} {part}" for part, yes in built.items()
    )
    reason = ": NAGIO_PURE_PYTHON is set" if native.switched_off() else ""
    return f"nagio {nagio.__version__} ({paths}{reason})"
