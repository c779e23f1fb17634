"""What an engine is given, what it gives back, and how it is watched while it runs."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, Self

from sdpa.opt.solvers.highs_clarabel.program import ConicPoint
from sdpa.solution import Status


class UserCallbackTerminate(Exception):
    """Raise this in a ``monit`` to stop the solve, which then warns with errno 20."""


class EngineSettings(NamedTuple):
    tolerance: float
    infeasibility_tolerance: float
    max_iterations: int
    time_limit: float
    refinements: int
    presolve: bool = True
    may_pass_limit: bool = True
    """Whether to try another way after `max_iterations`, since the user did not set it."""


class EngineProgress(NamedTuple):
    """One iterate, by the engine's own relative measures. The objectives have the user's sign."""

    iteration: int
    objective: float
    dual_objective: float
    primal_infeasibility: float
    dual_infeasibility: float
    gap: float
    seconds: float


class Answer(NamedTuple):
    status: Status
    """``unknown`` if the problem only seems infeasible or unbounded."""
    point: ConicPoint
    iterations: int


class Watch:
    """Stands between native code and what Python does in its callbacks.

    Neither engine survives an exception: one prints it and goes on. So Ctrl-C and exceptions only
    set `must_stop`, and an exception is raised when the block ends.
    """

    def __init__(
        self,
        on_progress: Callable[[EngineProgress], None] | None = None,
        on_text: Callable[[str], None] | None = None,
    ) -> None:
        self.on_progress = on_progress
        self.on_text = on_text
        """For the lines of the engine's own log."""
        self.must_stop = False
        self.had_ctrl_c = False
        self._failure: BaseException | None = None
        self._has_sigint = False
        self._start = time.perf_counter()

    def progress(self, progress: EngineProgress) -> None:
        self._call(self.on_progress, progress)

    def text(self, line: str) -> None:
        self._call(self.on_text, line)

    def seconds_left(self, limit: float) -> float:
        """Of a time limit that all of a solve's runs share."""
        return max(limit - (time.perf_counter() - self._start), 0.0)

    @contextmanager
    def muted(self) -> Iterator[None]:
        """For a run that only checks another, and that the user is not to see."""
        callbacks, self.on_progress, self.on_text = (self.on_progress, self.on_text), None, None
        try:
            yield
        finally:
            self.on_progress, self.on_text = callbacks

    def __enter__(self) -> Self:
        is_main = threading.current_thread() is threading.main_thread()
        if is_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            self._has_sigint = True
            signal.signal(signal.SIGINT, self._interrupt)
        return self

    def __exit__(self, *_: object) -> None:
        self._release_sigint()
        if self._failure is not None:
            raise self._failure

    def _call(self, callback: Callable[..., None] | None, argument: object) -> None:
        if callback is None or self.must_stop:
            return
        try:
            callback(argument)
        except UserCallbackTerminate:
            self.must_stop = True
        except KeyboardInterrupt:
            self._interrupt()
        except BaseException as error:
            self.must_stop, self._failure = True, error

    def _interrupt(self, *_: object) -> None:
        self.must_stop = self.had_ctrl_c = True
        self._release_sigint()  # so that a second Ctrl-C gets out of a callback that hangs

    def _release_sigint(self) -> None:
        if self._has_sigint:
            self._has_sigint = False
            signal.signal(signal.SIGINT, signal.default_int_handler)
