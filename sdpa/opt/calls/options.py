"""The functions that set and get options."""

from typing import Any

from nagio import FileObjManager
from nagio.units.messages.reporter import Reporter
from sdpa.opt.model.handle import Handle
from sdpa.opt.model.setters import options


def handle_opt_set(handle: Handle, optstr: str, io_manager: FileObjManager | None = None) -> None:
    """Set an option by ``Name = value``, reset it by ``Name = Default``, or all by ``Defaults``.

    Case and spacing are free, and names and words may be shortened while they are unambiguous.

    Raises
    ------
    NagValueError
        errno 11 for the name, 12 for a missing ``=``, 13 for a value that is not a number, and
        15, 16, 17 for an integer, a real or a word that is out of range.
    """
    with Reporter("sdpa.opt.handle_opt_set", io_manager) as reporter:
        options.set_option(handle, optstr, reporter)


def handle_opt_get(handle: Handle, optstr: str) -> dict[str, Any]:
    """The option named `optstr`, as ``{"value": int, float or str, "annotation": None}``.

    Raises
    ------
    NagValueError
        errno 11 for the name.
    """
    with Reporter("sdpa.opt.handle_opt_get") as reporter:
        return {"value": options.get_option(handle, optstr, reporter), "annotation": None}


def handle_opt_set_file(
    handle: Handle, infile: int, io_manager: FileObjManager | None = None
) -> None:
    """Set the options that stand between the lines ``Begin`` and ``End`` on a unit.

    If one of them is faulty, none is set.

    ``*`` starts a comment. A printed listing of options is such a file, and so is a log.

    Raises
    ------
    NagValueError
        errno 3 if `infile` is negative, 4 if Begin or End cannot be read, and those of
        `handle_opt_set` with the number of the line.
    """
    with Reporter("sdpa.opt.handle_opt_set_file", io_manager) as reporter:
        options.set_options_from_unit(handle, infile, reporter)
