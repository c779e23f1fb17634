"""Writes one file of each kind, and says as plain data what such a file loads to."""

import dataclasses
import io
import pickle
import re

import numpy as np

import nagio
import sdpa
from nagio import fortran
from sdpa import opt, solver

PROBLEM = '" A sample\n2\n2\n-2 2\n1 4\n0 1 1 1 .5\n1 1 1 1 1\n1 2 1 1 1\n2 2 2 2 1\n0 2 1 2 -1\n'

# Each of Fortran's kinds of file: the keywords of its OPEN, and the format of its records.
FORTRAN_FILES = {
    "listed": ({"delim": "quote", "decimal": "comma"}, "*"),
    "formatted": ({}, "(I4, ES25.17, 1X, A, L2, 2F6.2)"),
    "unformatted": ({"form": "unformatted"}, None),
    "big-endian": ({"form": "unformatted", "convert": "big_endian", "record_marker": 8}, None),
    "direct": ({"access": "direct", "recl": 40}, None),
    "stream": ({"access": "stream"}, None),
    "namelist": ({}, "group"),
}


def write(folder):
    """Fill the gaps in `folder`. A file that is there already was written by the same release."""
    problem = sdpa.read(io.StringIO(PROBLEM))
    writers = {
        f"problem.{suffix}": lambda path: sdpa.write(problem, path)
        for suffix in ("dat", "dat-s", "dat-s.gz", "dat-s.bz2", "dat-s.xz")
    }
    writers["problem.sol"] = lambda path: sdpa.write_solution(solver.solve(problem), path)
    writers["options.txt"] = _write_options
    writers["results.pickle"] = lambda path: path.write_bytes(pickle.dumps(_objects(problem)))
    writers |= {f"{kind}.fortran": _write_fortran for kind in FORTRAN_FILES}
    writers["statements.pickle"] = lambda path: path.write_bytes(pickle.dumps(_of_statements()))
    for name, writer in writers.items():
        if not (folder / name).exists():
            writer(folder / name)


def _write_options(path):
    handle = opt.handle_init(1)
    opt.handle_opt_set(handle, "Stop Tolerance 1 = 3e-7")
    with nagio.FileObjManager() as manager:
        opt.handle_print(handle, manager.open(path, "w"), "Options", manager)


def _transfer(statement, path, items):
    """Two records of the items, read or written as the file's name says."""
    keywords, fmt = FORTRAN_FILES[path.stem]
    unit = fortran.open_unit(file=path, **keywords)
    if fmt == "group":
        fmt, items = fortran.Namelist("g", **dict(zip("nxstz", items, strict=True))), ()
    records = [{"rec": k} if path.stem == "direct" else {} for k in (1, 2)]
    results = [statement(unit, fmt, *items, **record) for record in records]
    fortran.close_unit(unit)
    return results if items else [getattr(fmt, name) for name in "nxstz"]


def _write_fortran(path):
    _transfer(fortran.write, path, (7, 0.1, fortran.Character(6, "it's"), True, 1.5 - 2j))


def _of_statements():
    objects = [fortran.Namelist("g", n=1, x=fortran.indexed_from(np.arange(2.0), 0))]
    objects += [fortran.elements([1, 2], [1]), fortran.inquire(file="no such file")]
    for text, fmt in (("x", "*"), ("", "(/I1)")):
        try:
            fortran.read_internal(text, fmt, int)
        except nagio.NagValueError as error:
            objects.append(error)
    try:
        fortran.open_unit(file="no such file", status="old")
    except nagio.UnitError as error:
        objects.append(error)
    return objects


def _objects(problem):
    history = []
    objects = [problem, solver.solve(problem, callback=history.append), history[0]]
    objects += [nagio.default_manager.inquire(77), fortran.inquire(77), fortran.Character(4, "ab")]
    objects += [fortran.interleave([1], [2]), opt.Handle()]
    try:
        sdpa.read(io.StringIO("1\n1\nx\n"))
    except sdpa.FormatError as error:
        objects.append(error)
    return objects


def load(path):
    if path.suffix == ".pickle":
        return plain(pickle.loads(path.read_bytes()))
    if path.suffix == ".fortran":
        return repr(_transfer(fortran.read, path, (0, 0.0, fortran.Character(6), False, 0j)))
    if path.suffix == ".sol":
        return plain(sdpa.read_solution(path, sdpa.read(path.with_suffix(".dat-s"))))
    if path.suffix != ".txt":
        return plain(sdpa.read(path))
    handle = opt.handle_init(1)
    with nagio.FileObjManager() as manager:
        opt.handle_opt_set_file(handle, manager.open(path), manager)
    names = re.findall(r": +(.*?) += ", path.read_text())
    return {name: plain(opt.handle_opt_get(handle, name)["value"]) for name in names}


def plain(value):
    """Containers become dictionaries, so that a later release may add attributes to any part."""
    if isinstance(value, np.ndarray):
        return f"{value.dtype} {value.tolist()}"
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, str | int | float):
        return f"{type(value).__name__} {value}"
    if isinstance(value, fortran.Namelist):
        return {name: plain(getattr(value, name)) for name in dir(value)}
    if isinstance(value, dict):
        parts = value
    elif isinstance(value, tuple | list):
        parts = dict(enumerate(value))
    elif dataclasses.is_dataclass(value):
        parts = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    else:
        parts = {name: part for name, part in vars(value).items() if not name.startswith("_")}
    if isinstance(value, Exception):
        parts = {**parts, "errno": value.errno, "msg": value.msg}
    return {"type": type(value).__name__, **{str(key): plain(part) for key, part in parts.items()}}
