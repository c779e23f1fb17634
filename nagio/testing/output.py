"""What a unit holds, and whether that is what another program wrote."""

from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from typing import Any, Literal, SupportsIndex, TypeAlias

from nagio.manager import FileObjManager
from nagio.testing.comparison import rules, sources
from nagio.testing.comparison.difference import Difference
from nagio.testing.comparison.pairing import NOTHING_COMPARED, Comparison
from nagio.testing.comparison.rules import Patterns
from nagio.testing.comparison.text.lines import without_mark
from nagio.units import access
from nagio.units.adapters import Stream
from nagio.units.messages.reporter import Reporter, issue

Compared: TypeAlias = access.FileSpec | Mapping[str, access.FileSpec]

_MOST_FILES = 20


def text_of(unit: SupportsIndex | Stream, *, io_manager: FileObjManager | None = None) -> str:
    """All that a unit or a file object holds, wherever it stands. It is not moved.

    Line ends are left as they are, and bytes that are not UTF-8 become surrogates.

    Raises
    ------
    UnitError
        If the unit is not connected, is a pipe, or is write-only and has no file that can be read.
    """
    with Reporter("nagio.testing.text_of", io_manager) as reporter, ExitStack() as cleanup:
        connection = sources.connection_to(unit, "unit", reporter.manager, cleanup)
        chunks = sources.contents_in_utf8(connection)
        return b"".join(without_mark(chunks)).decode(errors="surrogateescape")


def assert_same_output(
    actual: Compared,
    expected: Compared,
    *,
    rtol: float = 0.0,
    atol: float = 0.0,
    slack: int = 1,
    ignore: Patterns = (),
    by: Literal["lines", "values"] = "lines",
    dtype: Any = None,
    exclude: str | Iterable[str] = (),
    io_manager: FileObjManager | None = None,
) -> None:
    """Compare two outputs, or two folders of them, allowing for spacing and rounding.

    In text, words and integers must be equal, and reals are compared by value. Binary data must be
    equal byte for byte, unless `dtype` says what it holds. Two empty outputs give a warning.

    Parameters
    ----------
    actual, expected : str, bytes, unit, file object, pathlib.Path or dict
        A string is the text itself. Of a unit or a file object, all that it holds is compared, and
        it is not moved; a pipe gives what is left in it. A folder is a Path, or a dict from the
        names of files to any of the others.
    rtol, atol : float
        Reals may differ by ``atol + rtol * abs(expected)``.
    slack : int
        Reals in text may also differ by this many units of their last digit. If one has fewer
        digits, it must be a rounding of the other, to this many of the other's units.
    ignore : regular expression, or a list of them
        A line in which one of them is found is left out, on both sides.
    by : "lines" or "values"
        With "values", line breaks do not count.
    dtype : a NumPy type, a list of them, or a dict
        What binary data holds. A list is for the records in turn. For folders, a dict gives a type
        or a list for each pattern of names. `str` says that it is text after all.
    exclude : pattern, or a list of them
        Files of the folders that are left out, by their names with a shell's wildcards.

    Raises
    ------
    AssertionError
        With the first difference of each file: its place, both values, and the lines around it.
    NagValueError
        If every line of an output is ignored, or a record does not divide into its `dtype`.
    UnitError
        If a unit or a file cannot be read.
    """
    __tracebackhide__ = True  # pytest then points at the caller's line
    with Reporter("nagio.testing.assert_same_output", io_manager) as reporter:
        checked = rules.checked(rtol, atol, slack, ignore, by, dtype, exclude)
        found = _compare(Comparison(checked, reporter.manager), actual, expected, most=1)
    if found:
        reports = list(map(str, found[:_MOST_FILES]))
        if len(found) > _MOST_FILES:
            reports.append(f"In all, {len(found)} files differ.")
        raise AssertionError("\n\n".join(reports))


def differences(
    actual: Compared,
    expected: Compared,
    *,
    rtol: float = 0.0,
    atol: float = 0.0,
    slack: int = 1,
    ignore: Patterns = (),
    by: Literal["lines", "values"] = "lines",
    dtype: Any = None,
    exclude: str | Iterable[str] = (),
    io_manager: FileObjManager | None = None,
) -> list[Difference]:
    """Every difference between two outputs, in order. The arguments are `assert_same_output`'s.

    Each number that differs is one difference. So is a line whose words differ, a run of lines
    that only one side has, and a record of no `dtype` whose bytes differ.
    """
    with Reporter("nagio.testing.differences", io_manager) as reporter:
        checked = rules.checked(rtol, atol, slack, ignore, by, dtype, exclude)
        return _compare(Comparison(checked, reporter.manager), actual, expected, most=None)


def _compare(
    comparison: Comparison, actual: Compared, expected: Compared, most: int | None
) -> list[Difference]:
    found = list(comparison.differences(actual, expected, most))
    if comparison.was_empty:
        issue(UserWarning(NOTHING_COMPARED))
    return found
