"""Reads and sets the program's variables, by their addresses. Address 0 is an absent argument."""

import ctypes
import os
import struct
from collections.abc import Iterable

_VECTOR = struct.Struct("P32xnnn")  # a descriptor: the first element, the stride and the bounds
_INTEGERS = {1: ctypes.c_int8, 2: ctypes.c_int16, 4: ctypes.c_int32, 8: ctypes.c_int64}


def int32(word: int) -> int:
    """An argument that was passed by value, which fills only half of its register."""
    return ctypes.c_int32(word).value


def integer_at(address: int, kind: int = 4) -> int:
    return _INTEGERS[kind].from_address(address).value


def put_integer(address: int, value: int, kind: int = 4) -> None:
    if address:
        _INTEGERS[kind].from_address(address).value = value


def size_of(descriptor: int) -> int:
    """Of an array of rank 1."""
    _, _, lower, upper = _VECTOR.unpack(ctypes.string_at(descriptor, _VECTOR.size))
    return max(int(upper - lower) + 1, 0)


def put_integers(descriptor: int, values: Iterable[int], kind: int) -> None:
    """Fill an array of rank 1, as far as it reaches."""
    first, stride, _, _ = _VECTOR.unpack(ctypes.string_at(descriptor, _VECTOR.size))
    for index, value in zip(range(size_of(descriptor)), values, strict=False):
        put_integer(first + index * stride * kind, value, kind)


def bytes_at(address: int, length: int) -> bytes:
    return ctypes.string_at(address, length) if address and length > 0 else b""


def text_at(address: int, length: int) -> str:
    """A Fortran string, less its padding."""
    return os.fsdecode(bytes_at(address, length).rstrip(b" "))


def name_at(address: int, length: int) -> str:
    """A file's name, which also ends at a null character."""
    return text_at(address, length).partition("\0")[0]


def c_text_at(address: int) -> str:
    return os.fsdecode(ctypes.string_at(address)) if address else ""


def put_text(address: int, length: int, text: str | bytes) -> None:
    """Cut or padded to the variable's length."""
    if address and length > 0:
        ctypes.memmove(address, os.fsencode(text).ljust(length), length)
