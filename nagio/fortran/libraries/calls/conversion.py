"""Checks a value against its declaration, and gives it the memory that Fortran expects."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nagio.errors import NagShapeError, NagTypeError, NagValueError
from nagio.fortran.compiling import Argument

USE_F2PY = "Call this procedure through f2py."

_DTYPES = {
    **{(type, k): np.dtype(f"i{k}") for type in ("integer", "logical") for k in (1, 2, 4, 8)},
    **{("unsigned", k): np.dtype(f"u{k}") for k in (1, 2, 4, 8)},
    **{("real", k): np.dtype(f"f{k}") for k in (4, 8)},
    **{("complex", k): np.dtype(f"c{2 * k}") for k in (4, 8)},
    ("real", 10): np.dtype(np.longdouble),
    ("complex", 10): np.dtype(np.clongdouble),
}
# The kinds of NumPy's types that each of Fortran's can take with no loss of meaning.
_TAKES = {"integer": "iu", "unsigned": "iu", "logical": "biu", "real": "iuf", "complex": "iufc"}


def dtype_of(dummy: Argument) -> np.dtype[Any] | None:
    return _DTYPES.get((dummy.type, dummy.kind or 0))


def as_array(value: Any, name: str) -> NDArray[Any]:
    if isinstance(value, bytearray):
        return np.ndarray((), f"S{len(value)}", value) if value else np.array(b"")
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise NagShapeError("has rows of different lengths.", argument=name) from error
    if array.dtype.hasobject or array.dtype.kind not in "biufcSUV":
        raise NagTypeError(
            f"is {type(value).__name__}, which Fortran has no type for.", argument=name
        )
    return array


def as_text(
    given: NDArray[Any], value: Any, name: str, dummy: Argument | None
) -> tuple[NDArray[Any], int]:
    """A copy that is padded with blanks, and the length of each of its strings."""
    if dummy and dummy.kind != 1:
        raise NagTypeError(f"is a string of kind {dummy.kind}. {USE_F2PY}", argument=name)
    texts = [
        text.encode(errors="surrogateescape") if isinstance(text, str) else text
        for text in ([value] if isinstance(value, str | bytes) else given.ravel("F").tolist())
    ]
    length = max(map(len, texts), default=0)
    if isinstance(value, np.ndarray | bytearray):
        length = max(length, given.itemsize // (4 if given.dtype.kind == "U" else 1))
    if dummy and dummy.length and dummy.rank and not given.ndim:  # a string for an array
        given = given.reshape(-1)
        length = max(length, dummy.length * (dummy.size or 1))
    elif dummy and dummy.length:
        length = dummy.length if given.ndim and dummy.rank else max(length, dummy.length)
    data = bytearray(b"".join(text[:length].ljust(length or 1) for text in texts))
    return np.ndarray(given.shape, f"S{max(length, 1)}", data, order="F"), length


def copy_text_back(name: str, original: NDArray[Any], copy: NDArray[Any]) -> None:
    is_bytes = original.dtype.kind == "S"
    texts = copy if is_bytes else np.char.decode(copy, "utf-8", "surrogateescape")
    original[...] = texts
    if np.any(np.char.rstrip(original) != np.char.rstrip(texts)):
        raise NagValueError(f"Argument {name} is too short for the text that the procedure set.")


def as_numbers(
    given: NDArray[Any], value: Any, name: str, dummy: Argument | None, may_change: bool
) -> NDArray[Any]:
    """The array itself where Fortran can use its memory, and otherwise a copy."""
    if dummy is None or (dummy.type == "derived" and given.dtype.kind == "V"):
        is_numpys = isinstance(value, np.ndarray | np.generic)
        is_default_integer = given.dtype.kind == "b" or (given.dtype.kind == "i" and not is_numpys)
        dtype = np.dtype(np.int32) if is_default_integer else given.dtype.newbyteorder("=")
    else:
        dtype = _declared_dtype(given, name, dummy, may_change)
    if dtype.kind in "iu" and given.size and not np.can_cast(given.dtype, dtype):
        limits = np.iinfo(dtype)
        if not limits.min <= int(given.min()) <= int(given.max()) <= limits.max:
            raise NagValueError(f"Argument {name} does not fit an integer of {limits.bits} bits.")
    return np.require(given, dtype, ["F", "A", "W"])


def _declared_dtype(
    given: NDArray[Any], name: str, dummy: Argument, may_change: bool
) -> np.dtype[Any]:
    declared = dummy.type + (f"({dummy.kind})" if dummy.kind else "")
    dtype = dtype_of(dummy)
    if dtype is None and dummy.type != "character":
        raise NagTypeError(f"is {declared}, which NumPy has no type for. {USE_F2PY}", argument=name)
    if dtype is None or (given.size and given.dtype.kind not in _TAKES[dummy.type]):
        shown = "a string" if given.dtype.kind in "SU" else given.dtype.name
        raise NagTypeError(f"is {shown}, but the procedure declares {declared}.", argument=name)
    holds_results = dummy.type == "logical" or np.can_cast(dtype, given.dtype)
    keeps_values = dtype.kind in "iu" or np.can_cast(given.dtype, dtype)
    if may_change and not (holds_results and keeps_values):
        raise NagTypeError(
            f"is {given.dtype.name}, but the procedure may change it as {declared}. "
            f"Give an array of {dtype.name}.",
            argument=name,
        )
    return dtype


def check_shape(array: NDArray[Any], name: str, dummy: Argument) -> None:
    if dummy.layout == "assumed-shape" and array.ndim != dummy.rank:
        raise NagShapeError(
            f"has {array.ndim} dimensions, but the procedure declares {dummy.rank}.", argument=name
        )
    count = array.nbytes // dummy.length if dummy.length else array.size
    needed = (dummy.size or 0) if dummy.rank else 1
    if count < needed:
        raise NagShapeError(
            f"has {count} elements, but the procedure declares {needed}.", argument=name
        )
