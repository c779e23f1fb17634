"""The linear system of each step, with B_ij = tr(A_i Y A_j S^-1):

    (B + H) dx - E'dw = g,    E dx = e.

Multiplying by B is far cheaper than factorising it, and early in a solve B is well conditioned.
So there is a ladder of approximate inverses, each made exact by iteration: B's diagonal, its
factor in single precision, and its factor in double. A rung is left for good once it costs more
than the next.
"""

from enum import IntEnum

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import csr_array, triu

from sdpa.arrays import Integers, Reals
from sdpa.solver.interior.cone.product import ProductCone
from sdpa.solver.interior.newton.krylov import minimise_residual
from sdpa.solver.interior.newton.schur import DenseSchur, WeightedRows, choose_schur
from sdpa.solver.presolve.program import Program

# What is added to a unit diagonal, in turn, until the factorisation succeeds.
SHIFTS = (0.0, *(10.0**power for power in range(-15, 1)))
TERMS_SHARE = 0.1  # Of the shift, for the terms of an entry. So it begins at their rounding error.
SINGLE_SHIFT = 1e-6
LONGEST_ADDED_EQUALITY = 200
REFINEMENT_STEPS = 15


class Breakdown(ArithmeticError):
    """Rounding has left no way to go on."""


class Rung(IntEnum):
    DIAGONAL = 0
    SINGLE = 1
    DOUBLE = 2


class NewtonSystem:
    """Solves for (dx, dw), given as one vector."""

    def __init__(
        self, program: Program, cone: ProductCone, threads: int, other_bytes: float
    ) -> None:
        self._program, self._cone = program, cone
        self._count = len(program.cost)
        self._added = _equalities_to_add(program)
        self._schur = choose_schur(program, program.equalities[self._added], threads, other_bytes)
        longest = self._schur.longest_sparse_line
        self._linear_rows = WeightedRows(program.by_position[cone.linear], longest)
        self._added_rows = WeightedRows(program.equalities[self._added], longest)
        self._hessian = None if program.hessian is None else triu(program.hessian).tocoo()
        self._budgets = self._find_budgets()
        self.rung = min(self._budgets)
        self._shift = 0
        self._steps = 0
        self._dual = self.scale = self._penalties = np.zeros(0)
        self._terms: Reals | None = None
        self._responses = self._coupling = np.zeros((0, 0))

    @property
    def is_direct(self) -> bool:
        """Whether the approximate inverse is usually good enough as it is."""
        return self.rung is Rung.DOUBLE

    def begin_again(self) -> None:
        """Forget the trouble of earlier iterates."""
        self._shift = 0

    def prepare(self, dual: Reals) -> None:
        """Set up the system for this Y, and the cone's present Z."""
        self._dual, self._terms = dual, None
        # The steps about double from one iteration to the next.
        if not self.is_direct and 2 * self._steps > self._budgets[self.rung]:
            self._climb()
        self._steps = 0
        if self.rung is Rung.DIAGONAL:
            self.scale = _unit_scale(self._estimate_diagonal())
        elif self._count:
            self._assemble()
            self._factorise()

    def solve(self, right_side: Reals, weights: Reals) -> Reals:
        """Iterate until the weighted residual has a norm of at most 1, or gets no better."""
        solution = np.zeros_like(right_side)
        while True:
            budget = self._budgets[self.rung]
            patience = budget if self.rung is Rung.DIAGONAL else 3
            part, right_side, steps = minimise_residual(
                self._multiply, self.approximate, right_side, weights, budget, patience
            )
            solution += part
            self._steps += steps
            if self.is_direct or np.linalg.norm(right_side * weights) <= 1:
                return solution
            if self._climb() is Rung.DIAGONAL:
                self._assemble()
            self._factorise()

    def approximate(self, right_side: Reals) -> Reals:
        """Apply the approximate inverse. Equalities are met through their own Schur complement."""
        if self.rung is Rung.DIAGONAL or not self._count:
            return right_side * self.scale**2
        program = self._program
        forces, misfit = right_side[: self._count], right_side[self._count :]
        if not len(misfit):
            return np.asarray(self._solve_rows(forces[None])[0])
        dx = self._solve_rows((forces + program.by_variable @ (self._penalties * misfit))[None])[0]
        dw = lapack.dpotrs(self._coupling, misfit - program.equalities @ dx)[0]
        return np.concatenate([dx + dw @ self._responses, dw])

    def _multiply(self, step: Reals) -> Reals:
        program = self._program
        dx, dw = step[: self._count], step[self._count :]
        sampled = self._cone.sample_products([(self._cone.slack_change(dx), self._dual)])
        forces = program.matrices @ sampled + program.curvature(dx) - program.equality_forces(dw)
        return np.concatenate([forces, program.equality_values(dx)])

    def _find_budgets(self) -> dict[Rung, int]:
        """For each rung worth a try, the steps an iteration that cost as much as the next rung.

        Costs are in processor cycles. A Cholesky factorisation does about 20 operations in one.
        """
        program, blocks, order = self._program, self._cone.blocks, float(self._count)
        budgets = {Rung.DOUBLE: REFINEMENT_STEPS}
        if isinstance(self._schur, DenseSchur) and not len(program.targets):
            step = blocks.sampling_cycles + 6 * program.matrices.nnz + 150 * order + 1.5e5
            factorisation = order**3 / 60
            steps = factorisation / 2 / (step + order**2 / 2)
            if steps >= 6:
                budgets[Rung.SINGLE] = min(int(steps), 50)
                factorisation /= 2
            steps = (factorisation + blocks.schur_cycles + 2 * order**2) / step
            if steps >= 30:
                budgets[Rung.DIAGONAL] = min(int(steps), 400)
        return budgets

    def _climb(self) -> Rung:
        """Go up one rung, and return the one that was left."""
        left, self.rung = self.rung, min(rung for rung in self._budgets if rung > self.rung)
        self._steps = self._shift = 0
        return left

    def _estimate_diagonal(self) -> Reals:
        """B_ii without the terms that join two different entries of A_i."""
        program, layout = self._program, self._program.layout
        y, z = self._dual[layout.full_index], self._cone.inverse[layout.full_index]
        p, q = layout.diagonal[layout.rows], layout.diagonal[layout.columns]
        terms = (y[p] * z[q] + y[q] * z[p] + 2 * y * z) * layout.multiplicity**2 / 4
        diagonal: Reals = program.squares @ terms
        return diagonal if program.hessian is None else diagonal + program.hessian.diagonal()

    def _assemble(self) -> None:
        schur, cone, dual = self._schur, self._cone, self._dual
        schur.restart(cone.blocks, dual[cone.rest], cone.inverse[cone.rest])
        if self._program.layout.linear:
            schur.add_lines(self._linear_rows, dual[cone.linear] * cone.inverse[cone.linear])
        if self._hessian is not None:
            rows, columns = self._hessian.row.astype(np.int64), self._hessian.col.astype(np.int64)
            schur.add_entries(rows, columns, self._hessian.data)
        if len(self._program.targets):
            self._penalties = np.zeros(len(self._program.targets))
            self._penalties[self._added] = _penalties(self._program, schur.diagonal())[self._added]
            schur.add_lines(self._added_rows, self._penalties[self._added])
        self.scale = _unit_scale(schur.diagonal())

    def _factorise(self) -> None:
        if self.rung is Rung.SINGLE:
            if self._schur.factorise(self.scale, SINGLE_SHIFT, single=True):
                return
            self._climb()
        self._shift = max(self._shift - 1, 0)
        while not self._factorise_shifted(SHIFTS[self._shift]):
            if self._shift == len(SHIFTS) - 1:
                raise Breakdown
            self._shift += 1
        if len(self._program.targets):
            self._responses = self._solve_rows(self._program.equalities.toarray())
            self._coupling = _shifted_cholesky(self._program.equalities @ self._responses.T)

    def _factorise_shifted(self, shift: float) -> bool:
        """Each entry of the diagonal rises by a share of its terms, as its rounding error does.

        With no interior, a few entries cancel to noise. A shift of all by as much would spoil all.
        """
        if shift:
            if self._terms is None:
                self._terms = TERMS_SHARE * np.abs(self._estimate_diagonal())
            self.scale = _unit_scale(np.abs(self._schur.diagonal()) + shift * self._terms)
        return self._schur.factorise(self.scale, shift, single=False)

    def _solve_rows(self, rows: Reals) -> Reals:
        return self._schur.solve(rows * self.scale) * self.scale


def _unit_scale(diagonal: Reals) -> Reals:
    if not np.isfinite(diagonal).all():
        raise Breakdown
    # Rounding can leave an entry that should be tiny at or below zero.
    floor = 1e-16 * diagonal.max(initial=0.0) or 1.0
    return 1 / np.sqrt(np.where(diagonal > 0, diagonal, np.maximum(-diagonal, floor)))


def _equalities_to_add(program: Program) -> Integers:
    """Which equalities go into the Schur matrix too, as E'PE with P diagonal.

    That changes no solution, and makes the matrix definite where only equalities hold a variable.
    A long one would fill a sparse matrix, so it goes in only if some variable needs it.
    """
    is_held = np.diff(program.matrices.indptr) > 0
    if program.hessian is not None:
        is_held |= program.hessian.diagonal() > 0
    is_short = np.diff(program.equalities.indptr) <= LONGEST_ADDED_EQUALITY
    is_held |= abs(program.by_variable) @ is_short > 0
    return np.flatnonzero(is_short | (abs(program.equalities) @ ~is_held > 0))


def _penalties(program: Program, diagonal: Reals) -> Reals:
    """P, as large as it can be without drowning any entry of the diagonal."""
    is_held = diagonal > 0
    squares: csr_array = program.equalities.power(2)
    give = squares @ np.where(is_held, 1 / np.where(is_held, diagonal, 1), 0)
    usual = np.median(give[give > 0]) if give.any() else 1.0
    return 1 / np.where(give > 0, give, usual)


def _shifted_cholesky(matrix: Reals) -> Reals:
    diagonal = np.diag(np.abs(matrix.diagonal()))
    for shift in SHIFTS:
        factor, failure = lapack.dpotrf(matrix + shift * diagonal)
        if not failure:
            return np.asarray(factor)
    raise Breakdown
