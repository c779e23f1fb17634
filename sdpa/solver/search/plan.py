"""The attempts of a solve, in their order. `Strategy.search` goes down this table once.

An attempt is made if the outcome so far is one that it follows, and if its condition holds. The
outcome that it gives, if any, replaces the one so far. docs/method.md has a copy of the table.
"""

from sdpa.solution import Status
from sdpa.solver.search.attempts import CLOSE, ROUGH
from sdpa.solver.search.best_iterate import OWN_NEAR
from sdpa.solver.search.outcome import SOLVED
from sdpa.solver.search.strategy import PlanRow, Stage

NO_OUTCOME = (None,)
STALLED = (Status.stalled,)
ANY_OUTCOME = (*SOLVED, Status.stalled, Status.infeasible, Status.unbounded)

PLAN = (
    PlanRow(
        "Presolve's ray",
        NO_OUTCOME,
        "Dependent rows contradict each other",
        lambda s: bool(s.attempts.presolve_rays),
        lambda s: s.attempts.take_presolve_ray(),
        Stage.OPENING,
    ),
    PlanRow(
        "The user's start",
        NO_OUTCOME,
        "The start has a dual matrix",
        lambda s: s.attempts.has_whole_start,
        lambda s: s.attempts.from_hint(),
        Stage.OPENING,
    ),
    PlanRow(
        "The usual start",
        NO_OUTCOME,
        "Always",
        lambda s: True,
        lambda s: s.attempts.from_usual_start(),
        Stage.OPENING,
    ),
    PlanRow(
        "A search for an exact ray",
        NO_OUTCOME,
        "The iterates ran away",
        lambda s: s.has_new_suspicion,
        lambda s: s.look_for_a_ray(),
        Stage.OTHER_MODEL,
    ),
    PlanRow(
        "A larger start",
        NO_OUTCOME,
        "The best iterate is far off, and the problem is large or ran away",
        lambda s: (
            s.attempts.shortfall > ROUGH
            and (not s.attempts.is_small or s.attempts.rays.suspicion is not None)
            and not s.attempts.has_good_ray
        ),
        lambda s: s.attempts.from_larger_start(is_last=False),
    ),
    PlanRow(
        "A smaller start",
        NO_OUTCOME,
        "A large problem stalled beyond 8 `tol`, and had no larger start",
        lambda s: (
            s.attempts.shortfall > CLOSE and not (s.attempts.is_small or s.attempts.has_widened)
        ),
        lambda s: s.attempts.from_smaller_start(),
    ),
    PlanRow(
        "The embedding, from a sound iterate",
        NO_OUTCOME,
        "The best iterate is not far off, and the steps are affordable",
        lambda s: (
            s.attempts.shortfall <= ROUGH
            and s.attempts.has_sound_iterate
            and s.attempts.can_afford_embedding()
        ),
        lambda s: s.attempts.embed_from_sound_iterate(),
    ),
    PlanRow(
        "The embedding, afresh",
        NO_OUTCOME,
        "The last attempt did not get near, and the steps are affordable",
        lambda s: (
            not (s.attempts.has_embedded and s.attempts.shortfall <= OWN_NEAR)
            and s.attempts.can_afford_embedding()
        ),
        lambda s: s.attempts.embed_afresh(),
    ),
    PlanRow(
        "A larger start",
        NO_OUTCOME,
        "A small problem has not had one, and is not near",
        lambda s: (
            s.attempts.is_small
            and not (s.attempts.has_widened or s.attempts.is_near or s.attempts.has_good_ray)
        ),
        lambda s: s.attempts.from_larger_start(is_last=True),
    ),
    PlanRow(
        "The stated form",
        NO_OUTCOME,
        "The dual form fell short, and the stated form is affordable",
        lambda s: (
            s.attempts.is_in_dual_form
            and not s.attempts.has_good_ray
            and s.attempts.can_afford_stated_form()
        ),
        lambda s: s.attempts.in_stated_form(),
    ),
    PlanRow(
        "The best ray or iterate so far",
        NO_OUTCOME,
        "Always",
        lambda s: True,
        lambda s: s.attempts.make_do(),
    ),
    PlanRow(
        "A search for an exact ray",
        STALLED,
        "The later attempts ran away",
        lambda s: s.has_new_suspicion,
        lambda s: s.look_for_a_ray(),
        Stage.OTHER_MODEL,
    ),
    PlanRow(
        "The fully reduced problem",
        (*SOLVED, Status.stalled),
        "Presolve left rows in, and the point fails without them or fell short",
        lambda s: s.needs_full_reduction(),
        lambda s: s.solve_fully_reduced(),
        Stage.OTHER_MODEL,
    ),
    PlanRow(
        "The unreduced problem",
        ANY_OUTCOME,
        "Presolve cut a block, and the solve stalled or the rows came back huge",
        lambda s: s.needs_unreduced_problem(),
        lambda s: s.solve_unreduced(),
        Stage.OTHER_MODEL,
    ),
    PlanRow(
        "The sieved problem",
        SOLVED,
        "Equalities hide rows that must be zero, and the point fails without them",
        lambda s: s.needs_sieving(),
        lambda s: s.solve_sieved(),
        Stage.OTHER_MODEL,
    ),
    PlanRow(
        "A search for a feasible point",
        SOLVED,
        "x is so large that rounding could hide a violation",
        lambda s: s.attempts.is_feasibility_hidden,
        lambda s: s.look_for_a_point(),
        Stage.OTHER_MODEL,
    ),
    PlanRow(
        "A search for a feasible point",
        (Status.unbounded,),
        "No iterate was feasible, and a ray alone does not prove the verdict",
        lambda s: not s.attempts.has_feasible_point,
        lambda s: s.confirm_ray(),
        Stage.OTHER_MODEL,
    ),
)
