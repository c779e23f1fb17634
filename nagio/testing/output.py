"""What a unit holds, and whether that is what another program printed."""

import math
import numbers
from collections.abc import Generator
from contextlib import closing

from nagio.errors import NagValueError
from nagio.manager import FileObjManager
from nagio.support import arguments
from nagio.testing.comparison.cursor import WINDOW
from nagio.testing.comparison.difference import first_difference
from nagio.testing.comparison.fields import Tolerance
from nagio.testing.failing import as_bytes
from nagio.units import access
from nagio.units.messages import Reporter


def assert_same_output(
    actual: access.Place,
    expected: access.Place,
    *,
    rtol: float = 0.0,
    atol: float = 0.0,
    io_manager: FileObjManager | None = None,
) -> None:
    """Compare two outputs line by line, spacing aside.

    Words and integers must be equal. Reals go by value, and may differ by one unit of the coarser
    one's last digit, or by ``atol + rtol * abs(expected)``.

    Parameters
    ----------
    actual, expected : str, bytes, unit, file object or pathlib.Path
        A string is the text itself. Of a unit or a file object, all that it holds is compared, and
        it is not moved; a pipe gives what is left in it.

    Raises
    ------
    AssertionError
        At the first difference, with its line, its column and both values.
    UnitError
        If a unit or a file cannot be read.
    """
    __tracebackhide__ = True  # pytest then points at the caller's line
    with Reporter("nagio.testing.assert_same_output", io_manager) as reporter:
        tolerance = Tolerance(_bound(rtol, "rtol"), _bound(atol, "atol"))
        with (
            closing(_chunks(actual, "actual", reporter.manager)) as ours,
            closing(_chunks(expected, "expected", reporter.manager)) as theirs,
        ):
            difference = first_difference(ours, theirs, tolerance)
    if difference:
        raise AssertionError(difference)


def _chunks(
    output: access.Place, name: str, manager: FileObjManager
) -> Generator[bytes, None, None]:
    if isinstance(output, str | bytes | bytearray):
        for start in range(0, len(output), WINDOW):
            yield as_bytes(output[start : start + WINDOW])
        return
    with access.reading(output, manager) as connection:
        while chunk := connection.read(WINDOW):
            yield chunk


def _bound(value: object, name: str) -> float:
    if not isinstance(value, numbers.Real):
        raise arguments.wrong_type(name, "a real number", value)
    if not 0 <= float(value) < math.inf:
        raise NagValueError(f"{name} is {value}; it must be finite, and at least 0.")
    return float(value)
