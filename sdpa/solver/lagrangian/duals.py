"""Multipliers, between the user's blocks and units and the program's."""

import numpy as np

from sdpa.arrays import Integers, Reals
from sdpa.solver.lagrangian.inner.function import Multipliers, symmetric
from sdpa.solver.lagrangian.model import Duals
from sdpa.solver.lagrangian.program import BilinearProgram, Group


def to_user(program: BilinearProgram, multipliers: Multipliers) -> Duals:
    first = program.first_block_row
    lines = multipliers.lines * _line_units(program)
    flat = np.zeros(program.storage.size)
    flat[_line_places(program)] = lines[first:]
    for group, W in zip(program.groups, multipliers.stacks, strict=True):
        flat[_places(program, group)] = W * _units(program, group)
    equalities = lines[1:first]
    if program.first_scalar < first:  # Each equality is two inequalities.
        equalities = np.subtract(*equalities.reshape(2, -1))
    return Duals(program.storage.split(flat), equalities)


def from_user(program: BilinearProgram, duals: Duals) -> Multipliers:
    """The nearest multipliers that have the right signs."""
    flat, w = program.storage.join(duals.blocks), duals.equalities
    if program.first_scalar < program.first_block_row:
        w = np.concatenate([w, -w])
    lines = np.concatenate([[-1.0], w, flat[_line_places(program)]]) / _line_units(program)
    lines[program.first_scalar :] = np.maximum(lines[program.first_scalar :], 0)
    stacks = []
    for group in program.groups:
        scaled = np.nan_to_num(flat[_places(program, group)] / _units(program, group))
        values, vectors = np.linalg.eigh(np.clip(scaled, -1e150, 1e150))
        kept = vectors * np.maximum(values, 0)[:, None]
        stacks.append(symmetric(kept @ vectors.transpose(0, 2, 1)))
    return Multipliers(lines, stacks)


def uniform(program: BilinearProgram, size: float) -> Multipliers:
    """`size` times the identity for every inequality, and 0 for the equalities."""
    lines = np.full(program.lines, size)
    lines[: program.first_scalar] = 0
    lines[0] = -1
    shapes = (group.rows.shape for group in program.groups)
    return Multipliers(lines, [np.tile(size * np.eye(k), (count, 1, 1)) for count, k in shapes])


def _line_units(program: BilinearProgram) -> Reals:
    return np.asarray(program.position_scale[: program.lines] / program.position_scale[0])


def _units(program: BilinearProgram, group: Group) -> Reals:
    r = program.row_scale[group.rows] / program.row_scale[0]
    return np.asarray(r[:, :, None] * r[:, None])


def _line_places(program: BilinearProgram) -> Integers:
    rows = program.row[program.first_block_row : program.lines] - program.first_block_row
    return program.storage.index(rows, rows)


def _places(program: BilinearProgram, group: Group) -> Integers:
    rows = group.rows - program.first_block_row
    return program.storage.index(rows[:, :, None], rows[:, None])
