"""Takes the calls that come through building/linkage.f90, and ends each as NAG's routine would."""

import ctypes
import importlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, Protocol

import numpy as np

from nagio.errors import NagException
from nagio.fortran.errors import StopError
from nagio.fortran.nag import catalogue
from nagio.fortran.nag.catalogue import lapack
from nagio.fortran.nag.catalogue.served import ServedRoutine
from nagio.fortran.nag.serving.arguments import Actual, Handles
from nagio.fortran.nag.serving.units import FortranUnits
from nagio.fortran.x04.ifail import HARD, Call, CompiledIfail
from nagio.manager import FileObjManager
from nagio.support.imports import lasting_imports

_CALLBACK = ctypes.CFUNCTYPE(
    None,
    ctypes.c_char_p,
    ctypes.POINTER(ctypes.c_int64),
    ctypes.c_int,
    ctypes.POINTER(ctypes.c_ssize_t),
)
_DONE = 1


class Caller(Protocol):
    """What runs the compiled code."""

    @property
    def manager(self) -> FileObjManager: ...

    def hand_back(self) -> None:
        """Let Python have the units."""

    def call_address(self, address: int, *words: Any) -> object:
        """Call a procedure of the program. A STOP in it raises StopError."""

    def fail_with(self, error: BaseException) -> None:
        """Have the exit that is about to come raise this."""


def connect(library: ctypes.CDLL, caller: Caller) -> None:
    """Serve the NAG routines of a library that `compile_program` made, if it has any."""
    with suppress(ValueError):
        slot = ctypes.c_void_p.in_dll(library, "nagio_server")
        vars(library)["_nagio_server"] = Server(caller, slot)  # which must live as long as it


class _Unwinding(BaseException):
    """Carries what ended a monitor out through the solver, which must take it for no failure."""


class Server:
    """Serves one loaded program, whose variable ``nagio_server`` is `slot`."""

    def __init__(self, caller: Caller, slot: ctypes.c_void_p) -> None:
        self._caller = caller
        self._handles = Handles()
        self._units = FortranUnits()
        self._routines = {
            name: (routine, routine.dummies())
            for name, routine in catalogue.served_routines().items()
        }
        self._callback = _CALLBACK(self._serve)
        slot.value = ctypes.cast(self._callback, ctypes.c_void_p).value

    def _serve(self, name: bytes, places: Any, count: int, answer: Any) -> None:
        try:
            if (known := self._routines.get(name.decode())) is None:
                answer[0] = address_in_scipy(name.decode())
                return
            self._caller.hand_back()
            routine, dummies = known
            numbers = iter(places[: 3 * count])
            actuals = list(map(Actual, dummies, numbers, numbers, numbers))
            with self._units.of(self._caller.manager):
                self._run(routine, actuals)
            answer[0] = _DONE
        except _Unwinding as unwinding:
            self._caller.fail_with(unwinding.args[0])
        except BaseException as error:  # Ctrl-C too: ctypes would print it and go on
            self._caller.fail_with(error)

    def _run(self, routine: ServedRoutine, actuals: Sequence[Actual]) -> None:
        """Raises StopError for a hard failure, whose message has been printed by then."""
        ifail = next((a for a in actuals if a.dummy.name == "ifail" and a.address), None)
        mode = CompiledIfail.on_entry(ifail.scalar() if ifail else HARD)
        try:
            try:
                self._call_form(routine, actuals, mode)
            except Exception as error:
                if mode == HARD and isinstance(error, NagException) and error.errno is not None:
                    raise
                # It arose outside the form, or in one that has no ifail.
                with Call(routine.name, mode, self._caller.manager) as call:
                    raise
                if ifail:
                    ifail.put(call.ifail)
        except NagException as error:
            outcome = f" with IFAIL = {error.errno}" if ifail else ""
            said = f"{routine.name} stopped the program{outcome}.\n{error.detail}"
            raise StopError(said, status=1, quiet=True) from error

    def _call_form(self, routine: ServedRoutine, actuals: Sequence[Actual], mode: int) -> None:
        form = getattr(importlib.import_module(routine.home), routine.name)
        given = [self._value(a, actuals, mode) for a in actuals if a.dummy.is_passed]
        returned = form(*given, io_manager=self._caller.manager)
        outputs = [actual for actual in actuals if actual.dummy.is_returned]
        values = [returned] if len(outputs) == 1 else list(returned or ())
        succeeded = not (outputs and outputs[-1].dummy.name == "ifail" and values[-1])
        for actual, value in zip(outputs, values, strict=True):
            if actual.dummy.type == "handle":
                value = self._handles.add(value) if succeeded else 0
            actual.put(value)
        for actual in actuals:
            actual.put_names()
            if actual.dummy.mode == "frees" and succeeded:
                self._handles.remove(actual.scalar())
                actual.put(0)

    def _value(self, actual: Actual, actuals: Sequence[Actual], mode: int) -> Any:
        if actual.dummy.name == "ifail":
            return mode
        if actual.dummy.type == "monitor":
            return self._monitor(actual.address, actuals[0].scalar()) if actual.address else None
        return actual.value(self._handles)

    def _monitor(self, address: int, token: int) -> Callable[..., int]:
        def monit(_: object, rinfo: Any, stats: Any, *rest: int) -> int:
            *user_data, first_inform = rest
            handle, inform = ctypes.c_size_t(token), ctypes.c_int32(first_inform)
            arrays = [np.array(rinfo, float), np.array(stats, float)]
            places = [ctypes.addressof(handle), *(array.ctypes.data for array in arrays)]
            try:
                self._caller.call_address(address, *places, *user_data, ctypes.addressof(inform))
                self._caller.hand_back()
            except Exception as error:
                raise _Unwinding(error) from None
            return inform.value

        return monit


def address_in_scipy(name: str) -> int:
    with lasting_imports():
        modules = [importlib.import_module(f"scipy.linalg.{each}") for each in lapack.LIBRARIES]
    capsule = next(module.__pyx_capi__[name] for module in modules if name in module.__pyx_capi__)
    name_of = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)
    pointer_of = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    signature = name_of(("PyCapsule_GetName", ctypes.pythonapi))(capsule)
    return int(pointer_of(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, signature))
