"""Turns an iterate or a ray of the program into an outcome, by what holds on the user's data."""

import math
from dataclasses import replace

import numpy as np

from sdpa.solution import Status
from sdpa.solver.interior.residuals import ROUNDING, Residuals
from sdpa.solver.model import Settings
from sdpa.solver.presolve.faces.face import Face
from sdpa.solver.presolve.program import Iterate
from sdpa.solver.presolve.reduction import Presolved
from sdpa.solver.search import wording
from sdpa.solver.search.best_iterate import NEAR, OWN_NEAR, Standard
from sdpa.solver.search.outcome import Outcome
from sdpa.solver.verdicts import certificates, dimacs
from sdpa.solver.verdicts.dimacs import Point, Quality, largest, norm

LEEWAY = 0.3  # The share of the tolerance that putting rows back may use up.
RAY_LEEWAY = 1e-11


class Judge:
    """Has the last word on each point."""

    def __init__(
        self, face: Face, presolved: Presolved, settings: Settings, standard: Standard
    ) -> None:
        self._face, self._presolved = face, presolved
        self._settings, self._standard = settings, standard

    def settle(
        self, iterate: Iterate, residuals: Residuals, doubt: float = 0.0, is_definite: bool = False
    ) -> Outcome:
        """The status that an iterate deserves as the last.

        `doubt` is an error that its objective is known to have. `is_definite` vouches for S and Y.
        """
        face, settings, standard = self._face, self._settings, self._standard
        tolerance = min(settings.feasibility_tolerance, settings.optimality_tolerance, 1e-6)
        point, quality = self._measure(iterate, LEEWAY * tolerance, is_definite)
        is_fragile = face.cuts_blocks and not self._is_robust(point)
        if is_fragile:
            exact = self._measure(iterate, ROUNDING, is_definite)
            if not settings.excess(quality.errors) <= settings.excess(exact[1].errors):
                point, quality = exact
        errors = residuals.lenient()
        errors = errors._replace(gap=max(errors.gap, doubt))
        own, user = standard.excess(errors), standard.fair_excess(quality.errors)
        if max(own, user) <= 1:
            reason = "" if settings.excess(quality.errors) <= 1 else wording.UNITS
            return Outcome(Status.optimal, point, quality, reason, is_fragile)
        if is_fragile and max(own, standard.fair_excess(residuals.dimacs)) <= 1:
            # The reduced problem is solved. Its value stands if x is feasible with the rows back.
            if standard.fair_excess((0, 0, *quality.errors[2:4], 0, 0)) <= 1:
                return Outcome(Status.optimal, point, quality, wording.UNATTAINED, is_fragile)
            own = math.inf
        is_near = own <= OWN_NEAR and user <= NEAR
        worst = errors if standard.excess(errors) >= user else None
        reason = wording.shortfall(self._presolved.program, residuals, quality, worst)
        status = Status.near_optimal if is_near or own <= 1 else Status.stalled
        return Outcome(status, point, quality, reason, is_fragile)

    def of_hint(
        self, point: Point, hint: Iterate, residuals: Residuals
    ) -> tuple[Outcome | None, float]:
        """The outcome if a user's start is a solution as it is, and its worst error."""
        model, storage = self._face.original, self._face.storage
        quality = dimacs.measure(model, storage, point)
        # The errors cannot show whether S and Y are semidefinite in the problem's own scale.
        program, own = self._presolved.program, list(residuals.strict)
        scaled = self._presolved.scaled_violations(point)
        own[0] = max(own[0], scaled[1] / program.cost_range.usual)
        own[1] = max(own[1], scaled[0] / program.constant_range.usual)
        if max(self._standard.excess(own), self._standard.fair_excess(quality.errors)) <= 1:
            return Outcome(Status.optimal, point, quality), 0.0
        return None, float(np.max([*residuals.lenient(), *np.abs(quality.errors[1:4:2])]))

    def certify(self, ray: Point) -> Outcome:
        """The verdict for a ray of the reduced model. It is fragile if it has to be a limit."""
        face = self._face
        model, storage = face.original, face.storage
        status = Status.unbounded if ray.dual is None else Status.infeasible
        ray = certificates.normalised(face.model, storage, ray)
        if face.model is model:
            return Outcome(status, ray)
        lifted = certificates.normalised(model, storage, face.lift_ray(ray, RAY_LEEWAY))
        is_exact = certificates.strength(model, storage, lifted).holds(1e-9)
        if lifted.dual is not None and not is_exact:
            # The reduction proves the verdict. With no exact certificate, a close one must do.
            forces = model.equality_parts[0].T @ lifted.multipliers
            is_exact = norm(dimacs.traces(model, storage, lifted.dual)[1:] + forces) <= 1e-9
        return Outcome(status, lifted, is_fragile=face.cuts_blocks and not is_exact)

    def _measure(self, iterate: Iterate, leeway: float, is_definite: bool) -> tuple[Point, Quality]:
        face = self._face
        point = face.lift(self._presolved.to_user(iterate), leeway)
        if face.cuts_blocks and not _is_finite(point):  # The rows came back beyond all range.
            point = self._presolved.to_user(iterate)
            count = len(face.original.equality_parts[1])
            slack = dimacs.combination(face.original, face.storage, point.x)
            point = replace(point, slack=slack, multipliers=point.multipliers[:count])
        definite = is_definite and not face.cuts_blocks
        return point, dimacs.measure(face.original, face.storage, point, definite=definite)

    def _is_robust(self, point: Point) -> bool:
        """Whether the errors hold for a user who finds S from x, and takes plain eigenvalues."""
        model, storage = self._face.original, self._face.storage
        assert point.slack is not None and point.dual is not None
        errors = np.abs(dimacs.measure(model, storage, replace(point, slack=None)).errors)
        errors[1] += ROUNDING * largest(point.dual) / dimacs.cost_size(model)
        errors[3] += ROUNDING * largest(point.slack) / dimacs.constant_size(model)
        return self._standard.fair_excess(errors.tolist()) <= 5


def _is_finite(point: Point) -> bool:
    parts = point.x, point.slack, point.dual, point.multipliers
    return all(part is None or np.isfinite(part).all() for part in parts)
