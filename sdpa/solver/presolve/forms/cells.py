"""The independent entries of S and Y, which are fewer than the entries where a block is complex.

A Hermitian matrix R + iI is held as the real block [[R, -I], [I, R]]. If every A_i has that shape,
so has S, and Y may be given it too at no loss. Each entry then has a twin that it determines. A
*cell* is a pair of twins, or an entry of an upper triangle that has no twin.
"""

import numpy as np
from scipy.sparse import csr_array, diags_array, vstack

from sdpa.arrays import Integers, Reals
from sdpa.assembly import starts
from sdpa.solver.model import Mask
from sdpa.solver.presolve.block_layout import BlockLayout
from sdpa.solver.presolve.reduction import Presolved


class MatrixCells:
    """The maps between the cells and the entries of the blocks' upper triangles.

    The cells of S and Y are scaled so that tr(S Y) is their inner product.

    Attributes
    ----------
    rows, columns, places : ndarray
        Of each entry: its row, its column, and its place in a full array.
    in_pattern : ndarray
        The entry at each position of the layout's pattern.
    to_slack, to_dual : csr_array
        These give the entries of S, and of Y, from the cells.
    from_slack, from_dual : csr_array
        These give the cells from the entries. They average twins, which keeps a matrix definite.
    """

    def __init__(self, presolved: Presolved) -> None:
        layout = presolved.program.layout
        rows, columns = layout.full_ends()
        self.places = np.flatnonzero(rows <= columns)
        self.rows, self.columns = rows[self.places], columns[self.places]
        self.in_pattern = np.searchsorted(self.places, layout.full_index)

        twins, ratios = self._twins(presolved)
        entries = np.arange(len(twins))
        # An entry that is its own negative lies on the diagonal of I, and is zero.
        leaders = np.flatnonzero((twins > entries) | ((twins == entries) & (ratios > 0)))
        paired = np.flatnonzero(twins[leaders] != leaders)
        members = np.concatenate([leaders, twins[leaders[paired]]])
        owners = np.concatenate([np.arange(len(leaders)), paired])
        factors = np.concatenate([np.ones(len(leaders)), ratios[leaders[paired]]])
        multiplicity = np.where(self.rows == self.columns, 1.0, 2.0)
        weights = np.bincount(owners, multiplicity[members])[owners]
        shape = len(twins), len(leaders)
        self.to_slack = csr_array((factors, (members, owners)), shape)
        self.to_dual = csr_array((1 / (factors * weights), (members, owners)), shape)
        self.from_slack = csr_array(self.to_dual.T @ diags_array(multiplicity))
        self.from_dual = csr_array(self.to_slack.T @ diags_array(multiplicity))

    def _twins(self, presolved: Presolved) -> tuple[Integers, Reals]:
        """Each entry's twin, which may be itself, and the twin's value in S over its own."""
        layout, count = presolved.program.layout, len(self.places)
        alone = np.arange(count), np.ones(count)
        block_of, partners, signs = _partner_rows(layout, presolved.model.block_sizes)
        if not (partners >= 0).any():
            return alone
        one, other = partners[self.rows], partners[self.columns]
        keys = self.rows * len(partners) + self.columns
        wanted = np.minimum(one, other) * len(partners) + np.maximum(one, other)
        twins = np.minimum(np.searchsorted(keys, wanted), count - 1)
        factors = signs * presolved.row_scale[partners] / presolved.row_scale
        ratios = factors[self.rows] * factors[self.columns]
        is_broken = (keys[twins] != wanted) | self._differs(presolved, twins, ratios)
        is_complex = ~np.isin(block_of[self.rows], block_of[self.rows[is_broken]])
        return np.where(is_complex, twins, alone[0]), np.where(is_complex, ratios, alone[1])

    def _differs(self, presolved: Presolved, twins: Integers, ratios: Reals) -> Mask:
        """For each entry, whether some A_i breaks the tie. Scaling is exact, so the test is too."""
        program, positions = presolved.program, np.arange(len(self.in_pattern))
        shape = len(twins), len(positions)
        spread = csr_array((np.ones(len(positions)), (self.in_pattern, positions)), shape)
        data = spread @ vstack([csr_array(program.constant[None]), program.matrices]).T
        difference = csr_array(data[twins] - diags_array(ratios) @ data)
        difference.eliminate_zeros()
        return np.diff(difference.indptr) > 0


def _partner_rows(layout: BlockLayout, block_sizes: Integers) -> tuple[Integers, Integers, Reals]:
    """For each row: the user's block, the same row of its other half or -1, and a sign by half."""
    firsts = starts(np.abs(block_sizes))
    block_of = np.searchsorted(firsts, layout.origin, side="right") - 1
    sizes = block_sizes[block_of]
    half = np.where((sizes > 0) & (sizes % 2 == 0), sizes // 2, 0)
    signs = np.where(layout.origin - firsts[block_of] < half, 1, -1)
    numbers = np.full(firsts[-1], -1)
    numbers[layout.origin] = np.arange(len(layout.origin))
    partners = np.where(half > 0, numbers[layout.origin + signs * half], -1)
    return block_of, partners, signs.astype(float)
