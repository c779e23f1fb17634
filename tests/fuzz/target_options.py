"""Fuzz target: option strings, option files and the keywords of handle_print."""

import io
from contextlib import suppress

import nagio
from sdpa import opt

SEEDS = [
    b"Print Level = 3",
    b"Stop Tol 1 = 1.5D-3 * a comment",
    b"task=feasible point",
    b"Infinite Bound Size = Default",
    b"Defaults",
    b"Overview; Matrix constraints detailed, Options",
    b"Dual Matrix Variables",
    b"A title\nBegin\n List = Yes\n Print File = 9\n P Min = 1e-9\n* comment\nEnd\n",
    b"sdpa.opt.handle_print: Begin of Options\r\nsdpa.opt.handle_print: Dimacs = No * U\r\nEnd",
    "Begin\rOuter Iteration Limit = 7\rEnd\r".encode("utf-16"),
]


def run(data: bytes) -> None:
    text = data.decode("utf-8", "surrogateescape")
    handle = opt.handle_init(1)
    with nagio.FileObjManager() as manager:
        # An input may name any unit as its Print File, and none of them should reach the console.
        for unit in (0, 5, 6, manager.advunit):
            manager.register(io.StringIO(), unit)

        def read_options(stream):
            opt.handle_opt_set_file(handle, manager.unit_from_fileobj(stream), manager)

        attempts = [
            lambda: opt.handle_opt_set(handle, text, manager),
            lambda: opt.handle_opt_get(handle, text),
            lambda: opt.handle_print(handle, manager.advunit, text, manager),
            lambda: opt.handle_set_get_real(handle, text),
            lambda: read_options(io.BytesIO(data)),
            lambda: read_options(io.StringIO(f"Begin\n{text}\nEnd\n")),
        ]
        for attempt in attempts:
            with suppress(nagio.NagException):
                attempt()
        _check_listing_reads_back(handle, manager)


def _check_listing_reads_back(handle, manager):
    unit, copy = manager.register(io.StringIO()), opt.handle_init(1)
    opt.handle_print(handle, unit, "Options", manager)
    manager.rewind(unit)
    try:
        opt.handle_opt_set_file(copy, unit, manager)
    except nagio.NagException as error:
        raise AssertionError("A listing of options is not a valid option file.") from error
