"""The Python that reads a file which has been outlined. It takes every record whole."""

from nagio.fortran.undeclared.binary.guessing import ItemGuess
from nagio.fortran.undeclared.binary.outline import FileOutline, RecordRun

_TYPE_NAMES = {
    "i2": "np.int16",
    "i4": "np.int32",
    "i8": "np.int64",
    "f4": "np.float32",
    "f8": "np.float64",
    "u1": "np.uint8",
}


def python_for(outline: FileOutline, path: str | None, keywords: str = "") -> str:
    """A program that reads the file at `path`, or else standard input."""
    lines = [
        *(["import sys"] if path is None else []),
        "import numpy as np",
        "from nagio.fortran import read_records",
        "",
        f"records = read_records({'sys.stdin.buffer' if path is None else ascii(path)}{keywords})",
        "# The types are guesses. Check the values against what you know of the data.",
    ]
    first = 1
    for stretch in outline.stretches:
        if stretch.rounds > 1:
            lines += [f"{_name(first, stretch.records)} = ["]
            lines += ["    (", *(f"        {_reading(run)}," for run in stretch.runs), "    )"]
            lines += [f"    for _ in range({stretch.rounds})", "]"]
            first += stretch.records
            continue
        for run in stretch.runs:
            lines.append(f"{_name(first, run.records)} = {_reading(run)}")
            first += run.records
    if outline.unlisted:
        others = f"[next(records).data for _ in range({outline.unlisted})]"
        lines.append(f"{_name(first, outline.unlisted)} = {others}")
    if outline.fault:
        lines.append(f"# Record {outline.records + 1} is cut off or damaged.")
    return "\n".join(lines) + "\n"


def _name(first: int, count: int) -> str:
    return f"record_{first}" if count == 1 else f"records_{first}_to_{first + count - 1}"


def _reading(run: RecordRun) -> str:
    if len(run.items) > 1:
        one = f'next(records).array("{", ".join(map(_field, run.items))}")[0]'
    elif run.items and run.items[0].code != "S1":
        one = f"next(records).array({_TYPE_NAMES[run.items[0].code]})"
    else:
        one = "next(records).data"
    return one if run.records == 1 else f"[{one} for _ in range({run.records})]"


def _field(item: ItemGuess) -> str:
    if item.code == "S1":
        return f"S{item.length}"
    return item.code if item.length == 1 else f"({item.length},){item.code}"
