"""The attempts on one reduced model. `plan.py` says which of them are made, and in what order."""

import itertools
import math

from nagio.errors import NagMemoryError
from sdpa.solution import Status
from sdpa.solver.interior import starting_point
from sdpa.solver.interior.embedding import path as embedding
from sdpa.solver.interior.embedding.path import EmbeddingPath
from sdpa.solver.interior.fast_path import FastPath
from sdpa.solver.interior.newton.system import Breakdown
from sdpa.solver.interior.predictor_corrector import Step
from sdpa.solver.interior.residuals import Residuals
from sdpa.solver.interior.workspace import Workspace
from sdpa.solver.model import Settings, Start
from sdpa.solver.presolve import memory_needs
from sdpa.solver.presolve.faces.face import Face
from sdpa.solver.presolve.forms import choice
from sdpa.solver.presolve.program import Iterate
from sdpa.solver.presolve.reduction import Presolved
from sdpa.solver.search import wording
from sdpa.solver.search.best_iterate import BestIterate, OptimalValue, Standard
from sdpa.solver.search.judge import Judge
from sdpa.solver.search.outcome import Outcome, Tally, Tries
from sdpa.solver.search.ray_watch import RayWatch

WARM_ITERATIONS = 20  # A hint that has not paid off by then is given up.
FAST_ITERATIONS = 35  # So is the fast method, if it is not near and the embedding is cheap.
# The most operations in a step of a later attempt: to confirm a point that will do, to mend a
# shortfall by a factor of up to `CLOSE`, and to mend a larger one.
TINY, CHEAP, AFFORDABLE = 5e6, 1e8, 4e10
CLOSE = 8
SOUND_ERROR = 1e-6  # The embedding takes over from an iterate with at least this error.
# The error of a ray that ends the solve, and of one that will do when nothing else has.
SMALL_RAY_ERRORS, LARGE_RAY_ERRORS = (1e-14, 2e-13), (1e-12, 1e-11)
ROUGH = 1e4  # After a shortfall of more than this, the start may have been too small.
SHORT_STEP, CRAWL = 0.1, 3  # So many such steps along a ray end the first attempt.


class Attempts:
    """Looks for a solution or a ray. A ray in x is returned as ``unbounded``, feasible or not.

    If it `wants_any_point`, an attempt ends at the first feasible x.

    Attributes
    ----------
    has_feasible_point : bool
        Whether some iterate's x was feasible.
    has_widened, has_embedded : bool
        Whether a larger start, and the embedding, have been tried.
    is_small : bool
        Whether a step of the embedding costs next to nothing.
    stalls : int
        How many attempts have been given up.
    """

    def __init__(
        self,
        face: Face,
        settings: Settings,
        tally: Tally,
        start: Start | None = None,
        wants_any_point: bool = False,
    ) -> None:
        self.face, self.settings, self.tally = face, settings, tally
        self._start, self._wants_any_point = start, wants_any_point
        self.presolved = Presolved(face.model, settings, face.original)
        self._program = program = self.presolved.program
        dual_form = choice.cheaper_dual_form(self.presolved, settings)
        self._space = space = Workspace(face.original, program, dual_form)
        self.presolve_rays = dual_form.rays() if dual_form else self.presolved.rays
        self.is_small = space.embedding_operations <= CHEAP
        self._standard = Standard(program, settings, space.embedding_operations <= TINY)
        self._judge = Judge(face, self.presolved, settings, self._standard)
        self.rays = RayWatch(self.presolved)
        self._certain, self._good = SMALL_RAY_ERRORS if self.is_small else LARGE_RAY_ERRORS
        self.has_feasible_point = self.has_widened = self.has_embedded = False
        self.stalls = 0
        # These are iterates of the path from the usual start.
        self._cold = self._last = cold = starting_point.cold_start(program)
        self._sound: Iterate | None = None  # The last before rounding interfered.
        self._record = BestIterate(self._standard, cold, Residuals(program, cold))
        if not tally.progress.iteration:
            tally.note(Step(cold), self._record.residuals, program.objective_scale, 0)

    @property
    def shortfall(self) -> float:
        """The factor by which the best iterate misses the tolerances."""
        return self._record.rank

    @property
    def is_near(self) -> bool:
        return self._record.is_near

    @property
    def value(self) -> OptimalValue | None:
        """The optimum of the reduced model, if the iterates have come near to it."""
        record, scale = self._record, self._program.objective_scale
        doubt = max(record.rank, 1) * self.settings.gap_tolerance * record.residuals.lenient_size
        return (
            OptimalValue(record.residuals.objective / scale, doubt / scale)
            if self.is_near
            else None
        )

    @property
    def is_feasibility_hidden(self) -> bool:
        """Whether the best x is too large to show that any x is feasible, and no other did."""
        return not self.has_feasible_point and self._record.residuals.is_vast

    @property
    def has_good_ray(self) -> bool:
        return self.rays.proof(self._good) is not None

    @property
    def has_whole_start(self) -> bool:
        return self._start is not None and self._start.dual is not None

    @property
    def has_sound_iterate(self) -> bool:
        return self._sound is not None

    @property
    def is_in_dual_form(self) -> bool:
        return self._space.dual_form is not None

    @property
    def schur_order(self) -> int:
        return len(self._space.program.cost)

    def can_afford_embedding(self) -> bool:
        space = self._space
        if not self._is_worth(space.embedding_operations):
            return False
        try:
            memory_needs.require(space.size + embedding.memory(space.program))
        except NagMemoryError:
            return False
        return True

    def can_afford_stated_form(self) -> bool:
        return self._is_worth(choice.stated_operations(self._program))

    def best(self) -> Outcome:
        """The best iterate so far, with the status that it would have if no better were found."""
        return self._judge.settle(self._record.best, self._record.residuals, self._record.doubt)

    def take_presolve_ray(self) -> Outcome:
        for ray in self.presolve_rays:
            self.rays.offer(ray)
            if proof := self.rays.proof(1e-9):
                return self._judge.certify(proof)
        return self.best()._replace(status=Status.stalled, reason=wording.NEARLY_DEPENDENT)

    def from_hint(self) -> Tries:
        """Return the user's start if it is a solution, or else go on from it for a while."""
        assert self._start is not None
        face, space = self.face, self._space
        point = starting_point.hinted_point(face.original, face.storage, self._start)
        hint = self.presolved.to_iterate(face.restrict(point))
        residuals = Residuals(self._program, hint)
        outcome, error = self._judge.of_hint(point, hint, residuals)
        if outcome:
            self.tally.note(Step(hint), residuals, self._program.objective_scale, 0)
            return outcome
        warm = starting_point.warm_start(self._program, space.is_inside, hint, error)
        return (yield from self._fast_attempt(warm, WARM_ITERATIONS)) if warm else None

    def from_usual_start(self) -> Tries:
        cold, start = self._cold, self._start
        if start is not None:
            cold = starting_point.cold_start(self._program, self.presolved.to_program(start.x))
        return self._fast_attempt(cold, self._patience, is_first=True)

    def from_larger_start(self, is_last: bool) -> Tries:
        self.has_widened = True
        wider = starting_point.wider_start(self._program, self._last)
        return self._fast_attempt(wider, math.inf if is_last else self._patience)

    def from_smaller_start(self) -> Tries:
        narrower = starting_point.narrower_start(self._program)
        return self._fast_attempt(narrower, holds_dual=True)

    def embed_from_sound_iterate(self) -> Tries:
        assert self._sound is not None
        return self._embed(self._sound)

    def embed_afresh(self) -> Tries:
        return self._embed(starting_point.embedding_start(self._program))

    def in_stated_form(self) -> Tries:
        try:
            self._space = Workspace(self.face.original, self._program, None)
        except NagMemoryError:
            return None
        return (yield from self._fast_attempt(self._cold))

    def make_do(self) -> Outcome:
        """A ray that falls a little short of certainty, or else the best iterate."""
        proof = None if self.is_near else self.rays.proof(self._good)
        return self._judge.certify(proof) if proof else self.best()

    @property
    def _patience(self) -> float:
        return FAST_ITERATIONS if self.is_small else math.inf

    def _is_worth(self, operations: float) -> bool:
        rank = self._record.rank
        return operations <= (TINY if rank <= 1 else CHEAP if rank <= CLOSE else AFFORDABLE)

    def _fast_attempt(
        self,
        first: Iterate,
        patience: float = math.inf,
        *,
        is_first: bool = False,
        holds_dual: bool = False,
    ) -> Tries:
        first = self._space.from_stated(first)
        if not self._space.fast.begin(first, holds_dual):
            return None
        return (yield from self._follow(self._space.fast, first, patience, is_first))

    def _embed(self, first: Iterate) -> Tries:
        self.has_embedded = True
        try:
            path = EmbeddingPath(self._space.program, self._space.from_stated(first))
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
        """Take steps until a verdict or a stall, or for `patience` steps unless they get near.

        `first` and `own` are in the workspace's form, and `step` is in the stated one.
        """
        space, record, own = self._space, self._record, Step(first)
        record.begin_again()
        crawled, is_sound = 0, True
        for taken in itertools.count():
            own_residuals = Residuals(space.program, own.iterate)
            step, residuals = space.as_stated(own, own_residuals)
            if not (own_residuals.are_finite and residuals.are_finite):
                break
            is_sound = is_sound and not (step.is_noisy and record.rank <= ROUGH)
            if is_first:
                self._last = step.iterate
                if is_sound and max(residuals.strict) > SOUND_ERROR:
                    self._sound = step.iterate
            if taken or not self.tally.progress.iteration:
                self.tally.note(step, residuals, self._program.objective_scale, min(taken, 1))
            to_polish = (own.iterate, own_residuals) if path is space.fast else None
            if outcome := self._verdict(step, residuals, to_polish):
                return outcome
            crawled += self.rays.is_running and min(step.primal, step.dual) < SHORT_STEP
            is_slow = (is_first and crawled >= CRAWL) or (taken >= patience and not record.is_near)
            if record.is_stuck or is_slow:
                break
            yield
            try:
                own = path.step(own.iterate, own_residuals)
            except Breakdown:
                break
        self.stalls += 1
        return None

    def _verdict(
        self, step: Step, residuals: Residuals, to_polish: tuple[Iterate, Residuals] | None
    ) -> Outcome | None:
        """`to_polish` is the same iterate in the workspace's form, if it is on the fast path."""
        iterate, distance = step.iterate, self._standard.distance
        self.rays.observe(iterate, residuals)
        left = distance(residuals)
        self._record.note(step, residuals, left, self.rays.errors.values())
        self.has_feasible_point |= residuals.is_feasible(self.settings.feasibility_tolerance)
        if self._wants_any_point and self.has_feasible_point:
            return self.best()
        if outcome := self._try_origin(iterate, residuals, is_last=left <= 1):
            return outcome
        if left <= 1:
            if to_polish:
                polished = self._space.polished(*to_polish, lambda r: distance(r) <= 1)
                iterate, residuals = polished or (iterate, residuals)
            doubt = self._record.doubt_of(iterate, residuals)
            outcome = self._judge.settle(iterate, residuals, doubt, is_definite=bool(to_polish))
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
