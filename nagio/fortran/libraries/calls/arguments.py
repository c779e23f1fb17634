"""Python's values as the arguments of a Fortran procedure."""

import ctypes
import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nagio.errors import NagTypeError
from nagio.fortran.compiling import Argument
from nagio.fortran.libraries.calls import conversion
from nagio.fortran.libraries.calls.conversion import USE_F2PY, dtype_of

_TYPE_CODES = {"integer": 1, "logical": 2, "real": 3, "complex": 4, "character": 6, "unsigned": 14}
_ASSUMED_LENGTH = ("character", 1, 0, None)
_ADDRESSES = (
    type(ctypes.byref(ctypes.c_int())),
    ctypes._Pointer,
    ctypes._CFuncPtr,  # type: ignore[attr-defined]
)
_C_DATA = (ctypes._SimpleCData, ctypes.Array, ctypes.Structure)


class ArgumentList:
    """The actual arguments of one call.

    Attributes
    ----------
    has_foreign_objects : bool
        Whether any is one of ctypes's, which may lead back into Python.
    """

    def __init__(self) -> None:
        self.has_foreign_objects = False
        self._values: list[Any] = []
        self._lengths: list[ctypes.c_size_t] = []
        self._kept: list[Any] = []
        self._copies: list[tuple[NDArray[Any], NDArray[Any]]] = []
        self._texts: list[tuple[str, NDArray[Any], NDArray[Any], bytes]] = []

    def for_ctypes(self) -> list[Any]:
        """The strings' hidden lengths come last."""
        return self._values + self._lengths

    def copy_back(self) -> None:
        for original, copy in self._copies:
            original[...] = copy
        for name, original, copy, before in self._texts:
            if copy.tobytes() != before:
                conversion.copy_text_back(name, original, copy)

    def add(self, value: Any, name: str, dummy: Argument | None) -> None:
        """`dummy` is None if the procedure's declarations are not known."""
        if (reference := _plain_reference(value, dummy)) is not None:
            self._values.append(reference)
        elif type(value) is str and (not dummy or _is_any_string(dummy)):
            text = ctypes.create_string_buffer(value.encode(errors="surrogateescape"))
            self._values.append(text)
            self._lengths.append(ctypes.c_size_t(len(text) - 1))
        elif dummy and dummy.by_value and dummy.optional:
            raise NagTypeError(f"is optional and passed by value. {USE_F2PY}", argument=name)
        elif value is None:
            self._add_absent(name, dummy)
        elif isinstance(value, _ADDRESSES + _C_DATA):
            self._add_foreign(value, dummy)
        elif dummy and dummy.layout == "other":
            raise NagTypeError(
                f"is allocatable, a pointer, polymorphic or of assumed rank. {USE_F2PY}",
                argument=name,
            )
        elif callable(value) or (dummy and dummy.type == "procedure"):
            raise NagTypeError(
                "can be a procedure only as a ctypes function, and only where the procedure "
                "expects one.",
                argument=name,
            )
        else:
            self._add_data(value, name, dummy)

    def _add_absent(self, name: str, dummy: Argument | None) -> None:
        if dummy and not dummy.optional:
            raise NagTypeError("is missing, and is not optional.", argument=name)
        self._values.append(None)
        if dummy and dummy.type == "character":
            self._lengths.append(ctypes.c_size_t(0))

    def _add_foreign(self, value: Any, dummy: Argument | None) -> None:
        self.has_foreign_objects = True
        is_c_pointer = dummy is not None and dummy.type == "derived"
        is_address = isinstance(value, _ADDRESSES) or (
            isinstance(value, ctypes.c_void_p) and not is_c_pointer
        )
        as_it_is = is_address or (dummy is not None and dummy.by_value)
        self._values.append(value if as_it_is else ctypes.byref(value))
        if isinstance(value, ctypes.Array) and value._type_ is ctypes.c_char:
            self._lengths.append(ctypes.c_size_t(len(value)))

    def _add_data(self, value: Any, name: str, dummy: Argument | None) -> None:
        given = conversion.as_array(value, name)
        is_variable = isinstance(value, np.ndarray | bytearray) and given.flags.writeable
        may_change = is_variable and not (dummy and dummy.intent == "in")
        if given.dtype.kind in "SU" and (not dummy or dummy.type == "character"):
            array, length = conversion.as_text(given, value, name, dummy)
            self._lengths.append(ctypes.c_size_t(length))
            if may_change:
                self._texts.append((name, given, array, array.tobytes()))
        else:
            array = conversion.as_numbers(given, value, name, dummy, may_change)
            if may_change and array is not given:
                self._copies.append((given, array))
        if dummy:
            conversion.check_shape(array, name, dummy)
        self._kept.append(array)
        if dummy and dummy.by_value:
            self._values.append(_by_value(array, name))
        elif dummy and dummy.layout == "assumed-shape":
            self._values.append(_descriptor(array, dummy))
        else:
            self._values.append(ctypes.c_void_p(array.ctypes.data))


def _plain_reference(value: Any, dummy: Argument | None) -> Any:
    """The quick way for the usual numbers and arrays, which need no check and no copy."""
    if dummy and (dummy.by_value or dummy.layout != "plain"):
        return None
    if type(value) is np.ndarray:
        dtype, flags = value.dtype, value.flags
        fits = dtype is dtype_of(dummy) if dummy else dtype.kind in "ifc" and dtype.isnative
        is_enough = value.size >= ((dummy and dummy.size) or 1)
        is_plain = fits and is_enough and flags.f_contiguous and flags.behaved
        return ctypes.byref(ctypes.c_char.from_buffer(value.T.data)) if is_plain else None
    declared = (dummy.type, dummy.kind, dummy.rank) if dummy else None
    if type(value) is int and declared in (None, ("integer", 4, 0)) and abs(value) < 2**31:
        return ctypes.byref(ctypes.c_int32(value))
    if type(value) is float and declared in (None, ("real", 8, 0)):
        return ctypes.byref(ctypes.c_double(value))
    return None


def _is_any_string(dummy: Argument) -> bool:
    is_plain = dummy.layout == "plain" and not dummy.by_value
    return is_plain and (dummy.type, dummy.kind, dummy.rank, dummy.length) == _ASSUMED_LENGTH


def c_type_of(dtype: np.dtype[Any]) -> Any:
    """The type with which ctypes passes or returns such a value, or None if it has none."""
    if dtype.kind != "c":
        return ctypes.c_longdouble if dtype.char == "g" else np.ctypeslib.as_ctypes_type(dtype)
    part = {8: ctypes.c_float, 16: ctypes.c_double}.get(dtype.itemsize)
    fields = [("real", part), ("imag", part)]
    return part and type("ComplexValue", (ctypes.Structure,), {"_fields_": fields})


def _by_value(array: NDArray[Any], name: str) -> Any:
    c_type = ctypes.c_char if array.dtype == "S1" else None
    if array.dtype.kind not in "SV":
        c_type = c_type_of(array.dtype)
    if c_type is None:
        raise NagTypeError(f"cannot be passed by value. {USE_F2PY}", argument=name)
    return c_type.from_buffer_copy(array.tobytes())


def _descriptor(array: NDArray[Any], dummy: Argument) -> bytes:
    """gfortran's, for a contiguous array: see ArrayDescriptor in native/runtime."""
    axes, stride = [], 1
    for extent in array.shape:
        axes += [stride, 1, extent]
        stride *= extent
    element = array.itemsize, 0, array.ndim, _TYPE_CODES.get(dummy.type, 5), 0
    head = array.ctypes.data, -sum(axes[::3]), *element, array.itemsize
    return struct.pack(f"PnNibbhn{len(axes)}n", *head, *axes)
