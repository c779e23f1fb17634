"""Turns a model into the program that the iteration works on, and points back and forth.

The program is laid out in hidden blocks and scaled. It lacks the constant linear rows, and the
variables and equalities that depend on others. Any of those three may settle the matter at once.
"""

import numpy as np
from scipy.sparse import csr_array, diags_array, hstack

from sdpa.arrays import Indices, Integers, Reals
from sdpa.solver.flat_blocks import Storage
from sdpa.solver.model import Model, Settings
from sdpa.solver.presolve import scaling
from sdpa.solver.presolve.block_layout import arrange
from sdpa.solver.presolve.dependent_rows import dependent_rows
from sdpa.solver.presolve.program import Iterate, Program
from sdpa.solver.verdicts import dimacs
from sdpa.solver.verdicts.dimacs import Point


class Presolved:
    """A model, its `program`, and any `rays` that seem to settle the matter already.

    If the model was reduced from an `original`, the DIMACS errors are relative to that one's data.
    """

    def __init__(self, model: Model, settings: Settings, original: Model | None = None) -> None:
        self.model = model = model.without_zeros()
        self.storage = Storage(model.block_sizes)
        self.rays: list[Point] = []
        layout, position = arrange(model, settings.detect_blocks)
        self._layout = layout
        self._variable_scale, rows, self._equality_scale, self._objective_scale = (
            scaling.find_scales(model)
        )
        self.row_scale = rows[layout.origin]
        self._position_scale = layout.outer(self.row_scale)
        self._fixed_slack = np.zeros(self.storage.dimension)
        self._fixed_slack[model.row[position < 0]] = -model.value[position < 0]
        self.program = self._reduce(position, settings, original or model)
        self._check_constant_rows()

    def findings(self) -> dict[str, int]:
        """The counts of what was dropped."""
        return {
            "variables": len(self._dependent_variables[0]),
            "equalities": len(self._dependent_equalities[0]),
            "limits": int(np.count_nonzero(self.program.is_idle)),
        }

    def to_user(self, iterate: Iterate) -> Point:
        """The user's point for an iterate."""
        layout, storage = self._layout, self.storage
        multipliers = np.zeros(len(self._equality_scale))
        multipliers[self._equalities] = iterate.multipliers
        slack, dual = np.zeros(storage.size), np.zeros(storage.size)
        all_rows = np.arange(storage.dimension)
        slack[storage.index(all_rows, all_rows)] = np.maximum(self._fixed_slack, 0)
        rows, columns = layout.origin[layout.rows], layout.origin[layout.columns]
        values = iterate.slack / self._position_scale
        slack[storage.index(rows, columns)] = slack[storage.index(columns, rows)] = values
        for own, places, scale in self._full_places():
            dual[places] = np.multiply(iterate.dual[own], scale, out=scale)
        multipliers *= self._equality_scale / self._objective_scale
        return Point(self.to_variables(iterate.x), slack, dual, multipliers)

    def to_variables(self, x: Reals) -> Reals:
        """The user's variables for the program's."""
        variables = np.zeros(len(self._variable_scale))
        variables[self._variables] = x
        return variables * self._variable_scale

    def scaled_violations(self, point: Point) -> tuple[float, float]:
        """How far the scaled S and Y of a whole point are from semidefinite."""
        assert point.slack is not None and point.dual is not None
        slack, dual = np.zeros((2, self.storage.size))
        for _, places, scale in self._full_places():
            slack[places] = point.slack[places] * scale * self._objective_scale
            dual[places] = point.dual[places] / scale
        return dimacs.violation(self.storage, slack), dimacs.violation(self.storage, dual)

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
        multipliers = point.multipliers / self._equality_scale * self._objective_scale
        return Iterate(
            self.to_program(point.x),
            slack[places] * self._position_scale,
            full,
            _folded(multipliers, *self._dependent_equalities),
        )

    def _full_places(self) -> list[tuple[slice | Integers, Integers, Reals]]:
        """Parts of a full array: their places there, in the user's storage, and Y's scale."""
        layout, scale = self._layout, self.row_scale
        linear = slice(layout.linear)
        origin, weighted = layout.origin[linear], scale / self._objective_scale
        parts: list[tuple[slice | Integers, Integers, Reals]] = [
            (linear, self.storage.index(origin, origin), (weighted * scale)[linear])
        ]
        for order in np.unique(layout.orders):
            blocks = np.flatnonzero(layout.orders == order)
            firsts = layout.full_starts[blocks]
            own: slice | Integers = slice(firsts[0], firsts[-1] + order**2)
            if blocks[-1] - blocks[0] >= len(blocks):
                own = (firsts[:, None] + np.arange(order**2)).ravel()
            rows = layout.row_starts[blocks, None] + np.arange(order)
            places = self.storage.index(
                layout.origin[rows][:, :, None], layout.origin[rows][:, None]
            )
            factors = weighted[rows][:, :, None] * scale[rows][:, None]
            parts.append((own, places.ravel(), factors.ravel()))
        return parts

    def _reduce(self, position: Integers, settings: Settings, original: Model) -> Program:
        model, layout, scale = self.model, self._layout, self._variable_scale
        weight = self._objective_scale
        constant, matrices = self._scaled_matrices(position)
        equalities, targets = model.equality_parts
        equalities = _scaled(equalities, self._equality_scale, scale)
        hessian = None if model.hessian is None else _scaled(model.hessian, weight * scale, scale)
        hessian = hessian if hessian is not None and hessian.nnz else None

        parts = [part.T for part in (equalities, hessian) if part is not None and part.nnz]
        everything = csr_array(hstack([matrices, *parts])) if parts else matrices
        self._drop_variables(everything, settings.optimality_tolerance)
        self._drop_equalities(equalities, settings.feasibility_tolerance)
        variables, rows = self._variables, self._equalities
        size = dimacs.constant_size(original)
        return Program(
            layout,
            cost=(model.cost * scale * weight)[variables],
            constant=constant,
            matrices=matrices if len(variables) == len(scale) else matrices[variables],
            equalities=equalities[rows][:, variables]
            if len(rows)
            else csr_array((0, len(variables))),
            targets=(targets * self._equality_scale)[rows],
            hessian=None if hessian is None else hessian[variables][:, variables],
            objective_scale=weight,
            dual_weights=1 / (weight * scale[variables] * dimacs.cost_size(original)),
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
        ray = _contradiction(null_space, scale * cost * self._objective_scale, tolerance)
        if ray is not None:
            multipliers = np.zeros_like(self._equality_scale)
            self.rays.append(Point(-ray * scale, None, None, multipliers))

    def _drop_equalities(self, equalities: csr_array, tolerance: float) -> None:
        """Equalities that add up to 0 = 1 are a certificate."""
        targets = self.model.equality_parts[1]
        dependent, null_space = self._dependent_equalities = dependent_rows(equalities)
        self._equalities = np.delete(np.arange(len(targets)), dependent)
        ray = _contradiction(null_space, self._equality_scale * targets, tolerance)
        if ray is not None:
            x, dual = np.zeros_like(self.model.cost), np.zeros(self.storage.size)
            self.rays.insert(0, Point(x, None, dual, ray * self._equality_scale))

    def _check_constant_rows(self) -> None:
        if self._fixed_slack.min(initial=0.0) < 0:
            row = np.argmin(self._fixed_slack, keepdims=True)
            dual = np.zeros(self.storage.size)
            dual[self.storage.index(row, row)] = -1 / self._fixed_slack[row]
            x, multipliers = np.zeros_like(self.model.cost), np.zeros_like(self._equality_scale)
            self.rays.insert(0, Point(x, None, dual, multipliers))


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


def _contradiction(null_space: csr_array, values: Reals, tolerance: float) -> Reals | None:
    """A vector of the null space whose product with the scaled `values` is clearly positive."""
    if not null_space.shape[0]:
        return None
    products = null_space @ values
    allowed = np.clip(tolerance, 1e-10, 1e-7) * (abs(null_space) @ np.abs(values)) + 1e-13
    worst = int(np.argmax(np.abs(products) / allowed))
    if abs(products[worst]) <= allowed[worst]:
        return None
    ray: Reals = null_space[worst : worst + 1].toarray().ravel() / products[worst]
    return np.where(np.abs(ray) > 1e-11 * np.abs(ray).max(), ray, 0.0)
