"""From a model to a verdict: follows the plan, and makes the attempts that solve another model."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from nagio.errors import NagMemoryError
from nagio.support.caching import cached_property
from sdpa.solution import Status
from sdpa.solver.model import Model
from sdpa.solver.presolve.faces.face import Face
from sdpa.solver.presolve.faces.sieve import Sieved, sieve
from sdpa.solver.presolve.scaling import span
from sdpa.solver.search import agreement, wording
from sdpa.solver.search.attempts import Attempts
from sdpa.solver.search.outcome import SOLVED, Outcome, Steps, Tally, Tries

SHORT = Status.near_optimal, Status.stalled
MOST_DEEPLY_REDUCED = 200  # In variables.


class Stage(IntEnum):
    """The kinds of attempt. A search on another model makes those of the first one or two."""

    OPENING = 0
    RETRY = 1
    OTHER_MODEL = 2


class PlanRow(NamedTuple):
    """A row of the plan. `follows` has the statuses after which it is made, or None for none."""

    name: str
    follows: tuple[Status | None, ...]
    why: str
    is_due: Callable[["Strategy"], bool]
    make: Callable[["Strategy"], Tries | Outcome]
    stage: Stage = Stage.RETRY


def first_face(model: Model) -> Face:
    """The reduction that a solve begins with.

    Rows of S that went in several rounds seldom come back at a moderate size. A large problem is
    not to be solved twice for that, so it keeps them unless its solution calls for more.
    """
    face = Face(model := model.without_zeros())
    is_deep = face.dual_depth > 1 and len(model.cost) > MOST_DEEPLY_REDUCED
    return Face(model, dual_depth=0) if is_deep else face


class Strategy:
    """The search for one model's verdict."""

    def __init__(self, plan: Sequence[PlanRow], attempts: Attempts) -> None:
        self._plan, self.attempts = plan, attempts
        self._model, self._settings = attempts.face.original, attempts.settings
        self._outcome: Outcome | None = None
        self._inquiries: set[Status] = set()
        self._is_feasible: bool | None = None
        self._has_rival = False

    def search(self, last_stage: Stage = Stage.OTHER_MODEL) -> Steps:
        """Go down the plan, and pause before each step."""
        for attempt in self._plan:
            status = self._outcome.status if self._outcome else None
            if attempt.stage <= last_stage and status in attempt.follows and attempt.is_due(self):
                made = attempt.make(self)
                found = made if isinstance(made, Outcome) else (yield from made)
                self._outcome = found or self._outcome
        outcome = self._outcome or self.attempts.best()
        return self._worded(outcome) if last_stage is Stage.OTHER_MODEL else outcome

    def presolve_line(self) -> str:
        """What presolve found."""
        model, attempts, presolved = self._model, self.attempts, self.attempts.presolved
        counts = attempts.face.findings() | presolved.findings()
        counts["variables"] = max(counts["variables"] - counts["splits"] - counts["slacks"], 0)
        counts["equalities"] = max(counts["equalities"] - counts["slacks"], 0)
        equalities, targets = model.equality_parts
        before = span(model.value, model.cost, equalities.data, targets)
        parts = [wording.presolve_line(counts, before, presolved.program.span)]
        if attempts.is_in_dual_form:
            parts.append(wording.dual_form(len(presolved.program.cost), attempts.schur_order))
        return "; ".join(filter(None, parts))

    def cut_short(self, status: Status) -> Outcome:
        """The outcome if the search ends here. After stalls, a limit is not what is at fault."""
        is_limit = status in (Status.iteration_limit, Status.time_limit)
        so_far = self._outcome
        if is_limit and so_far and (so_far.status is Status.infeasible or self._stands(so_far)):
            return self._worded(so_far)
        best = self.attempts.best()
        if is_limit and self.attempts.stalls and self._stands(best):
            return self._worded(best)
        if status is Status.iteration_limit and self.attempts.stalls + len(self._inquiries) > 1:
            status = Status.stalled
        has_reason = is_limit and best.status is not Status.optimal
        return best._replace(status=status, reason=self._reason(best) if has_reason else "")

    @property
    def has_new_suspicion(self) -> bool:
        """Whether the iterates point to a verdict that has not been looked into."""
        return self.attempts.rays.suspicion not in (None, *self._inquiries)

    def look_for_a_ray(self) -> Tries:
        """Follow up a suspicion. With no c, or no A_0, a ray need not be huge to be exact."""
        model, suspicion = self._model, self.attempts.rays.suspicion
        assert suspicion is not None
        self._inquiries.add(suspicion)
        if suspicion is Status.infeasible:
            return (yield from self.look_for_a_point())
        targets = None if model.targets is None else 0 * model.targets
        directions = replace(model.with_entries(model.matrix > 0), targets=targets)
        found = yield from self._aside(self._attempts_on(Face(directions)))
        return found if found.status is Status.unbounded else None

    def look_for_a_point(self) -> Tries:
        """Solve with no objective, once. The outcome is a proof that no x is feasible, if any."""
        if self._is_feasible is not None:
            return None
        model = replace(self._model, cost=np.zeros_like(self._model.cost), hessian=None)
        # For a small problem, what presolve began still counts as presolve.
        is_quiet = self.attempts.is_small and not self.attempts.tally.progress.iteration
        tally = Tally(self._settings) if is_quiet else self.attempts.tally
        attempts = Attempts(Face(model), self._settings, tally, wants_any_point=True)
        steps = self._aside(attempts)
        found = _to_the_end(steps, tally) if is_quiet else (yield from steps)
        status = found.status if found else None
        self._is_feasible = attempts.has_feasible_point or status is Status.optimal
        return found if status is Status.infeasible else None

    def confirm_ray(self) -> Tries:
        """A ray shows only that no Y is feasible, and the problem may have no feasible x either."""
        if proof := (yield from self.look_for_a_point()):
            return proof
        return None if self._is_feasible else self._stalled(wording.NO_FEASIBLE_POINT)

    def needs_full_reduction(self) -> bool:
        outcome = self._known_outcome()
        return self._full_face is not None and (outcome.status in SHORT or not self._holds(outcome))

    def solve_fully_reduced(self) -> Tries:
        """Solve without all the rows that are known to be zero, and compare the two outcomes."""
        assert self._full_face is not None
        plain, self._has_rival = self._known_outcome(), True
        if plain.status in SOLVED and not self._holds(plain):
            self._outcome = agreement.refuted(plain)  # This stands if a limit comes first.
        try:
            attempts = self._attempts_on(self._full_face)
        except NagMemoryError:
            return None
        reduced = yield from self._aside(attempts)
        return agreement.reconcile(attempts, reduced, plain)

    def needs_unreduced_problem(self) -> bool:
        outcome = self._known_outcome()
        is_in_doubt = outcome.is_fragile or outcome.status is Status.stalled
        return self.attempts.face.cuts_blocks and is_in_doubt and not self._has_rival

    def solve_unreduced(self) -> Tries:
        """Solve with all rows of the blocks, for a point that is easier to check, and compare."""
        reduced = self._known_outcome()
        try:
            attempts = self._attempts_on(Face(self._model, slack_depth=0, dual_depth=0))
        except NagMemoryError:
            return None
        stage = Stage.RETRY if reduced.status in SHORT else Stage.OPENING
        plain = yield from self._aside(attempts, stage)
        return agreement.reconcile(self.attempts, reduced, plain)

    def needs_sieving(self) -> bool:
        return not self._survives_sieve(self._known_outcome())

    def solve_sieved(self) -> Tries:
        """Solve without the rows that the sieve found, only to compare the two values."""
        assert self._sieved is not None
        plain = self._known_outcome()
        self._outcome = agreement.refuted(plain)  # This stands if a limit comes first.
        try:
            attempts = self._attempts_on(Face(self._sieved.model))
        except NagMemoryError:
            return None
        yield from self._aside(attempts)
        return agreement.judged_by_value(attempts, plain)

    @cached_property
    def _sieved(self) -> Sieved | None:
        return sieve(self.attempts.face.model)

    def _survives_sieve(self, outcome: Outcome) -> bool:
        sieved = self._sieved if agreement.may_hide_zero_rows(self.attempts, outcome) else None
        return sieved is None or agreement.survives(sieved, self.attempts, outcome.point)

    @cached_property
    def _full_face(self) -> Face | None:
        """The fully reduced model, if it lacks rows of matrix blocks that the search has kept."""
        face = self.attempts.face
        full = None if face.is_complete else Face(self._model, limits_equalities=False)
        return full if full and full.rows_cut > face.rows_cut else None

    def _holds(self, outcome: Outcome) -> bool:
        face = self._full_face
        return face is None or agreement.holds_on(face, self._settings, outcome.point)

    def _stands(self, outcome: Outcome) -> bool:
        """Whether this is an optimum that needs no further attempt to bear it out."""
        return outcome.status in SOLVED and self._holds(outcome) and self._survives_sieve(outcome)

    def _known_outcome(self) -> Outcome:
        assert self._outcome is not None
        return self._outcome

    def _attempts_on(self, face: Face) -> Attempts:
        return Attempts(face, self._settings, self.attempts.tally)

    def _aside(self, attempts: Attempts, last_stage: Stage = Stage.RETRY) -> Steps:
        return Strategy(self._plan, attempts).search(last_stage)

    def _worded(self, outcome: Outcome) -> Outcome:
        """The outcome as the user gets it: a verdict with no proof is a stall, with a reason."""
        if outcome.status is Status.unbounded and outcome.is_fragile:
            return self._stalled(wording.NO_RAY)
        if outcome.status in SOLVED and (self._full_face or self.attempts.face).is_too_deep:
            return outcome._replace(status=Status.stalled, reason=wording.TOO_DEEP)
        if outcome.status is Status.stalled and outcome.reason != wording.NO_FEASIBLE_POINT:
            return outcome._replace(reason=self._reason(outcome))
        return outcome

    def _reason(self, outcome: Outcome) -> str:
        attempts, suspicion = self.attempts, self.attempts.rays.suspicion
        is_feasible = attempts.has_feasible_point or self._is_feasible
        if suspicion is None or (suspicion is Status.infeasible and is_feasible):
            return outcome.reason
        return wording.suspicion(attempts.presolved.program, suspicion)

    def _stalled(self, reason: str) -> Outcome:
        return self.attempts.best()._replace(status=Status.stalled, reason=reason)


def _to_the_end(steps: Steps, tally: Tally) -> Outcome | None:
    """The outcome with no pauses, or None if a limit comes first."""
    try:
        next(steps)
        while not tally.limit_reached():
            next(steps)
    except StopIteration as end:
        outcome: Outcome = end.value
        return outcome
    return None
