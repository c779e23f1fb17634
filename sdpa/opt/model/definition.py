"""The problem that a handle holds, in the parts that the setters give. Indices are zero-based."""

import bisect
from collections import defaultdict

import numpy as np

from nagio.errors import NagMemoryError
from nagio.support import memory
from sdpa.arrays import Integers
from sdpa.assembly import LARGEST_INTEGER, starts
from sdpa.opt.model.parts import NO_INTEGERS as NO_INTEGERS
from sdpa.opt.model.parts import NO_REALS as NO_REALS
from sdpa.opt.model.parts import (
    BilinearTerms,
    Bounds,
    Component,
    Cone,
    QuadraticConstraint,
    Rows,
)
from sdpa.opt.model.parts import Entries as Entries
from sdpa.opt.model.parts import MatrixInequality as MatrixInequality
from sdpa.opt.model.parts import Objective as Objective
from sdpa.opt.model.parts import packed_length as packed_length

_Limits = dict[int, tuple[float, float]]


class Definition:
    """A problem. Changing it costs no more than the change, however much it already has.

    So edits of single numbers wait in dictionaries until their part is next read.
    """

    def __init__(self, nvar: int) -> None:
        self.nvar = nvar
        self.row_count = 0
        self.block_count = 0
        self.ua_length = 0
        self.has_bounds = False
        self.quadratics: list[QuadraticConstraint] = []
        self.cones: list[Cone] = []
        self.inequalities: list[MatrixInequality] = []
        self.bilinear: dict[int, BilinearTerms] = {}
        """By the number of their block."""
        self.integers: set[int] = set()
        self.disabled: defaultdict[Component, set[int]] = defaultdict(set)
        self._objective = Objective()
        self._bounds = Bounds()
        self._batches: list[Rows] = []
        self._first_blocks: list[int] = []
        self._edited_costs: dict[int, float] = {}
        self._edited_bounds: _Limits = {}
        self._edited_row_bounds: _Limits = {}
        self._edited_coefficients: dict[int, dict[int, float]] = {}

    def count(self, component: Component) -> int:
        """How many there are, disabled and deleted ones included."""
        counts = {
            Component.variable: self.nvar,
            Component.row: self.row_count,
            Component.quadratic: len(self.quadratics),
            Component.cone: len(self.cones),
            Component.block: self.block_count,
        }
        return counts.get(component, 0)

    @property
    def u_length(self) -> int:
        return 2 * (self.nvar * self.has_bounds + self.row_count + len(self.quadratics))

    @property
    def uc_length(self) -> int:
        return sum(len(cone.members) for cone in self.cones)

    @property
    def objective(self) -> Objective:
        if self._edited_costs:
            variables, cost = self._objective[:2]
            merged = dict(zip(variables.tolist(), cost.tolist(), strict=True)) | self._edited_costs
            kept = sorted(variable for variable, value in merged.items() if value)
            cost = np.array([merged[variable] for variable in kept], np.float64)
            self.objective = Objective(np.array(kept, np.int64), cost)
        return self._objective

    @objective.setter
    def objective(self, objective: Objective) -> None:
        self._objective, self._edited_costs = objective, {}

    @property
    def has_quadratic_objective(self) -> bool:
        return self._objective.kind == "quadratic"

    def put_cost(self, variable: int, value: float) -> None:
        """Change one coefficient of an objective that is not quadratic."""
        self._edited_costs[variable] = value

    @property
    def bounds(self) -> Bounds:
        """Of all variables. Empty until a bound is set."""
        if self.has_bounds and (self._edited_bounds or len(self._bounds.lower) < self.nvar):
            self._require_room_for_bounds()
            self.bounds = _with_limits(self._bounds, self.nvar, self._edited_bounds)
        return self._bounds

    @bounds.setter
    def bounds(self, bounds: Bounds) -> None:
        self._bounds, self._edited_bounds, self.has_bounds = bounds, {}, True

    def bound_of(self, variable: int) -> tuple[float, float]:
        """One variable's bounds, at no cost in the number of variables."""
        if variable in self._edited_bounds:
            return self._edited_bounds[variable]
        if variable >= len(self._bounds.lower):
            return -np.inf, np.inf
        return float(self._bounds.lower[variable]), float(self._bounds.upper[variable])

    def put_bound(self, variable: int, lower: float, upper: float) -> None:
        if not self.has_bounds:
            self._require_room_for_bounds()
        self._edited_bounds[variable], self.has_bounds = (lower, upper), True

    def _require_room_for_bounds(self) -> None:
        memory.require(16 * self.nvar, f"The bounds of {self.nvar} variables")

    def rows(self) -> Rows:
        """All linear constraints, as last given."""
        if len(self._batches) != 1:
            self._batches = [_merged(self._batches, self.row_count)]
        if self._edited_row_bounds or self._edited_coefficients:
            _, bounds, entries = self._batches[0]
            bounds = _with_limits(bounds, self.row_count, self._edited_row_bounds)
            self._batches = [Rows(0, bounds, _with_values(entries, self._edited_coefficients))]
            self._edited_row_bounds, self._edited_coefficients = {}, {}
        return self._batches[0]

    def put_rows(self, rows: Rows) -> None:
        """Add linear constraints, or replace those that have the same numbers."""
        end = rows.first + len(rows.bounds.lower)
        for replaced in range(rows.first, min(end, self.row_count)):
            self._edited_row_bounds.pop(replaced, None)
            self._edited_coefficients.pop(replaced, None)
        self._batches.append(rows)
        self.row_count = max(self.row_count, end)

    def put_row_bound(self, row: int, lower: float, upper: float) -> None:
        self._edited_row_bounds[row] = lower, upper

    def put_coefficient(self, row: int, column: int, value: float) -> None:
        self._edited_coefficients.setdefault(row, {})[column] = value

    @property
    def block_sizes(self) -> Integers:
        """Of all inequalities, where -k stands for k blocks of order 1."""
        return np.concatenate([NO_INTEGERS, *(part.block_sizes for part in self.inequalities)])

    def block_order(self, block: int) -> int:
        part = bisect.bisect_right(self._first_blocks, block) - 1
        sizes = self.inequalities[part].block_sizes
        firsts = self._first_blocks[part] + starts(np.maximum(1, -sizes))
        return max(1, int(sizes[np.searchsorted(firsts, block, side="right") - 1]))

    def add_inequality(self, inequality: MatrixInequality) -> None:
        sizes = inequality.block_sizes.tolist()
        ua_length = self.ua_length + sum(map(packed_length, sizes))
        if ua_length > LARGEST_INTEGER:
            raise NagMemoryError(
                f"The matrix constraints would have {ua_length:.3g} multipliers, "
                "which no memory can hold."
            )
        self.inequalities.append(inequality)
        self._first_blocks.append(self.block_count)
        self.block_count += sum(max(1, -size) for size in sizes)
        self.ua_length = ua_length


def _merged(batches: list[Rows], count: int) -> Rows:
    lower, upper, latest = np.empty(count), np.empty(count), np.empty(count, np.int64)
    for number, (first, bounds, _) in enumerate(batches):
        part = slice(first, first + len(bounds.lower))
        lower[part], upper[part], latest[part] = bounds.lower, bounds.upper, number
    entries = Entries.joined([batch.entries for batch in batches])
    origin = np.repeat(np.arange(len(batches)), [len(batch.entries.row) for batch in batches])
    return Rows(0, Bounds(lower, upper), entries.where(origin == latest[entries.row]))


def _with_limits(bounds: Bounds, count: int, edits: _Limits) -> Bounds:
    """`count` bounds: the edited ones, else those given, else none."""
    lower, upper = np.full(count, -np.inf), np.full(count, np.inf)
    lower[: len(bounds.lower)], upper[: len(bounds.upper)] = bounds
    if edits:
        lower[list(edits)], upper[list(edits)] = zip(*edits.values(), strict=True)
    return Bounds(lower, upper)


def _with_values(entries: Entries, edits: dict[int, dict[int, float]]) -> Entries:
    """The entries after the edits, which go by row and then column. A zero removes an entry."""
    if not edits:
        return entries
    kept = np.ones(len(entries.row), np.bool_)
    near = np.flatnonzero(np.isin(entries.row, list(edits)))
    places = zip(entries.row[near].tolist(), entries.column[near].tolist(), strict=True)
    kept[near] = [column not in edits[row] for row, column in places]
    triplets = ((row, *entry) for row, values in edits.items() for entry in values.items())
    new = Entries._make(map(np.array, zip(*triplets, strict=True)))
    return Entries.joined([entries.where(kept), new.where(new.value != 0)])
