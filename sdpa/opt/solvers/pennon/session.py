"""One solve, which may pause between calls: what the two methods have in common."""

import time
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import ClassVar, NamedTuple

import numpy as np

from sdpa.arrays import Reals
from sdpa.opt.options.values import Options
from sdpa.opt.solvers.outcome import CallEnding
from sdpa.opt.solvers.pennon import measures, results
from sdpa.opt.solvers.pennon.log import LogLayout
from sdpa.opt.solvers.pennon.results import HandleSolvePennonReturnData
from sdpa.opt.solvers.pennon.translation import Translation


class Standing(NamedTuple):
    """Where a method stands. The keys are labels of `results.RINFO` and `results.STATS`."""

    x: Reals
    dual: tuple[Reals, ...] | None
    multipliers: Reals
    rinfo: dict[str, float]
    stats: dict[str, int]
    outcome: CallEnding | None


class Session(ABC):
    """A solve from its presolve to its end.

    Attributes
    ----------
    options : Options
        With the solver's own choices.
    presolve : str
        What presolve found, if anything.
    """

    layout: ClassVar[LogLayout]

    def __init__(self, translation: Translation, options: Options) -> None:
        self.options, self.presolve = options, ""
        self._translation = translation
        self._clock = time.process_time if options["Stats Time"] == "CPU" else time.perf_counter
        self._seconds = 0.0
        self._last_pause = -1

    @property
    @abstractmethod
    def is_over(self) -> bool: ...

    @property
    @abstractmethod
    def iteration(self) -> int: ...

    @abstractmethod
    def row(self) -> Mapping[str, float]:
        """The present iterate, by the headings of the log's columns."""

    @abstractmethod
    def stop(self) -> None: ...

    @abstractmethod
    def _step(self) -> None: ...

    @abstractmethod
    def _standing(self) -> Standing: ...

    def iterate(self) -> Iterator[Mapping[str, float]]:
        """Take steps until the solve is over, or is due to be monitored. Yields each one's row."""
        frequency = self.options.integer("Monitor Frequency")
        while not self.is_over:
            before = self.iteration
            if frequency and before % frequency == 0 and before != self._last_pause:
                self._last_pause = before
                return
            with self._timed():
                self._step()
            if self.iteration > before:  # a run may end without having moved
                yield self.row()

    def result(self) -> tuple[HandleSolvePennonReturnData, CallEnding | None]:
        """The point with all of its multipliers, and the outcome once there is one."""
        translation, active = self._translation, self._translation.active
        with self._timed():
            x, dual, w, values, counts, outcome = self._standing()
            if dual is not None and np.isfinite(values["Final objective value"]):
                values |= measures.absolute(translation, x, dual, w)
        u, ua = translation.multipliers(dual, w)
        rinfo, stats = np.zeros(results.INFO_LENGTH), np.zeros(results.INFO_LENGTH)
        rinfo[[results.RINFO[label] for label in values]] = list(values.values())
        stats[[results.STATS[label] for label in counts]] = list(counts.values())
        stats[results.SECONDS] = self._seconds
        data = HandleSolvePennonReturnData(
            x=active.x.spread(x),
            u=active.u.spread(u),
            uc=active.uc.spread(np.zeros(0)),
            ua=active.ua.spread(ua),
            rinfo=rinfo,
            stats=stats,
            inform=0 if self.is_over else 1,
        )
        return data, outcome

    def _choose(self, choices: Mapping[str, str]) -> None:
        """Record the solver's choice for each of these options that the user left to it."""
        taken = {name: value for name, value in choices.items() if self.options[name] == "Auto"}
        self.options = self.options.with_choices({**self.options.solver, **taken})

    def _signed(self, objective: float) -> float:
        """The user's objective, for the solver's."""
        return 0.0 - objective if self._translation.sign < 0 else objective

    @contextmanager
    def _timed(self) -> Iterator[None]:
        start = self._clock()
        yield
        self._seconds += self._clock() - start
