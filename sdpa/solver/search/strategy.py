"""From a model to a verdict: which models are solved, and which of their outcomes is believed."""

from dataclasses import replace

import numpy as np

from sdpa.solution import Status
from sdpa.solver.model import Model, Settings, Start
from sdpa.solver.presolve.faces.face import MOST_ROUNDS, Face
from sdpa.solver.presolve.scaling import span
from sdpa.solver.search import wording
from sdpa.solver.search.attempts import Attempts
from sdpa.solver.search.outcome import Outcome, Steps, Tally, Tries

SOLVED = Status.optimal, Status.near_optimal
SHORT = Status.near_optimal, Status.stalled
MOST_DEEPLY_REDUCED = 200  # In variables.


class Strategy:
    """The search for one model's verdict."""

    def __init__(self, model: Model, settings: Settings, tally: Tally) -> None:
        self._model, self._settings, self._tally = model.without_zeros(), settings, tally
        face = Face(self._model)
        # Rows of S that went in several rounds seldom come back at a moderate size. A large
        # problem is not to be solved twice for that, so it keeps them unless it runs into trouble.
        self._is_shallow = face.dual_depth > 1 and len(model.cost) > MOST_DEEPLY_REDUCED
        if self._is_shallow:
            face = Face(self._model, dual_depth=0)
        self._attempts = Attempts(face, settings, tally)
        self._inquiries: set[Status] = set()
        self._is_feasible: bool | None = None
        self._so_far: Outcome | None = None

    def presolve_line(self) -> str:
        """What presolve found."""
        model, presolved = self._model, self._attempts.presolved
        counts = self._attempts.face.findings() | presolved.findings()
        counts["variables"] = max(counts["variables"] - counts["splits"], 0)
        equalities, targets = model.equality_parts
        before = span(model.value, model.cost, equalities.data, targets)
        return wording.presolve_line(counts, before, presolved.program.span)

    def cut_short(self, status: Status) -> Outcome:
        """The outcome if the search ends here. After stalls, a limit is not what is at fault."""
        is_limit = status in (Status.iteration_limit, Status.time_limit)
        if is_limit and self._so_far and self._so_far.status in (*SOLVED, Status.infeasible):
            return self._so_far
        best = self._attempts.best()
        if is_limit and self._attempts.stalls and best.status in SOLVED:
            return best
        if status is Status.iteration_limit and self._attempts.stalls + len(self._inquiries) > 1:
            status = Status.stalled
        has_reason = is_limit and best.status is not Status.optimal
        return best._replace(status=status, reason=self._reason(best) if has_reason else "")

    def search(self, start: Start | None = None) -> Steps:
        """The whole search."""
        attempts = self._attempts
        outcome = (yield from attempts.first(start)) or (yield from self._inquire())
        outcome = outcome or (yield from attempts.further())
        if outcome.status is Status.stalled:
            outcome = (yield from self._inquire()) or outcome
        if depths := self._other_depths(outcome):
            self._so_far = outcome
            other = Attempts(Face(self._model, *depths), self._settings, self._tally)
            steps = other.search() if outcome.status in SHORT else other.first()
            outcome = self._better(outcome, (yield from steps) or other.best())
            self._so_far = None
        if outcome.status in SOLVED and attempts.is_feasibility_hidden:
            self._so_far = outcome
            return (yield from self._look_for_a_point()) or outcome
        if outcome.status is Status.unbounded:
            return (yield from self._if_feasible(outcome))
        if outcome.status is Status.stalled:
            return outcome._replace(reason=self._reason(outcome))
        return outcome

    def _other_depths(self, outcome: Outcome) -> tuple[int, int] | None:
        """How far to reduce the matrix blocks for another search, if that may do better."""
        face = self._attempts.face
        if face.cuts_blocks and (outcome.is_fragile or outcome.status is Status.stalled):
            return 0, 0
        return (MOST_ROUNDS, MOST_ROUNDS) if self._is_shallow and outcome.status in SHORT else None

    def _inquire(self) -> Tries:
        """Follow up a suspicion. With no c, or no A_0, a ray need not be huge to be exact."""
        model, suspicion = self._model, self._attempts.rays.suspicion
        if suspicion is None or suspicion in self._inquiries:
            return None
        self._inquiries.add(suspicion)
        if suspicion is Status.infeasible:
            return (yield from self._look_for_a_point())
        targets = None if model.targets is None else 0 * model.targets
        directions = replace(model.with_entries(model.matrix > 0), targets=targets)
        found = yield from Attempts(Face(directions), self._settings, self._tally).search()
        return found if found.status is Status.unbounded else None

    def _look_for_a_point(self) -> Tries:
        """Solve with no objective, once. The outcome is a proof that no x is feasible, if any."""
        if self._is_feasible is not None:
            return None
        model = replace(self._model, cost=np.zeros_like(self._model.cost), hessian=None)
        # For a small problem, what presolve began still counts as presolve.
        is_quiet = self._attempts.is_small and not self._tally.progress.iteration
        tally = Tally(self._settings) if is_quiet else self._tally
        attempts = Attempts(Face(model), self._settings, tally, wants_any_point=True)
        steps = attempts.search()
        found = _to_the_end(steps, tally) if is_quiet else (yield from steps)
        status = found.status if found else None
        self._is_feasible = attempts.has_feasible_point or status is Status.optimal
        return found if status is Status.infeasible else None

    def _if_feasible(self, ray: Outcome) -> Steps:
        """A ray shows only that no Y is feasible."""
        if not self._attempts.has_feasible_point:
            if proof := (yield from self._look_for_a_point()):
                return proof
            if not self._is_feasible:
                return self._stalled(wording.NO_FEASIBLE_POINT)
        return self._stalled(wording.NO_RAY) if ray.is_fragile else ray

    def _reason(self, outcome: Outcome) -> str:
        attempts, suspicion = self._attempts, self._attempts.rays.suspicion
        is_feasible = attempts.has_feasible_point or self._is_feasible
        if suspicion is None or (suspicion is Status.infeasible and is_feasible):
            return outcome.reason
        return wording.suspicion(attempts.presolved.program, suspicion)

    def _better(self, first: Outcome, second: Outcome) -> Outcome:
        """The second's point may be easier to check, but it must bear out the first's value."""
        if first.status is Status.stalled:
            return first if second.status is Status.stalled else second
        if first.quality is None or second.quality is None:
            return second if second.status is first.status else first
        one, other = first.quality, second.quality
        gap = abs(other.objective - other.dual_objective)
        if first.status is not Status.optimal:
            gap += abs(one.objective - one.dual_objective)
        doubt = 3 * (self._settings.gap_tolerance * abs(one.objective) + gap)
        agrees = abs(one.objective - other.objective) <= doubt
        is_no_worse = second.status in (Status.optimal, first.status) and not second.is_fragile
        return second if agrees and is_no_worse else first

    def _stalled(self, reason: str) -> Outcome:
        return self._attempts.best()._replace(status=Status.stalled, reason=reason)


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
