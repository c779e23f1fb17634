"""Runs an original or its port on one deck, apart from every other run."""

import io
import numbers
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from pathlib import PurePath
from typing import Any

from nagio.errors import NagValueError
from nagio.manager import FileObjManager
from nagio.support import arguments
from nagio.support.text import printable
from nagio.testing.comparison.sources import OutputSource
from nagio.testing.units import fresh_manager
from nagio.units import access, files
from nagio.units.messages.reporter import Reporter

STANDARD_INPUT = "stdin"

_FUNCTION = "nagio.testing.outputs_of"
_OUTPUTS = {6: "stdout", 0: "stderr"}


def outputs_of(
    program: Any,
    deck: Any = "",
    *,
    env: Mapping[str, str] | None = None,
    timeout: float | None = None,
) -> dict[str, bytes]:
    """Run a program on a deck, in a scratch folder and with units of its own.

    Returns the bytes of each file that it made or changed, by name. Unit N is ``fort.N``, and what
    went to units 6 and 0, if anything, is ``stdout`` and ``stderr``. `assert_same_output` takes two
    such results. Any number of runs may go on side by side.

    Parameters
    ----------
    program : function, or what `nagio.fortran.run_program` takes
        A function is called with no arguments. The names that it gives to nagio lead into the
        scratch folder, but Python's own ``open`` and ``print`` are left as they are.
    deck : text, bytes, Path, or dict
        One input is standard input. A dict has an input for each unit number or name of a file.
        A Path to a folder stands for its files, of which one named ``stdin`` is standard input.
    env, timeout
        As for `run_program`. They do not apply to a function.

    Raises
    ------
    ProgramError
        If the program ends with a status other than 0. Its `files` are the outputs so far.
    """
    from nagio.fortran.programs import standing_in  # here, as it loads NumPy

    with Reporter(_FUNCTION, None) as reporter:
        given = inputs_of(deck, reporter.manager)
        is_function = callable(program) and not standing_in.compiled_of(program)
        if is_function and (env is not None or timeout is not None):
            raise NagValueError("env and timeout are for compiled programs, and not for functions.")
    if is_function:
        return _call(program, given)
    return _run(program, given, env=env, timeout=timeout)


def inputs_of(deck: Any, manager: FileObjManager) -> dict[str, bytes]:
    """The deck's files by their names."""
    is_path = not isinstance(deck, str | bytes) and files.is_path(deck)
    if is_path and files.is_folder(files.path_name(deck)):
        deck = {name: PurePath(deck, name) for name in files.files_in(files.path_name(deck))}
    given = {}
    for key, content in (deck if isinstance(deck, Mapping) else {5: deck}).items():
        if (name := _name_of(key)) in given:
            raise NagValueError(f"deck has '{printable(name)}' twice.")
        with (
            ExitStack() as cleanup,
            OutputSource(content, "deck", manager, cleanup).opened() as file,
        ):
            given[name] = file.read()
    return given


def _name_of(key: object) -> str:
    from nagio.fortran.programs.exchange import inner_name

    if isinstance(key, numbers.Integral):
        if int(key) < 0 or key in _OUTPUTS:
            raise NagValueError(f"deck has unit {key}, which a program does not read.")
        return STANDARD_INPUT if int(key) == 5 else f"fort.{int(key)}"
    if not files.is_path(key):
        raise arguments.wrong_type("deck", "a dict whose keys are units or names of files", key)
    if (name := inner_name(shown := files.path_name(key))) is None:
        raise NagValueError(f"deck has '{printable(shown)}', which is not a name inside a folder.")
    return name


def _run(program: Any, given: dict[str, bytes], **options: Any) -> dict[str, bytes]:
    from nagio.fortran import ProgramError, run_program

    with FileObjManager() as manager:
        streams = _connect_standard_units(manager, given)
        try:
            written = run_program(program, io_manager=manager, files=given, **options).files
        except ProgramError as error:
            error.files = _outputs(error.files, streams, given)
            raise
        for unit in set(access.table_of(manager).units()) - {5, *_OUTPUTS}:
            written[f"fort.{unit}"] = manager.fileobj_from_unit(unit).getvalue()
    return _outputs(written, streams, given)


def _call(function: Callable[[], object], given: dict[str, bytes]) -> dict[str, bytes]:
    import tempfile

    from nagio.fortran import ProgramError

    with tempfile.TemporaryDirectory(prefix="nagio-") as folder, fresh_manager() as manager:
        manager.implicit_files = True
        streams = _connect_standard_units(manager, given)
        files.write_folder(folder, given)
        with files.working_in(folder):
            status, said = _status_of(function)
        manager.close()
        outputs = _outputs(files.read_folder(folder), streams, given)
    if status:
        lines = [f"The function stopped with exit status {status}.", *said.splitlines()]
        failure = ProgramError("\n".join(map(printable, lines)), function=_FUNCTION)
        failure.status, failure.files = status, outputs
        raise failure
    return outputs


def _status_of(function: Callable[[], object]) -> tuple[int, str]:
    """The exit status that the function would have as a program, and what it says as it stops."""
    from nagio.fortran import StopError

    try:
        function()
    except SystemExit as stop:
        return (stop.code or 0, "") if isinstance(stop.code, int | None) else (1, str(stop.code))
    except StopError as stop:
        return stop.status, stop.detail
    return 0, ""


def _connect_standard_units(
    manager: FileObjManager, given: dict[str, bytes]
) -> dict[str, io.BytesIO]:
    """Standard input is taken out of `given`. Returns the two outputs by their names."""
    manager.errunit = -1  # or each error that a port catches would be copied to its output
    manager.register(io.BytesIO(given.pop(STANDARD_INPUT, b"")), 5)
    streams = {name: io.BytesIO() for name in _OUTPUTS.values()}
    for unit, name in _OUTPUTS.items():
        manager.register(streams[name], unit)
    return streams


def _outputs(
    written: dict[str, bytes], streams: dict[str, io.BytesIO], given: dict[str, bytes]
) -> dict[str, bytes]:
    outputs = {name: data for name, data in written.items() if data != given.get(name)}
    for name, stream in streams.items():
        if data := stream.getvalue():
            outputs[f"{name} (unit)" if name in outputs else name] = data
    return dict(sorted(outputs.items()))
