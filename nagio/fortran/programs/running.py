"""run_program, and the checks on its arguments."""

import numbers
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from typing import Any, NamedTuple

from nagio.errors import NagValueError
from nagio.fortran.compiling import CompiledLibrary
from nagio.fortran.programs import process, standing_in
from nagio.fortran.programs.exchange import Exchange, inner_name, unit_named
from nagio.fortran.programs.folder import scratch_folder
from nagio.manager import FileObjManager
from nagio.support.arguments import wrong_type
from nagio.support.text import printable
from nagio.units import access
from nagio.units.adapters import probing
from nagio.units.connections.connection import Connection
from nagio.units.files import PathName, is_path, path_name
from nagio.units.messages.reporter import Reporter


class ProgramResult(NamedTuple):
    """The exit status, and each file that the program made or changed, but for ``fort.N``."""

    status: int
    files: dict[str, bytes]


def run_program(
    command: Any,
    *,
    io_manager: FileObjManager | None = None,
    files: Mapping[str, access.FileSpec] | None = None,
    env: Mapping[str, PathName | int] | None = None,
    timeout: float | None = None,
    check: bool = True,
) -> ProgramResult:
    """Run a compiled program on the manager's units, in a scratch folder that is then removed.

    The program sees each unit whose number you chose as the file ``fort.N``, and a unit on a named
    file under that name too. Units 5, 6 and 0 are its standard streams. If the program changes a
    unit's file, the unit gets the new content and is rewound. If it creates a ``fort.N``, that file
    becomes a unit.

    Parameters
    ----------
    command : a program, or a list of it and its arguments
        There is no shell. A path is looked for on the PATH, or from the working directory. A
        library from `build` has its main program run, in a process of its own.
    files : dict, optional
        Further files for the folder: relative names, each with its text, or with bytes, a Path, a
        unit or a file object. The last two get what the program writes, if they can be written.
    env : dict, optional
        Variables to add to the environment.
    timeout : float, optional
        In seconds.
    check : bool
        Whether an exit status other than 0 is an error.

    Raises
    ------
    ProgramError
        If the program is missing, fails, runs out of time or fills the disk. The message has the
        last lines of its standard error. No file reaches its unit: the error's `files` has them.
    UnitError
        If a unit cannot be read, or cannot take what the program wrote. The others still do, and
        the error's `return_data` is the result.
    """
    with Reporter("nagio.fortran.run_program", io_manager) as reporter, ExitStack() as cleanup:
        (program, arguments), added = _command(command), _environment(env)
        given = _files(files, reporter.manager, cleanup)
        timeout = None if timeout is None else _seconds(timeout)
        with scratch_folder() as folder:
            if isinstance(program, str):
                start = [process.located(program)]
                name = f"'{printable(start[0])}'"
            else:
                name, start = standing_in.NAME, standing_in.command_for(program, folder)
            launch = process.Launch(name, [*start, *arguments], added)
            exchange = Exchange(reporter.manager, folder)
            exchange.give_files(given)
            status = process.run(launch, folder, exchange.give_input(), timeout)
            failures = exchange.take_output()
            if status and check:
                raise process.failure(launch, status, folder)
            others, more_failures = exchange.take_files()
        result = ProgramResult(status, others)
        for failure in failures + more_failures:
            failure.return_data = result
            raise failure
        return result


def _command(command: object) -> tuple[str | CompiledLibrary, list[str]]:
    """The program and its arguments."""
    words = [command] if standing_in.compiled_of(command) or is_path(command) else command
    if not isinstance(words, Sequence):
        kinds = "a path, a built library, or a list of a program and its arguments"
        raise wrong_type("command", kinds, command)
    library = standing_in.compiled_of(words[0]) if words else None
    rest = words[1:] if library else words
    for word in rest:
        if not is_path(word):
            raise wrong_type("command", "made of strings and paths", word)
    names = [path_name(word) for word in rest]
    if not words or any("\0" in name for name in names):
        raise NagValueError("command must name a program, and cannot hold a null character.")
    return (library, names) if library else (names[0], names[1:])


def _files(
    files: object, manager: FileObjManager, cleanup: ExitStack
) -> dict[str, bytes | Connection]:
    if files is not None and not isinstance(files, Mapping):
        raise wrong_type("files", "a dict of names and contents", files)
    given: dict[str, bytes | Connection] = {}
    for key, content in (files or {}).items():
        if (name := inner_name(shown := path_name(key, "files"))) is None:
            raise NagValueError(
                f"files has '{printable(shown)}', which is not the name of a file in the folder."
            )
        if name in given or unit_named(name) in access.table_of(manager).units():
            raise NagValueError(f"files has '{printable(name)}' twice, or as well as its unit.")
        given[name] = _content(content, manager, cleanup)
    return given


def _content(content: object, manager: FileObjManager, cleanup: ExitStack) -> bytes | Connection:
    if isinstance(content, str):
        return content.encode(errors="surrogateescape")
    if isinstance(content, bytes | bytearray | memoryview):
        return bytes(content)
    if is_path(content) or probing.is_stream(content):
        return cleanup.enter_context(access.connected(content, manager))
    table = access.table_of(manager)
    if not isinstance(content, numbers.Integral) or int(content) not in table.units():
        kinds = "text, bytes, Paths, file objects or connected units"
        raise wrong_type("files", f"a dict whose values are {kinds}", content)
    return table.get(int(content))


def _environment(env: object) -> dict[str, str]:
    if env is not None and not isinstance(env, Mapping):
        raise wrong_type("env", "a dict of names and values", env)
    added = {}
    for name, value in (env or {}).items():
        if not isinstance(name, str) or not (is_path(value) or isinstance(value, numbers.Integral)):
            wrong = value if isinstance(name, str) else name
            raise wrong_type("env", "a dict from strings to strings, paths or integers", wrong)
        added[name] = path_name(value) if is_path(value) else str(int(value))
        if not name or "=" in name or "\0" in name + added[name]:
            raise NagValueError(
                f"env has '{printable(name)}'. A name cannot be empty or hold '=', "
                "and neither a name nor a value can hold a null character."
            )
    return added


def _seconds(timeout: object) -> float:
    if not isinstance(timeout, numbers.Real):
        raise wrong_type("timeout", "a number of seconds or None", timeout)
    if not float(timeout) > 0:
        raise NagValueError(f"timeout is {timeout}; it must be above 0, or None.")
    return float(timeout)
