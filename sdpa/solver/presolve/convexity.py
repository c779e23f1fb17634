"""Tells whether a quadratic objective is convex."""

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import csr_array

# Rounding in the user's own H = F'F leaves eigenvalues about this far below zero.
ROUNDING = 1e-10


def is_convex(hessian: csr_array) -> bool:
    """Whether the symmetric matrix is positive semidefinite, to within rounding."""
    diagonal = hessian.diagonal()
    off_diagonal = abs(hessian).sum(axis=1) - abs(diagonal)
    if diagonal.min(initial=0.0) < -ROUNDING * diagonal.max(initial=0.0):
        return False
    if np.all(off_diagonal <= np.maximum(diagonal, 0.0)):
        return True
    coupled = np.flatnonzero(off_diagonal > 0)
    if diagonal[coupled].min() <= 0:
        return False
    scale = diagonal[coupled] ** -0.5
    scaled = hessian[coupled][:, coupled].toarray() * scale * scale[:, None]
    scaled[np.diag_indices_from(scaled)] += ROUNDING * len(coupled)
    return bool(lapack.dpotrf(scaled, overwrite_a=True)[1] == 0)
