"""The cone as a whole: its linear part, worked here, and its semidefinite blocks."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from sdpa.arrays import Indices, Integers, Reals
from sdpa.solver import hardware
from sdpa.solver.interior.cone.numpy_blocks import Blocks
from sdpa.solver.interior.cone.rank_one import RankOne, find_rank_ones
from sdpa.solver.presolve.program import Program


class SlackChange(NamedTuple):
    """A change to S: the pattern array `plain`, plus multiples of the dense rank-one matrices."""

    plain: Reals
    multiples: Reals


# Changes to S, each with the full array that it multiplies.
Products: TypeAlias = Sequence[tuple[SlackChange, Reals]]


class ProductCone:
    """Holds the factors of the slack S and the dual matrix Y, and Z = S^-1 as `inverse`."""

    def __init__(self, program: Program, threads: int) -> None:
        self._layout = layout = program.layout
        self.linear, self.rest = slice(layout.linear), slice(layout.linear, None)
        self.blocks = _make_blocks(program, threads)
        self.inverse = np.empty(layout.full_starts[-1])
        self._rank_ones, self._plain = find_rank_ones(program)
        self._variables = np.array([each.variable for each in self._rank_ones], dtype=np.int64)

    def slack_change(self, dx: Reals, misfit: Reals | None = None) -> SlackChange:
        """sum dx_i A_i + misfit."""
        plain = self._plain @ dx
        return SlackChange(plain if misfit is None else plain + misfit, dx[self._variables])

    def as_change(self, values: Reals) -> SlackChange:
        """A pattern array as a change."""
        return SlackChange(values, np.zeros(len(self._variables)))

    def total(self, change: SlackChange) -> Reals:
        """The change as one pattern array."""
        total = change.plain.copy() if self._rank_ones else change.plain
        for matrix, multiple in zip(self._rank_ones, change.multiples, strict=True):
            total[matrix.pattern] += multiple * matrix.values
        return total

    def factorise_slack(self, slack: Reals) -> bool:
        """False if S is not positive definite."""
        return bool((slack[self.linear] > 0).all()) and self.blocks.factorise_slack(
            slack[self.rest]
        )

    def factorise_dual(self, dual: Reals) -> bool:
        """False if Y is not positive definite."""
        return bool((dual[self.linear] > 0).all()) and self.blocks.factorise_dual(dual[self.rest])

    def invert_slack(self, slack: Reals) -> None:
        """Find Z for the slack that was last factorised."""
        self.inverse[self.linear] = 1 / slack[self.linear]
        self.blocks.invert_slack(self.inverse[self.rest])

    def dual_direction(self, products: Products, target: float, keep: float, base: Reals) -> Reals:
        """target Z + keep base - the symmetric part of Z (sum of the products)."""
        linear, rest, out = self.linear, self.rest, np.empty_like(base)
        if self._layout.linear:
            total = self._linear_sum(products)
            out[linear] = (target - total) * self.inverse[linear] + keep * base[linear]
        self.blocks.dual_direction(
            self.inverse[rest], self._in_blocks(products), target, keep, base[rest], out[rest]
        )
        for matrix, left, right in self._rank_one_parts(products):
            out[matrix.place] -= _symmetric_product(left, right)
        return out

    def sample_products(self, products: Products) -> Reals:
        """`BlockLayout.sample` of Z (sum of the products), where a variable's matrix needs it."""
        linear, rest, out = self.linear, self.rest, np.empty(len(self._layout.rows))
        if self._layout.linear:
            out[linear] = self._linear_sum(products) * self.inverse[linear]
        self.blocks.sample_products(self.inverse[rest], self._in_blocks(products), out[rest])
        for matrix, left, right in self._rank_one_parts(products):
            out[matrix.pattern] += _symmetric_product(left, right)[matrix.upper]
        return out * self._layout.multiplicity

    def slack_step(self, slack: Reals, change: Reals, limit: float, accuracy: float) -> float:
        """The longest step up to `limit` that keeps S in the cone, to a relative `accuracy`."""
        limit = self._linear_step(slack, change, limit)
        return self.blocks.slack_step(slack[self.rest], change[self.rest], limit, accuracy)

    def dual_step(self, dual: Reals, change: Reals, limit: float, accuracy: float) -> float:
        """The same for Y."""
        limit = self._linear_step(dual, change, limit)
        return self.blocks.dual_step(dual[self.rest], change[self.rest], limit, accuracy)

    def _linear_sum(self, products: Products) -> Reals:
        terms = [change.plain[self.linear] * full[self.linear] for change, full in products]
        return sum(terms[1:], terms[0])

    def _in_blocks(self, products: Products) -> list[tuple[Reals, Reals]]:
        return [(change.plain[self.rest], full[self.rest]) for change, full in products]

    def _rank_one_parts(self, products: Products) -> Iterator[tuple[RankOne, Reals, Reals]]:
        """For each rank-one matrix, the two vectors whose product is its share."""
        for k, matrix in enumerate(self._rank_ones):
            terms = [change.multiples[k] * matrix.times(full) for change, full in products]
            yield matrix, matrix.times(self.inverse) * matrix.sign, sum(terms[1:], terms[0])

    def _linear_step(self, values: Reals, change: Reals, limit: float) -> float:
        if not self._layout.linear:
            return limit
        least = float((change[self.linear] / values[self.linear]).min())
        return -1 / least if least * limit < -1 else limit


def _symmetric_product(left: Reals, right: Reals) -> Reals:
    half = np.outer(left / 2, right)
    return (half + half.T).ravel()


def _make_blocks(program: Program, threads: int) -> Blocks:
    layout = program.layout
    if hardware.kernels is None:
        return Blocks(layout, program.by_position)
    blocks: Blocks = hardware.kernels.Blocks(
        layout.orders.astype(np.intc),
        layout.heads.astype(np.intc),
        layout.pattern_starts - layout.linear,
        *(part.astype(np.intc) for part in layout.local),
        *_entries_by_block(program),
        threads,
    )
    return blocks


def _entries_by_block(program: Program) -> tuple[Integers, Indices, Indices, Reals]:
    """Where each block's entries start; then each entry's variable, position there, and value."""
    layout, entries = program.layout, program.matrices.tocoo(copy=False)
    block_of = layout.block_numbers()
    within = (np.arange(len(block_of)) - layout.pattern_starts[block_of]).astype(np.intc)
    block = block_of[entries.col]
    order = np.argsort(block, kind="stable")
    bounds = np.searchsorted(block[order], np.arange(len(layout.orders) + 1))
    order = order[bounds[0] :]  # The linear rows come first.
    variables = entries.row[order].astype(np.intc, copy=False)
    return bounds - bounds[0], variables, within[entries.col[order]], entries.data[order]
