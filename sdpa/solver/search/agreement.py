"""Compares the outcome of a reduced model with that of the same model with more of its rows.

The reduction is exact. With the rows left in, the model has no interior, and a violation at the
level of rounding can move its optimum by any amount. Small errors then prove nothing, so a point
of that model counts only if the reduced model bears it out.
"""

import math
from dataclasses import replace

from sdpa.solution import Status
from sdpa.solver.interior.residuals import Residuals
from sdpa.solver.model import Settings
from sdpa.solver.presolve.faces.face import Face
from sdpa.solver.presolve.faces.sieve import Sieved
from sdpa.solver.presolve.reduction import Presolved
from sdpa.solver.search import wording
from sdpa.solver.search.attempts import Attempts
from sdpa.solver.search.best_iterate import OWN_NEAR, OptimalValue
from sdpa.solver.search.outcome import SOLVED, Outcome
from sdpa.solver.verdicts.dimacs import Point


def reconcile(attempts: Attempts, reduced: Outcome, plain: Outcome) -> Outcome:
    """The outcome to believe. `attempts` gave `reduced`, and `plain` had more rows."""
    if plain.status in SOLVED and not _is_borne_out(attempts, plain):
        plain = refuted(plain)
    if reduced.status is Status.stalled:
        if plain.status is not Status.stalled:
            return plain
        is_solved = attempts.value is not None and reduced.is_fragile
        return reduced._replace(reason=wording.NOT_PUT_BACK) if is_solved else reduced
    if reduced.quality is None or plain.quality is None:
        return plain if plain.status is reduced.status else reduced
    is_no_worse = plain.status in (Status.optimal, reduced.status) and not plain.is_fragile
    return plain if is_no_worse and _is_as_exact(reduced, plain, attempts.settings) else reduced


def refuted(outcome: Outcome) -> Outcome:
    """What is left of an optimum that the reduced model does not bear out."""
    return outcome._replace(status=Status.stalled, reason=wording.REFUTED)


def holds_on(face: Face, settings: Settings, point: Point) -> bool:
    """Whether a point still nearly solves the model once the face's rows are taken out of it."""
    presolved = Presolved(face.model, settings, face.original)
    return not presolved.rays and _nearly_solves(presolved, face.restrict(point), settings)


def may_hide_zero_rows(attempts: Attempts, outcome: Outcome) -> bool:
    """False if the sieve can be spared, since no row of a matrix block is nearly zero.

    Later rows of a chain may be far from zero, but its first is as small as the residuals.
    """
    face, settings, program = attempts.face, attempts.settings, attempts.presolved.program
    if not len(face.model.equality_parts[1]):
        return False
    tolerances = settings.feasibility_tolerance, settings.optimality_tolerance
    tiny = OWN_NEAR * max(*tolerances, Settings.gap_tolerance)
    iterate, layout = attempts.presolved.to_iterate(face.restrict(outcome.point)), program.layout
    diagonal = layout.diagonal[layout.linear :]
    slack = iterate.slack[diagonal] / program.constant_range.largest
    dual = iterate.dual[layout.full_index[diagonal]] / program.cost_range.largest
    return outcome.status is not Status.optimal or not ((slack > tiny) & (dual > tiny)).all()


def survives(sieved: Sieved, attempts: Attempts, point: Point) -> bool:
    """The same test, for the rows that the sieve found in the model of `attempts`."""
    storage, point = attempts.face.storage, attempts.face.restrict(point)
    assert point.slack is not None and point.dual is not None
    slack = storage.without_rows(point.slack, sieved.zero_slack)
    dual = storage.without_rows(point.dual, sieved.zero_dual)
    point = replace(point, slack=slack, dual=dual)
    return _nearly_solves(attempts.presolved, point, attempts.settings)


def judged_by_value(attempts: Attempts, plain: Outcome) -> Outcome:
    """An optimum as it stands beside the value that `attempts` found with fewer rows."""
    if (value := attempts.value) is None:
        return refuted(plain)
    if _agrees(value, plain):
        return plain
    assert plain.quality is not None
    reason = wording.disagreement(plain.quality.objective - value.objective)
    return plain._replace(status=Status.stalled, reason=reason)


def _nearly_solves(presolved: Presolved, point: Point, settings: Settings) -> bool:
    """A row with a diagonal entry of e has others of the root of e, and so have the residuals."""
    errors = Residuals(presolved.program, presolved.to_iterate(point)).lenient()
    allowed = OWN_NEAR * max(settings.gap_tolerance, Settings.gap_tolerance)
    return errors.gap <= allowed and max(errors.dual, errors.primal) <= math.sqrt(allowed)


def _is_borne_out(attempts: Attempts, plain: Outcome) -> bool:
    """By the reduced model's own value if it has one, and otherwise by the point."""
    if (value := attempts.value) is None:
        return holds_on(attempts.face, attempts.settings, plain.point)
    return _agrees(value, plain)


def _agrees(value: OptimalValue, plain: Outcome) -> bool:
    assert plain.quality is not None
    objective, dual_objective = plain.quality.objective, plain.quality.dual_objective
    return abs(objective - value.objective) <= 3 * (value.doubt + abs(objective - dual_objective))


def _is_as_exact(reduced: Outcome, plain: Outcome, settings: Settings) -> bool:
    """Whether the two values are so close that nothing is lost by taking the plain one."""
    one, other = reduced.quality, plain.quality
    assert one is not None and other is not None
    gap = abs(other.objective - other.dual_objective)
    if reduced.status is not Status.optimal:
        gap += abs(one.objective - one.dual_objective)
    doubt = 3 * (settings.gap_tolerance * abs(one.objective) + gap)
    return abs(one.objective - other.objective) <= doubt
