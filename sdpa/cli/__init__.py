"""The nagio command. Each subcommand is a module with a `run` function."""

import importlib
import io
import sys
from collections.abc import Sequence
from contextlib import nullcontext

from nagio.errors import NagException, NagMemoryError
from nagio.support.text import cause_of
from sdpa.cli.support import console, startup
from sdpa.cli.usage import parse_arguments


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    try:
        options = parse_arguments(argv)
    except SystemExit as stop:  # bad usage, --help or --version
        return int(stop.code or 0)
    if options.command != "run" and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        # Imported on use, so that reading a file never waits for SciPy.
        module = (
            "check_solution" if getattr(options, "solution", None) is not None else options.command
        )
        owns_process = argv is None and getattr(options, "script", None) is None
        with startup.quick_imports() if owns_process else nullcontext():
            subcommand = importlib.import_module(f"{__name__}.{module}")
        status: int = subcommand.run(options)
        if sys.stdout is not None and not sys.stdout.closed:
            sys.stdout.flush()
    except KeyboardInterrupt:
        return console.INTERRUPTED
    except (NagException, OSError, MemoryError) as error:
        return _fail(error)
    return status


def _fail(error: Exception) -> int:
    if console.is_closed_pipe(error):
        _drop_standard_output()
        return console.CLOSED_PIPE
    if isinstance(error, NagException):
        console.complain(error)
    elif isinstance(error, MemoryError):
        console.complain(NagMemoryError("The memory ran out."))
    else:
        console.complain(NagException(f"Cannot write the output: {cause_of(error)}."))
    try:
        sys.stdout.flush()
    except (OSError, AttributeError):
        _drop_standard_output()
    return console.BAD_FILE


def _drop_standard_output() -> None:
    """Or Python would try again to flush it on exit, and complain."""
    sys.stdout = io.StringIO()
