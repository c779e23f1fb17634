"""run_program, and the checks on its arguments."""

import numbers
from collections.abc import Mapping, Sequence
from pathlib import PureWindowsPath
from typing import NamedTuple

from nagio.errors import NagValueError
from nagio.fortran.programs import process
from nagio.fortran.programs.exchange import Exchange, unit_named
from nagio.fortran.programs.folder import scratch_folder
from nagio.manager import FileObjManager
from nagio.support.arguments import wrong_type
from nagio.support.text import printable
from nagio.units import access
from nagio.units.files import PathName, is_path, path_name
from nagio.units.messages.reporter import Reporter


class ProgramResult(NamedTuple):
    """The exit status, and each file that the program made or changed, but for those of units."""

    status: int
    files: dict[str, bytes]


def run_program(
    command: PathName | Sequence[PathName],
    *,
    io_manager: FileObjManager | None = None,
    files: Mapping[str, str | bytes] | None = None,
    timeout: float | None = None,
    check: bool = True,
) -> ProgramResult:
    """Run a compiled program on the manager's units, in a scratch folder that is then removed.

    Each unit that you numbered is its ``fort.N``, and 5, 6 and 0 are its standard streams. A unit
    whose file it changes holds that afterwards, and is rewound. A new ``fort.N`` becomes a unit.

    Parameters
    ----------
    command : path, or a list of the program and its arguments
        There is no shell. The program is looked for on the PATH, or from the working directory.
    files : dict, optional
        Further files for the folder: relative names, and text or bytes.
    timeout : float, optional
        In seconds.
    check : bool
        Whether an exit status other than 0 is an error.

    Raises
    ------
    ProgramError
        If the program is missing, fails, runs out of time or fills the disk. The message has the
        last lines of its standard error, and no ``fort.N`` reaches its unit.
    UnitError
        If a unit cannot be read, or cannot take what the program wrote. The others still do, and
        the error's `return_data` is the result.
    """
    with Reporter("nagio.fortran.run_program", io_manager) as reporter:
        words, given = _words(command), _files(files, reporter.manager)
        timeout = None if timeout is None else _seconds(timeout)
        words[0] = process.located(words[0])
        with scratch_folder() as folder:
            exchange = Exchange(reporter.manager, folder)
            for name, content in given.items():
                folder.put(name, [content])
            exchange.give_files()
            status = process.run(words, folder, exchange.give_input(), timeout)
            failures = exchange.take_output()
            if status and check:
                raise process.failure(words, status, folder)
            others, more_failures = exchange.take_files()
        result = ProgramResult(status, others)
        for failure in failures + more_failures:
            failure.return_data = result
            raise failure
        return result


def _words(command: object) -> list[str]:
    words = [command] if is_path(command) else command
    if not isinstance(words, Sequence):
        raise wrong_type("command", "a path, or a list of a program and its arguments", command)
    for word in words:
        if not is_path(word):
            raise wrong_type("command", "made of strings and paths", word)
    names = [path_name(word) for word in words]
    if not names or any("\0" in name for name in names):
        raise NagValueError("command must name a program, and cannot hold a null character.")
    return names


def _files(files: object, manager: FileObjManager) -> dict[str, bytes]:
    if files is not None and not isinstance(files, Mapping):
        raise wrong_type("files", "a dict of names and contents", files)
    given: dict[str, bytes] = {}
    for key, content in (files or {}).items():
        name = _inside(path_name(key, "files"))
        if name in given or unit_named(name) in access.table_of(manager).units():
            raise NagValueError(f"files has '{printable(name)}' twice, or as well as its unit.")
        if not isinstance(content, str | bytes | bytearray | memoryview):
            raise wrong_type("files", "a dict whose values are text or bytes", content)
        data = content.encode(errors="surrogateescape") if isinstance(content, str) else content
        given[name] = bytes(data)
    return given


def _inside(name: str) -> str:
    """The name in its plain form. It goes by Windows's rules, which allow the least."""
    path = PureWindowsPath(name)
    if path.anchor or not path.parts or ".." in path.parts or "\0" in name:
        raise NagValueError(
            f"files has '{printable(name)}', which is not the name of a file inside the folder."
        )
    return path.as_posix()


def _seconds(timeout: object) -> float:
    if not isinstance(timeout, numbers.Real):
        raise wrong_type("timeout", "a number of seconds or None", timeout)
    if not float(timeout) > 0:
        raise NagValueError(f"timeout is {timeout}; it must be above 0, or None.")
    return float(timeout)
