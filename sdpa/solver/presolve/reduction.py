"""Turns a model into the program that the iteration works on, and points back and forth.

The program is laid out in hidden blocks and scaled. It lacks the constant linear rows, and the
variables and equalities that depend on others. Any of those three may settle the matter at once.
"""

import numpy as np
from scipy.sparse import csr_array, diags_array, hstack

from sdpa.arrays import Indices, Integers, Reals
from sdpa.solution import Status
from sdpa.solver.flat_blocks import Storage
from sdpa.solver.model import Model, Settings
from sdpa.solver.presolve import scaling
from sdpa.solver.presolve.block_layout import arrange
from sdpa.solver.presolve.dependent_rows import dependent_rows
from sdpa.solver.presolve.program import Iterate, Program
from sdpa.solver.verdicts import dimacs
from sdpa.solver.verdicts.dimacs import Point


class Presolved:
    """A model, its `program`, and the `verdict` with its certificate if there is one already."""

    def __init__(self, model: Model, settings: Settings) -> None:
        self.model = model = model.without_zeros()
        self.storage = Storage(model.block_sizes)
        self.verdict: tuple[Status, Point] | None = None
        self._layout, position = arrange(model, settings.detect_blocks)
        self._find_scales(position)
        self._fixed_slack = np.zeros(self.storage.dimension)
        self._fixed_slack[model.row[position < 0]] = -model.value[position < 0]
        self.program = self._reduce(position, settings)
        self._check_constant_rows(settings.feasibility_tolerance)

    def to_user(self, iterate: Iterate) -> Point:
        """The user's point for an iterate."""
        layout, storage = self._layout, self.storage
        x, multipliers = np.zeros(len(self._variable_scale)), np.zeros(len(self._equality_scale))
        x[self._variables], multipliers[self._equalities] = iterate.x, iterate.multipliers
        slack, dual = np.zeros(storage.size), np.zeros(storage.size)
        all_rows = np.arange(storage.dimension)
        slack[storage.index(all_rows, all_rows)] = np.maximum(self._fixed_slack, 0)
        rows, columns = layout.origin[layout.rows], layout.origin[layout.columns]
        values = iterate.slack / self._position_scale
        slack[storage.index(rows, columns)] = slack[storage.index(columns, rows)] = values
        for own, places, scale in self._full_places():
            dual[places] = iterate.dual[own] * scale
        return Point(x * self._variable_scale, slack, dual, multipliers * self._equality_scale)

    def to_program(self, x: Reals) -> Reals:
        """The program's variables that give the same slack, E x and H x as the user's."""
        return _folded(x / self._variable_scale, *self._dependent_variables)

    def to_iterate(self, point: Point) -> Iterate:
        """The iterate for a whole point. Entries that the layout has no place for are lost."""
        layout, slack, dual = self._layout, point.slack, point.dual
        assert slack is not None and dual is not None
        places = self.storage.index(layout.origin[layout.rows], layout.origin[layout.columns])
        full = np.empty(layout.full_starts[-1])
        for own, user, scale in self._full_places():
            full[own] = dual[user] / scale
        return Iterate(
            self.to_program(point.x),
            slack[places] * self._position_scale,
            full,
            _folded(point.multipliers / self._equality_scale, *self._dependent_equalities),
        )

    def _full_places(self) -> list[tuple[slice | Integers, Integers, Reals]]:
        """Parts of a full array: their places there, in the user's storage, and their scale."""
        layout, scale = self._layout, self._row_scale
        linear = slice(layout.linear)
        origin = layout.origin[linear]
        parts: list[tuple[slice | Integers, Integers, Reals]] = [
            (linear, self.storage.index(origin, origin), scale[linear] ** 2)
        ]
        for order in np.unique(layout.orders):
            blocks = np.flatnonzero(layout.orders == order)
            own = layout.full_starts[blocks, None] + np.arange(order**2)
            rows = layout.row_starts[blocks, None] + np.arange(order)
            places = self.storage.index(
                layout.origin[rows][:, :, None], layout.origin[rows][:, None]
            )
            factors = scale[rows][:, :, None] * scale[rows][:, None]
            parts.append((own.ravel(), places.ravel(), factors.ravel()))
        return parts

    def _find_scales(self, position: Integers) -> None:
        """Equalities take part as if they were further linear rows."""
        model, layout = self.model, self._layout
        equalities = model.equality_parts[0].tocoo()
        varying = model.matrix > 0
        count = len(layout.origin)
        lines = count + equalities.row
        self._variable_scale, scale = scaling.equilibrate(
            np.concatenate([model.matrix[varying] - 1, equalities.col]),
            np.concatenate([layout.rows[position[varying]], lines]),
            np.concatenate([layout.columns[position[varying]], lines]),
            np.concatenate([model.value[varying], equalities.data]),
            (len(model.cost), count + equalities.shape[0]),
        )
        # A row that no variable touches takes its scale from the diagonal of A_0.
        is_touched = np.zeros(self.storage.dimension, bool)
        is_touched[model.row[varying]] = is_touched[model.column[varying]] = True
        lone = np.flatnonzero(
            (model.row == model.column) & ~is_touched[model.row] & (position >= 0)
        )
        scale[layout.rows[position[lone]]] = scaling.power_of_two(np.abs(model.value[lone]) ** -0.5)
        self._row_scale, self._equality_scale = scale[:count], scale[count:] ** 2
        self._position_scale = scale[layout.rows] * scale[layout.columns]

    def _reduce(self, position: Integers, settings: Settings) -> Program:
        model, layout, scale = self.model, self._layout, self._variable_scale
        constant, matrices = self._scaled_matrices(position)
        equalities, targets = model.equality_parts
        equalities = _scaled(equalities, self._equality_scale, scale)
        hessian = None if model.hessian is None else _scaled(model.hessian, scale, scale)
        hessian = hessian if hessian is not None and hessian.nnz else None

        parts = [part for part in (equalities.T, hessian) if part is not None and part.nnz]
        everything = csr_array(hstack([matrices, *parts])) if parts else matrices
        self._drop_variables(everything, settings.optimality_tolerance)
        self._drop_equalities(equalities, settings.feasibility_tolerance)
        variables, rows = self._variables, self._equalities
        size = dimacs.constant_size(model)
        return Program(
            layout,
            cost=(model.cost * scale)[variables],
            constant=constant,
            matrices=matrices if len(variables) == len(scale) else matrices[variables],
            equalities=equalities[rows][:, variables],
            targets=(targets * self._equality_scale)[rows],
            hessian=None if hessian is None else hessian[variables][:, variables],
            dual_weights=1 / (scale[variables] * dimacs.cost_size(model)),
            slack_weights=np.sqrt(layout.multiplicity) / (self._position_scale * size),
            equality_weights=1 / (self._equality_scale[rows] * size),
        )

    def _scaled_matrices(self, position: Integers) -> tuple[Reals, csr_array]:
        """The pattern array of A_0, and a row for each other A_i."""
        model, kept = self.model, position >= 0
        shape = len(model.cost) + 1, len(self._layout.rows)
        matrix, column = _narrow(model.matrix[kept]), _narrow(position[kept])
        values = model.value[kept] * self._position_scale[column]
        values *= np.append(1.0, self._variable_scale)[matrix]
        data = csr_array((values, (matrix, column)), shape=shape)
        return data[:1].toarray().ravel(), data[1:]

    def _drop_variables(self, everything: csr_array, tolerance: float) -> None:
        """A move that changes nothing but the cost is a ray."""
        cost, scale = self.model.cost, self._variable_scale
        dependent, null_space = self._dependent_variables = dependent_rows(everything)
        self._variables = np.delete(np.arange(len(cost)), dependent)
        allowed = tolerance * dimacs.cost_size(self.model)
        ray = _contradiction(dependent, null_space, scale, cost, allowed)
        if ray is not None:
            multipliers = np.zeros_like(self._equality_scale)
            self.verdict = Status.unbounded, Point(-ray, None, None, multipliers)

    def _drop_equalities(self, equalities: csr_array, tolerance: float) -> None:
        """Equalities that add up to 0 = 1 are a certificate."""
        targets = self.model.equality_parts[1]
        dependent, null_space = self._dependent_equalities = dependent_rows(equalities)
        self._equalities = np.delete(np.arange(len(targets)), dependent)
        allowed = tolerance * (1 + dimacs.largest(targets))
        ray = _contradiction(dependent, null_space, self._equality_scale, targets, allowed)
        if ray is not None:
            x, dual = np.zeros_like(self.model.cost), np.zeros(self.storage.size)
            self.verdict = Status.infeasible, Point(x, None, dual, ray)

    def _check_constant_rows(self, tolerance: float) -> None:
        if self._fixed_slack.min(initial=0.0) < -tolerance:
            row = np.argmin(self._fixed_slack, keepdims=True)
            dual = np.zeros(self.storage.size)
            dual[self.storage.index(row, row)] = -1 / self._fixed_slack[row]
            x, multipliers = np.zeros_like(self.model.cost), np.zeros_like(self._equality_scale)
            self.verdict = Status.infeasible, Point(x, None, dual, multipliers)


def _narrow(indices: Integers) -> Indices:
    """In 32 bits if they fit, since SciPy keeps the width that it gets."""
    return indices.astype(np.int32) if indices.max(initial=0) < 2**31 else indices


def _scaled(matrix: csr_array, left: Reals, right: Reals) -> csr_array:
    if not matrix.nnz:
        return csr_array(matrix)
    result = csr_array(diags_array(left) @ matrix @ diags_array(right))
    result.eliminate_zeros()
    return result


def _folded(values: Reals, dependent: Integers, null_space: csr_array) -> Reals:
    """The values of the independent rows alone that have the effect of all."""
    return np.delete(values - null_space.T @ values[dependent], dependent)


def _contradiction(
    dependent: Integers, null_space: csr_array, scale: Reals, values: Reals, allowed: float
) -> Reals | None:
    """A vector of the null space, unscaled, whose product with `values` is 1, if there is one."""
    if not len(dependent):
        return None
    products = null_space @ (scale * values)
    rounding = 1e-10 * (abs(null_space) @ np.abs(scale * values))
    excess = (np.abs(products) - rounding) / scale[dependent]
    worst = int(np.argmax(excess))
    if excess[worst] <= allowed:
        return None
    ray: Reals = null_space[worst : worst + 1].toarray().ravel() * scale / products[worst]
    return ray
