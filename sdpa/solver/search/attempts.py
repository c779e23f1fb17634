"""The attempts on one reduced model: the fast method first, and then others if it falls short."""

import itertools
import math

from nagio.errors import NagMemoryError
from sdpa.solution import Status
from sdpa.solver import hardware
from sdpa.solver.interior import starting_point
from sdpa.solver.interior.embedding import path as embedding
from sdpa.solver.interior.embedding.path import EmbeddingPath
from sdpa.solver.interior.fast_path import FastPath
from sdpa.solver.interior.newton.system import Breakdown
from sdpa.solver.interior.predictor_corrector import Step
from sdpa.solver.interior.residuals import Residuals
from sdpa.solver.model import Settings, Start
from sdpa.solver.presolve import memory_needs
from sdpa.solver.presolve.faces.face import Face
from sdpa.solver.presolve.program import Iterate
from sdpa.solver.presolve.reduction import Presolved
from sdpa.solver.search import wording
from sdpa.solver.search.best_iterate import OWN_NEAR, BestIterate, Standard
from sdpa.solver.search.judge import Judge
from sdpa.solver.search.outcome import Outcome, Steps, Tally, Tries
from sdpa.solver.search.ray_watch import RayWatch

WARM_ITERATIONS = 20  # A hint that has not paid off by then is given up.
FAST_ITERATIONS = 35  # So is the fast method, if it is not near and the careful one is cheap.
# The most operations in a careful step: to confirm a point that will do, to mend a shortfall by a
# factor of up to `CLOSE`, and to mend a larger one.
TINY, CHEAP, AFFORDABLE = 5e6, 1e8, 4e10
CLOSE = 8
SOUND_ERROR = 1e-6  # The careful method takes over from an iterate with at least this error.
# The error of a ray that ends the solve, and of one that will do when nothing else has.
SMALL_RAY_ERRORS, LARGE_RAY_ERRORS = (1e-14, 2e-13), (1e-12, 1e-11)
ROUGH = 1e4  # After a shortfall of more than this, the start may have been too small.
SHORT_STEP, CRAWL = 0.1, 3  # So many such steps along a ray end the first attempt.


class Attempts:
    """Looks for a solution or a ray. A ray in x is returned as ``unbounded``, feasible or not.

    If it `wants_any_point`, the search ends at the first feasible x.

    Attributes
    ----------
    has_feasible_point : bool
        Whether some iterate's x was feasible.
    is_small : bool
        Whether a careful step costs next to nothing.
    stalls : int
        How many attempts have been given up.
    """

    def __init__(
        self, face: Face, settings: Settings, tally: Tally, wants_any_point: bool = False
    ) -> None:
        self._wants_any_point = wants_any_point
        self.face, self._settings, self._tally = face, settings, tally
        self.presolved = Presolved(face.model, settings, face.original)
        self._program = program = self.presolved.program
        self._bytes = memory_needs.check_program(face.original, program)
        self._fast = FastPath(program, hardware.blas.allowed(), self._bytes)
        self._work = embedding.operations(program)
        self.is_small = self._work <= CHEAP
        self._standard = Standard(program, settings, self._work <= TINY)
        self._judge = Judge(face, self.presolved, settings, self._standard)
        self._sound: Iterate | None = None  # The last iterate before rounding interfered.
        self.rays = RayWatch(self.presolved)
        self._certain, self._good = SMALL_RAY_ERRORS if self.is_small else LARGE_RAY_ERRORS
        self.has_feasible_point, self.stalls = False, 0
        self._cold = self._last = starting_point.cold_start(program)
        self._record = BestIterate(self._standard, self._cold, Residuals(program, self._cold))
        if not tally.progress.iteration:
            tally.note(Step(self._cold), self._record.residuals, program.objective_scale, 0)

    @property
    def is_feasibility_hidden(self) -> bool:
        """Whether the best x is too large to show that any x is feasible, and no other did."""
        return not self.has_feasible_point and self._record.residuals.is_vast

    def best(self) -> Outcome:
        """The best iterate so far, with the status that it would have if no better were found."""
        return self._judge.settle(self._record.best, self._record.residuals, self._record.doubt)

    def search(self) -> Steps:
        """Go through the attempts until one gives a verdict."""
        return (yield from self.first()) or (yield from self.further())

    def first(self, start: Start | None = None) -> Tries:
        """Presolve's rays, the user's hint, and the fast method from its usual start."""
        program, cold = self._program, self._cold
        if self.presolved.rays:
            for ray in self.presolved.rays:
                self.rays.offer(ray)
                if proof := self.rays.proof(1e-9):
                    return self._judge.certify(proof)
            return self.best()._replace(status=Status.stalled, reason=wording.NEARLY_DEPENDENT)
        if start is not None:
            if outcome := (yield from self._from_hint(start)):
                return outcome
            cold = starting_point.cold_start(program, self.presolved.to_program(start.x))
        patience = FAST_ITERATIONS if self.is_small else math.inf
        return (yield from self._fast_attempt(cold, patience, is_first=True))

    def further(self) -> Steps:
        """The other attempts. A large problem gets them only if it is far off."""
        program, record, rays = self._program, self._record, self.rays
        wider, outcome = starting_point.wider_start(program, self._last), None
        is_wide_first = not self.is_small or rays.suspicion is not None
        if is_wide_first and record.rank > ROUGH and not rays.proof(self._good):
            outcome = yield from self._fast_attempt(
                wider, self.is_small * FAST_ITERATIONS or math.inf
            )
        elif not self.is_small and record.rank > CLOSE:
            narrower = starting_point.narrower_start(program)
            outcome = yield from self._fast_attempt(narrower, holds_dual=True)
        sound = self._sound if record.rank <= ROUGH else None
        if not outcome and sound and self._is_worth_care():
            outcome = yield from self._careful_attempt(sound)
        if not outcome and not (sound and record.rank <= OWN_NEAR) and self._is_worth_care():
            outcome = yield from self._careful_attempt(starting_point.embedding_start(program))
        if not (outcome or is_wide_first or record.is_near or rays.proof(self._good)):
            outcome = yield from self._fast_attempt(wider)
        proof = None if record.is_near else rays.proof(self._good)
        return outcome or (self._judge.certify(proof) if proof else self.best())

    def _is_worth_care(self) -> bool:
        rank = self._record.rank
        if self._work > (TINY if rank <= 1 else CHEAP if rank <= CLOSE else AFFORDABLE):
            return False
        try:
            memory_needs.require(self._bytes + embedding.memory(self._program))
        except NagMemoryError:
            return False
        return True

    def _from_hint(self, start: Start) -> Tries:
        point = starting_point.hinted_point(self.face.original, self.face.storage, start)
        if point is None:
            return None
        hint = self.presolved.to_iterate(self.face.restrict(point))
        residuals = Residuals(self._program, hint)
        outcome, error = self._judge.of_hint(point, hint, residuals)
        if outcome:
            self._tally.note(Step(hint), residuals, self._program.objective_scale, 0)
            return outcome
        warm = starting_point.warm_start(self._program, self._fast.cone, hint, error)
        return (yield from self._fast_attempt(warm, WARM_ITERATIONS)) if warm else None

    def _fast_attempt(
        self,
        first: Iterate,
        patience: float = math.inf,
        *,
        is_first: bool = False,
        holds_dual: bool = False,
    ) -> Tries:
        if not self._fast.begin(first, holds_dual):
            return None
        return (yield from self._follow(self._fast, first, patience, is_first))

    def _careful_attempt(self, first: Iterate) -> Tries:
        try:
            path = EmbeddingPath(self._program, first)
        except Breakdown:
            return None
        return (yield from self._follow(path, path.iterate()))

    def _follow(
        self,
        path: FastPath | EmbeddingPath,
        first: Iterate,
        patience: float = math.inf,
        is_first: bool = False,
    ) -> Tries:
        """Take steps until a verdict or a stall, or for `patience` steps unless they get near."""
        program, record, step = self._program, self._record, Step(first)
        record.begin_again()
        crawled, is_sound = 0, True
        for taken in itertools.count():
            iterate, residuals = step.iterate, Residuals(program, step.iterate)
            if not residuals.are_finite:
                break
            self._last = iterate
            is_sound = is_sound and not (step.is_noisy and record.rank <= ROUGH)
            if is_first and is_sound and max(residuals.strict) > SOUND_ERROR:
                self._sound = iterate
            if taken or not self._tally.progress.iteration:
                self._tally.note(step, residuals, program.objective_scale, min(taken, 1))
            if outcome := self._verdict(path, step, residuals):
                return outcome
            crawled += self.rays.is_running and min(step.primal, step.dual) < SHORT_STEP
            is_slow = (is_first and crawled >= CRAWL) or (taken >= patience and not record.is_near)
            if record.is_stuck or is_slow:
                break
            yield
            try:
                step = path.step(iterate, residuals)
            except Breakdown:
                break
        self.stalls += 1
        return None

    def _verdict(
        self, path: FastPath | EmbeddingPath, step: Step, residuals: Residuals
    ) -> Outcome | None:
        iterate, distance = step.iterate, self._standard.distance
        self.rays.observe(iterate, residuals)
        left = distance(residuals)
        self._record.note(step, residuals, left, self.rays.errors.values())
        self.has_feasible_point |= residuals.is_feasible(self._settings.feasibility_tolerance)
        if self._wants_any_point and self.has_feasible_point:
            return self.best()
        if outcome := self._try_origin(iterate, residuals, is_last=left <= 1):
            return outcome
        if left <= 1:
            is_fast = isinstance(path, FastPath)
            if is_fast:
                iterate, residuals = self._fast.polished(
                    iterate, residuals, lambda r: distance(r) <= 1
                )
            outcome = self._judge.settle(iterate, residuals, is_definite=is_fast)
            if outcome.status is Status.optimal or outcome.is_fragile:
                return outcome
        proof = self.rays.proof(self._certain)
        return self._judge.certify(proof) if proof else None

    def _try_origin(self, iterate: Iterate, residuals: Residuals, is_last: bool) -> Outcome | None:
        """x = 0, if it is better than the iterate's x and is shown to be optimal."""
        if not (self._program.is_origin_feasible and residuals.objective > 0):
            return None
        origin = starting_point.at_origin(self._program, iterate)
        there = Residuals(self._program, origin)
        if not (is_last or self._standard.distance(there) <= 1):
            return None
        outcome = self._judge.settle(origin, there)
        return outcome if outcome.status is Status.optimal else None
