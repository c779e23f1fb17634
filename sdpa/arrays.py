"""Turns users' array arguments into NumPy arrays, or says why it cannot."""

import numbers
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nagio.errors import NagShapeError, NagTypeError, NagValueError

Integers: TypeAlias = NDArray[np.int64]
Indices: TypeAlias = NDArray[np.signedinteger[Any]]  # SciPy picks the width of its own.
Reals: TypeAlias = NDArray[np.float64]


def reals(values: Any, name: str) -> Reals:
    """A float64 copy of `values`, of any shape."""
    try:
        return _numbers(values, name, "biuf", numbers.Real, "real numbers").astype(np.float64)
    except OverflowError:
        raise NagValueError(f"{name} holds a number beyond double precision.") from None


def real_vector(values: Any, name: str) -> Reals:
    """A one-dimensional float64 copy of `values`. A scalar counts as one value."""
    return _vector(reals(values, name), name)


def integer_vector(values: Any, name: str) -> Integers:
    """A one-dimensional int64 copy of `values`. A scalar counts as one value."""
    array = _numbers(values, name, "iu", numbers.Integral, "integers")
    if array.dtype.kind != "i" and max(int(array.max()), -int(array.min())) >= 2**63:
        raise NagValueError(f"{name} holds a number beyond 64-bit integers.")
    return _vector(array.astype(np.int64), name)


def require_finite(array: Reals, name: str) -> None:
    """Raise NagValueError at the first NaN or infinity."""
    finite = np.isfinite(array)
    if not finite.all():
        index = np.unravel_index(np.argmin(finite), array.shape)
        place = ", ".join(str(int(axis)) for axis in index)
        raise NagValueError(f"{name}[{place}] is {array[index]}; all values must be finite.")


def _numbers(values: Any, name: str, kinds: str, item_type: type, wanted: str) -> NDArray[Any]:
    try:
        array = np.asarray(values)
    except ValueError:
        raise NagShapeError("has rows of different lengths.", argument=name) from None
    if array.size == 0:
        return np.zeros(array.shape, np.int64)
    # NumPy keeps fractions, and integers beyond 64 bits, as objects.
    if array.dtype == object and all(isinstance(item, item_type) for item in array.flat):
        return array
    if array.dtype.kind not in kinds:
        found = type(values).__name__ if array.ndim == 0 else f"values of type {array.dtype}"
        raise NagTypeError(f"must hold {wanted}, not {found}.", argument=name)
    return array


def _vector(array: NDArray[Any], name: str) -> NDArray[Any]:
    if array.ndim > 1:
        raise NagShapeError(f"must have one dimension, not the shape {array.shape}.", argument=name)
    return array.reshape(-1)
