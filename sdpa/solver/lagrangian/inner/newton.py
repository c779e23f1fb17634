"""Minimises the augmented Lagrangian by damped Newton steps, and leaves its saddles."""

import enum
import math
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sdpa.arrays import Reals
from sdpa.solver.lagrangian.inner import corners, line_search
from sdpa.solver.lagrangian.inner.function import Expansion, Lagrangian, Multipliers, Trial
from sdpa.solver.lagrangian.inner.hessian import Assembler, Hessian, Solve
from sdpa.solver.lagrangian.inner.line_search import Path
from sdpa.solver.lagrangian.model import Controls, Counts
from sdpa.solver.lagrangian.program import BilinearProgram
from sdpa.solver.verdicts.dimacs import largest

ROUNDING = 4e-15  # Of F and of the Hessian's diagonal, relative to their terms.
FLAT = 1e-6  # Negative curvature below this, relative to the objective, is taken for none.
DAMPING_STEP = 4.0
LEAST_DAMPING, MOST_DAMPING = 1e-9, 1e200
# The heuristic ends a crawl: so many steps that gain less than this share of the complementarity,
# which is about what the next update of the multipliers will change.
CRAWL_STEPS, CRAWL_GAIN = 8, 1e-2


class Ending(enum.Enum):
    solved = enum.auto()
    crawling = enum.auto()
    limit = enum.auto()
    stuck = enum.auto()  # F or its Hessian overflowed, or no step made F less.
    escaped = enum.auto()  # The penalties were too soft to hold x near the constraints.
    runaway = enum.auto()  # x grew beyond all measure.


class Minimum(NamedTuple):
    """Where an inner problem ended. The Hessian is there, if the point is near a minimum."""

    ending: Ending
    at: Trial
    estimates: Multipliers
    hessian: Hessian | None = None


def reach(x: Reals) -> Reals:
    """The length by which a change of each variable is judged: it is at least the median's."""
    sizes: Reals = np.abs(x)
    return 1 + sizes + (float(np.partition(sizes, len(x) // 2)[len(x) // 2]) if len(x) else 0.0)


class Newton:
    """Solves the inner problems of one program, and adds its work to `counts`."""

    def __init__(self, program: BilinearProgram, controls: Controls, counts: Counts) -> None:
        self._program, self._controls, self._counts = program, controls, counts
        self.assembler = Assembler(program, controls)
        self._damping = 0.0

    def minimise(
        self,
        function: Lagrangian,
        x: Reals,
        tolerance: float,
        stride: float,
        watch: Callable[[Trial], Ending | None],
    ) -> Minimum | None:
        """Minimise from x, until the gradient meets the tolerance. None if F(x) overflows.

        No step moves a variable that enters a product by more than `stride` times its `reach`.
        `watch` sees each point, and may end the search.
        """
        counts = self._counts
        counts.values += 1
        if (at := function.trial(x)) is None:
            return None
        self._damping, noise_level = 0.0, math.inf
        values: deque[float] = deque(maxlen=CRAWL_STEPS + 1)
        last_step = counts.newton_steps + self._controls.max_inner_iterations
        while True:
            counts.check_time()
            here = function.expand(at)
            counts.gradients += 1
            if ending := watch(at):
                return Minimum(ending, at, here.estimates)
            hessian, metric = self.assembler.hessian(here), reach(at.x) ** -2
            counts.hessians += 1
            if (solve := self._factorise(function, hessian, at, metric)) is None:
                return Minimum(Ending.stuck, at, here.estimates)
            direction = -solve(here.gradient)
            gain = -float(here.gradient @ direction)
            slope = math.sqrt(here.gradient @ here.gradient)

            # Once rounding hides the gain, steps are judged by the gradient alone.
            is_noise = gain <= self._noise(here)
            is_spent = is_noise and slope >= noise_level / 2
            noise_level = slope if is_noise else math.inf
            if is_spent or self._is_level(at, slope, gain, tolerance):
                path, mode = self._way_down(function, here, hessian, metric), "Goldstein"
                if path is None:
                    estimates = function.estimates_after(here, direction) if is_noise else None
                    return Minimum(Ending.solved, at, estimates or here.estimates, hessian)
            else:
                path = self._bent(function, here, solve, Path(direction, 0.0, -gain), metric)
                mode = "Fullstep" if is_noise else self._controls.line_search
            values.append(at.value)
            if not path.curvature and self._is_crawling(here, values):
                return Minimum(Ending.crawling, at, here.estimates, hessian)
            if counts.newton_steps == last_step:
                return Minimum(Ending.limit, at, here.estimates)
            counts.newton_steps += 1
            pace = largest((path.direction * np.sqrt(metric))[self._program.is_factor])
            longest = stride / pace if pace else math.inf
            if (found := line_search.search(function, at, path, mode, longest, counts)) is None:
                return Minimum(Ending.stuck, at, here.estimates, hessian)
            at, length = found
            self._adapt(length, gain / max(float(metric @ direction**2), 1e-300))

    def is_convex_at(self, hessian: Hessian, at: Trial, pull: Reals | float = 0.0) -> bool:
        """Whether F, with this pull, curves down in no direction."""
        flat = FLAT * _size(at) / reach(at.x) ** 2
        return hessian.factorise(pull + flat + 16 * _rounding(hessian)) is not None

    def way_off_corner(self, here: Expansion) -> Reals | None:
        """A feasible direction of negative curvature that the penalties hide, if one is found."""

        def way_down(freed: Expansion) -> Reals | None:
            found = self._curving_down(self.assembler.hessian(freed), here.at)
            return found[0] if found else None

        return corners.feasible_way_down(self._program, here, way_down)

    def _noise(self, here: Expansion) -> float:
        sizes = self._program.term_sizes(here.at.x)
        return ROUNDING * (here.at.size + float(np.abs(here.weights) @ sizes))

    def _is_level(self, at: Trial, slope: float, gain: float, tolerance: float) -> bool:
        """A small gradient is not enough: far out, it can still lead a long way down."""
        if slope <= tolerance and gain <= 0.1 * tolerance * _size(at):
            return True
        is_heuristic = not (self._controls.strict_inner or self._damping)
        return is_heuristic and slope <= 10 * tolerance and gain <= tolerance**2 * _size(at)

    def _is_crawling(self, here: Expansion, values: deque[float]) -> bool:
        if self._controls.strict_inner or len(values) <= CRAWL_STEPS:
            return False
        slackness = abs(float(here.weights[1:] @ here.at.s[1:]))
        return values[0] - values[-1] <= CRAWL_GAIN * min(slackness, _size(here.at))

    def _factorise(
        self, function: Lagrangian, hessian: Hessian, at: Trial, metric: Reals
    ) -> Solve | None:
        """Factorise with the present damping, or with as much more as it takes."""
        base, growth = function.pull + _rounding(hessian), DAMPING_STEP
        solve = hessian.factorise(base + self._damping * metric)
        while solve is None and self._damping < MOST_DAMPING:
            if not self._damping:
                self._damping, growth = LEAST_DAMPING * _size(at), DAMPING_STEP**2
            self._damping *= growth
            solve = hessian.factorise(base + self._damping * metric)
        return solve

    def _adapt(self, length: float, curvature: float) -> None:
        """Damp less after a full step and more after a short one, given the curvature along it."""
        if length >= 1:
            self._damping /= DAMPING_STEP * length
            if self._damping < 1e-3 * curvature:
                self._damping = 0.0
        elif length < 0.3:
            self._damping = max(DAMPING_STEP * self._damping, curvature / 10)

    def _bent(
        self, function: Lagrangian, here: Expansion, solve: Solve, path: Path, metric: Reals
    ) -> Path:
        """The path, bent so that s stays near its tangent, unless the bend would outweigh it.

        Straight steps soon leave the narrow, curved valleys that products of variables make.
        """
        if self._program.has_linear_constraints:
            return path
        correction = -solve(function.response(here, self._program.bend(path.direction)))
        is_slight = metric @ correction**2 <= metric @ path.direction**2
        return path._replace(correction=correction) if is_slight else path

    def _way_down(
        self, function: Lagrangian, here: Expansion, hessian: Hessian, metric: Reals
    ) -> Path | None:
        """A path of negative curvature, if there is one."""
        found = self._curving_down(hessian, here.at, function.pull) if self._damping else None
        if found is None:
            return None
        direction, solve = found
        slope = float(here.gradient @ direction)
        curvature = float(direction @ (hessian.matrix @ direction + function.pull * direction))
        if not curvature < 0:
            return None
        path = Path(-direction if slope > 0 else direction, 0.0, -abs(slope), curvature / 2)
        return self._bent(function, here, solve, path, metric)

    def _curving_down(
        self, hessian: Hessian, at: Trial, pull: Reals | float = 0.0
    ) -> tuple[Reals, Solve] | None:
        """By inverse iteration. The solver is that of the shifted Hessian."""
        if self.is_convex_at(hessian, at, pull):
            return None
        metric = reach(at.x) ** -2
        base, shift = pull + 16 * _rounding(hessian), FLAT * _size(at)
        while hessian.factorise(base + 16 * shift * metric) is None and shift < MOST_DAMPING:
            shift *= 16
        while (solve := hessian.factorise(base + (shift := 2 * shift) * metric)) is None:
            if shift > MOST_DAMPING:
                return None
        # The least eigenvalue is below -shift/2, so each pass doubles its lead on any positive one.
        direction = np.random.default_rng(0).standard_normal(len(metric))
        for _ in range(30):
            direction = solve(metric * direction)
            direction /= np.sqrt(metric @ direction**2)
        return direction, solve


def _size(at: Trial) -> float:
    return 1 + abs(float(at.s[0]))


def _rounding(hessian: Hessian) -> Reals:
    return np.asarray(ROUNDING * np.abs(hessian.matrix.diagonal()))
