"""A model less the rows that are zero in S or in Y: simple facial reduction.

See Permenter and Parrilo (2018). The reduced model has the same variables and blocks. The removed
rows are merely empty, and it may have more equalities. The side that lost rows need not attain its
optimum: the diagonal entries that are put back then grow as the gap falls.
"""

import numpy as np

from nagio.support.caching import cached_property
from sdpa.arrays import Integers, Reals
from sdpa.solver.flat_blocks import Storage
from sdpa.solver.model import Model
from sdpa.solver.presolve.faces import completion
from sdpa.solver.presolve.faces.slack_variables import find_slack_variables
from sdpa.solver.presolve.faces.zero_dual import ZeroDual, find_zero_dual
from sdpa.solver.presolve.faces.zero_slack import ZeroSlack, find_zero_slack
from sdpa.solver.presolve.scaling import find_scales
from sdpa.solver.verdicts import dimacs
from sdpa.solver.verdicts.dimacs import Point

# Each round passes over the data, and keeps a copy. Small data may have more rounds than large.
FEWEST_ROUNDS, MOST_ROUNDS, ENTRIES_IN_ALL_ROUNDS = 50, 400, 2e6
MOST_EQUALITIES = 2500  # The Newton system is dense in them.


class Face:
    """The `original` model, which has no explicit zeros, and the reduced `model`.

    The depths are the most rounds that may remove rows of matrix blocks, as zero in S and in Y.

    Attributes
    ----------
    is_complete : bool
        False if a depth, or the limit on equalities, may have left rows in.
    is_too_deep : bool
        Whether the rounds ran out while they were still cutting matrix blocks.
    """

    def __init__(
        self,
        original: Model,
        slack_depth: int = MOST_ROUNDS,
        dual_depth: int = MOST_ROUNDS,
        limits_equalities: bool = True,
    ) -> None:
        self.original = model = original
        self.storage = Storage(model.block_sizes)
        self._slack_rounds: list[ZeroSlack] = []
        self._dual_rounds: list[ZeroDual] = []
        self._is_linear = np.ones(self.storage.dimension, bool)
        off_diagonal = model.row != model.column
        self._is_linear[model.row[off_diagonal]] = False
        self._is_linear[model.column[off_diagonal]] = False

        self.is_complete = min(slack_depth, dual_depth) >= MOST_ROUNDS
        most = np.clip(ENTRIES_IN_ALL_ROUNDS // (len(model.value) + 1), FEWEST_ROUNDS, MOST_ROUNDS)
        while len(self._slack_rounds) < most and (found := find_zero_slack(model)):
            if limits_equalities and len(found.after.equality_parts[1]) > MOST_EQUALITIES:
                self.is_complete = False
                break
            if len(self._slack_rounds) >= slack_depth and not self._is_linear[found.rows].all():
                break
            self._slack_rounds.append(found)
            model = found.after
        self._slack_variables = find_slack_variables(model, self._is_linear)
        model = self._slack_variables.after if self._slack_variables else model
        # This comes second, since with a duality gap it would give the dual's value.
        self.dual_depth = 0
        while len(self._dual_rounds) < most and (
            dropped := find_zero_dual(model, self._is_linear | (self.dual_depth < dual_depth))
        ):
            self._dual_rounds.append(dropped)
            self.dual_depth += not self._is_linear[dropped.rows].all()
            model = dropped.after
        self.model = model
        self.is_too_deep = any(
            len(rounds) == most and not self._is_linear[rounds[-1].rows].all()
            for rounds in (self._slack_rounds, self._dual_rounds)
        )

    @cached_property
    def rows_cut(self) -> int:
        """How many rows of matrix blocks were removed."""
        rows = _rows_of(*self._slack_rounds, *self._dual_rounds)
        return int(np.count_nonzero(~self._is_linear[rows]))

    @property
    def cuts_blocks(self) -> bool:
        """Whether rows of a matrix block were removed, which are the hard ones to put back."""
        return self.rows_cut > 0

    def findings(self) -> dict[str, int]:
        """The counts of what was found."""
        pairs = sum(found.pairs for found in self._slack_rounds)
        splits = sum(found.splits for found in self._dual_rounds)
        return {
            "pairs": pairs,
            "splits": splits,
            "slacks": len(self._slack_variables.variables) if self._slack_variables else 0,
            "zero_slack": len(_rows_of(*self._slack_rounds)) - 2 * pairs,
            "zero_dual": len(_rows_of(*self._dual_rounds)) - 2 * splits,
        }

    def restrict(self, point: Point) -> Point:
        """A whole point of the original model, with the multipliers of the new equalities."""
        storage, dual, multipliers = self.storage, point.dual, point.multipliers
        assert dual is not None
        for found in self._slack_rounds:
            lines = np.concatenate([storage.diagonal(dual), multipliers])
            follows = found.leaders != found.rows
            np.add.at(lines, found.leaders[follows], (found.ratios * lines[found.rows])[follows])
            rows, columns = found.positions
            new = np.where(rows == columns, lines[rows], 2 * dual[storage.index(rows, columns)])
            multipliers = np.concatenate([lines[storage.dimension :], new])
        return Point(point.x, point.slack, dual, multipliers)

    def lift(self, point: Point, leeway: float) -> Point:
        """A whole point of the reduced model as one of the original. Its arrays are taken over.

        S and Y may fall short of semidefinite by `leeway`, both as a DIMACS error and in the
        problem's own units. The larger it is, the smaller are the entries that are put back.
        """
        assert point.slack is not None and point.dual is not None
        slack_units, dual_units, _ = self._units
        give = leeway * np.minimum(slack_units, dimacs.constant_size(self.original))
        x = self._lift_slack(point.x, point.slack, -1.0, give)
        give = leeway * np.minimum(dual_units, dimacs.cost_size(self.original))
        return Point(
            x, point.slack, point.dual, self._lift_dual(point.dual, point.multipliers, give)
        )

    def lift_ray(self, ray: Point, leeway: float) -> Point:
        """A normalised certificate of the reduced model as one for the original, or nearly so."""
        storage, (slack_units, dual_units, objective_unit) = self.storage, self._units
        if ray.dual is None:
            change = dimacs.combination(self.model, storage, ray.x, constant=0.0)
            size = dimacs.largest(storage.diagonal(change) / slack_units) or 1 / objective_unit
            x = self._lift_slack(ray.x, change, 0.0, leeway * size * slack_units)
            return Point(x, None, None, np.zeros_like(self.original.equality_parts[1]))
        give = leeway * dual_units / objective_unit
        multipliers = self._lift_dual(ray.dual, ray.multipliers, give, is_given=True)
        return Point(ray.x, None, ray.dual, multipliers)

    @cached_property
    def _units(self) -> tuple[Reals, Reals, float]:
        """A usual size of each diagonal entry of S, of Y, and of the objective."""
        if not self.cuts_blocks:
            return np.ones(self.storage.dimension), np.ones(self.storage.dimension), 1.0
        scales = find_scales(self.original)
        return scales.rows**-2, scales.rows**2 / scales.objective, 1 / scales.objective

    def _lift_slack(self, x: Reals, slack: Reals, constant: float, give: Reals) -> Reals:
        storage = self.storage
        for done, found in reversed(list(enumerate(self._dual_rounds))):
            absent = _rows_of(*self._slack_rounds, *self._dual_rounds[:done])
            self._fill_rows(slack, found, x, constant)
            x = x + found.raise_diagonal(completion.needs(storage, slack, found.rows, absent, give))
            self._fill_rows(slack, found, x, constant)
        return self._slack_variables.filled(x, not constant) if self._slack_variables else x

    def _fill_rows(self, slack: Reals, found: ZeroDual, x: Reals, constant: float) -> None:
        model, storage = found.before, self.storage
        part = model.with_entries(
            np.isin(model.row, found.rows) | np.isin(model.column, found.rows)
        )
        upper, lower = storage.index(part.row, part.column), storage.index(part.column, part.row)
        slack[upper] = 0
        np.add.at(slack, upper, np.append(constant, x)[part.matrix] * part.value)
        slack[lower] = slack[upper]

    def _lift_dual(
        self, dual: Reals, multipliers: Reals, give: Reals, is_given: bool = False
    ) -> Reals:
        """If the give `is_given`, it really goes into the diagonal of the rows that need it."""
        storage = self.storage
        if self._slack_variables:
            multipliers = self._slack_variables.priced(multipliers, storage.diagonal(dual))
        for done, found in reversed(list(enumerate(self._slack_rounds))):
            rows, columns = found.positions
            multipliers, new = np.split(multipliers, [len(multipliers) - len(rows)])
            new = np.where(rows == columns, new, new / 2)
            dual[storage.index(rows, columns)] = dual[storage.index(columns, rows)] = new
            absent = _rows_of(*self._slack_rounds[:done])
            change = found.raise_diagonal(completion.needs(storage, dual, found.rows, absent, give))
            dual[storage.index(found.rows, found.rows)] += change[found.rows]
            multipliers = multipliers + change[storage.dimension :]
            if is_given:
                ends = np.concatenate([rows[new != 0], columns[new != 0]])
                touched = np.setdiff1d(ends, found.rows)
                dual[storage.index(touched, touched)] += give[touched]
        return multipliers


def _rows_of(*rounds: ZeroSlack | ZeroDual) -> Integers:
    return np.concatenate([np.zeros(0, np.int64), *(found.rows for found in rounds)])
