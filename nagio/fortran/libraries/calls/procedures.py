"""Calls a subroutine or function in Fortran's convention."""

import ctypes
import functools
from collections.abc import Callable, Iterable
from typing import Any

from nagio.errors import NagException, NagTypeError
from nagio.fortran.compiling import Argument, Procedure
from nagio.fortran.libraries.calls.arguments import ArgumentList, c_type_of
from nagio.fortran.libraries.calls.conversion import USE_F2PY, dtype_of
from nagio.fortran.libraries.host import Host

_c_type_of = functools.cache(c_type_of)


class FortranProcedure:
    """A procedure of an attached library. Scalars and arrays are passed by reference.

    `locate` gives the library's host and the procedure's address, which change when a built
    program is loaded again. `declared` is None unless `build` has compiled the source.
    """

    def __init__(
        self, name: str, locate: Callable[[], tuple[Host, int]], declared: Procedure | None
    ) -> None:
        self.__name__ = name
        self._locate = locate
        self._declared = declared
        self._names = [dummy.name for dummy in declared.arguments] if declared else []

    def __call__(self, /, *values: Any, **keywords: Any) -> Any:
        host, address = self._locate()
        result = self._declared and self._declared.result
        arguments = ArgumentList()
        try:
            restype, text = _result_type(result), _text_result(result)
            for name, dummy, value in self._paired(values, keywords):
                if isinstance(value, FortranProcedure):
                    value = ctypes.CFUNCTYPE(None)(value._locate()[1])
                arguments.add(value, name, dummy)
        except NagException as error:
            error.function = self.__name__
            raise
        if arguments.has_foreign_objects:
            host.expect_callbacks()
        hidden = [] if text is None else [text, ctypes.c_size_t(len(text))]
        try:
            value = host.call(address, hidden + arguments.for_ctypes(), restype)
        finally:
            arguments.copy_back()
        if text is not None:
            return text.raw.decode(errors="surrogateescape")
        if result and result.type in ("logical", "complex"):
            return bool(value) if result.type == "logical" else complex(value.real, value.imag)
        return value

    def __repr__(self) -> str:
        names = f"({', '.join(self._names)})" if self._declared else ""
        return f"<Fortran procedure {self.__name__}{names}>"

    def _paired(
        self, values: tuple[Any, ...], keywords: dict[str, Any]
    ) -> Iterable[tuple[str, Argument | None, Any]]:
        """Each argument's name, declaration and value, which is None if it is absent."""
        if self._declared is None:
            if keywords:
                raise NagTypeError(
                    "The names of its arguments are not known, so give no keyword arguments."
                )
            return [(str(place), None, value) for place, value in enumerate(values, 1)]
        dummies, names = self._declared.arguments, self._names
        if len(values) == len(names) and not keywords:
            return zip(names, dummies, values, strict=True)
        given = dict(zip(names, values, strict=False))
        for name, value in keywords.items():
            if name.lower() not in names[len(values) :]:
                raise NagTypeError(
                    "is given twice, or is not one of the procedure's arguments.", argument=name
                )
            given[name.lower()] = value
        if len(values) > len(names) or any(not d.optional and d.name not in given for d in dummies):
            raise NagTypeError(
                f"It takes {len(names)} argument{'s' * (len(names) != 1)} ({', '.join(names)}), "
                f"but the call has {len(values) + len(keywords)}."
            )
        return [(dummy.name, dummy, given.get(dummy.name)) for dummy in dummies]


def _result_type(result: Argument | None) -> Any:
    if result is None:
        return None
    if not result.rank and result.layout == "plain":
        if result.type == "character" and result.length is not None and result.kind == 1:
            return None
        if (dtype := dtype_of(result)) is not None and (c_type := _c_type_of(dtype)):
            return c_type
    raise NagTypeError(
        f"Its result is not a number, a logical or a string of fixed length. {USE_F2PY}"
    )


def _text_result(result: Argument | None) -> "ctypes.Array[ctypes.c_char] | None":
    """A function that returns a string is given the place for it, before its arguments."""
    if result and result.type == "character":
        return ctypes.create_string_buffer(result.length or 0)
    return None
