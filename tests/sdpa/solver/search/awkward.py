"""Families of problems that no choice of units makes easy, each with its answer by hand.

Each family returns a problem, and its optimum or its status.
"""

import numpy as np
from numpy.polynomial import Polynomial
from scipy.linalg import block_diag, null_space

from sdpa import Problem


def affine(cost, slack):
    """The problem whose blocks, as a function of x, are `slack`."""
    constant = [np.array(block, float) for block in slack(np.zeros(len(cost)))]
    matrices = []
    for unit in np.eye(len(cost)):
        # A complex step leaves the constant out, so a huge one does not round the coefficient.
        matrices.append([np.array(block, complex).imag for block in slack(1j * unit)])
    return Problem.from_matrices(cost, [[-block for block in constant], *matrices])


def hankel(moments, order):
    return [[moments[i + j] for j in range(order)] for i in range(order)]


def polynomial(roots, floor=-1.0, noise=0.0):
    """The least value of prod (x/r - 1)^2 + floor, less its constant, by moments."""
    function = Polynomial([1.0])
    for root in roots:
        function *= Polynomial([-1, 1 / root]) ** 2
    cost = np.where(function.coef == 0, noise, function.coef)[1:]
    return affine(cost, lambda y: [hankel([1, *y], len(roots) + 1)]), floor


def interval(low, high, order):
    """The least x between two bounds, by moments."""

    def slack(y):
        y = np.array([1, *y])
        sides = y[1:] - low * y[:-1], high * y[:-1] - y[1:]
        return [hankel(y, order + 1), *(hankel(side, order) for side in sides)]

    return affine(np.eye(2 * order)[0], slack), low if low <= high else "infeasible"


def moment_gap(order, bystanders=0):
    """The least x with x >= 0 and x^2 >= 1, by moments. Waki, Nakata and Muramatsu (2012).

    The relaxation's optimum is 0 at every order, but the least violation lets it pass for 1.
    `bystanders` are further variables between 0 and 1, which only make the problem large.
    """

    def slack(x):
        y, others = np.array([1, *x[: 2 * order]]), x[2 * order :]
        blocks = [hankel(y, order + 1), hankel(y[1:], order), hankel(y[2:] - y[:-2], order)]
        return [*blocks, [*others, *(1 - others)]] if bystanders else blocks

    return affine(np.append(np.eye(2 * order)[0], np.ones(bystanders)), slack), 0.0


def lyapunov(damping, margin=1.0, cap=None):
    """The least tr P with A'P + P A <= -margin I, where A has the eigenvalues -damping +- i."""
    system = np.array([[-damping, 1], [-1, -damping]])

    def slack(x):
        p = np.array([[x[0], x[1]], [x[1], x[2]]])
        blocks = [p, -system.T @ p - p @ system - margin * np.eye(2)]
        return blocks if cap is None else [*blocks, cap * np.eye(2) - p]

    is_feasible = damping > 0 and margin / (2 * damping) <= (cap or np.inf)
    return affine([1, 0, 1], slack), margin / damping if is_feasible else "infeasible"


def penalty(weight):
    """x + 4y with xy >= 1, and bounds that may be broken at a price that is never worth it."""

    def slack(v):
        x, y, *over = v
        return [[[x, 1], [1, y]], [3 - x + over[0], 3 - y + over[1], x - 1 + over[2], *over]]

    return affine([1, 4, weight, weight, weight], slack), 4.0


def active_bound(limit):
    """A huge limit that does hold the optimum."""
    return affine([-1, 1], lambda x: [[[x[0], 1], [1, x[1]]], [limit - x[0], x[0] - 2]]), -limit


def small_optimum(size):
    """The least y with xy >= size^2 and x <= 1, beside constraints of size 1."""
    return affine(
        [0, 1, 0], lambda x: [[[x[0], size], [size, x[1]]], [1 - x[0], x[2] - 1, 2 - x[2] - x[1]]]
    ), size**2


def squares(count):
    """x_(k+1) >= x_k^2 from x_0 >= 2."""

    def slack(x):
        return [[x[0] - 2], *([[x[k + 1], x[k]], [x[k], 1]] for k in range(count))]

    return affine(np.eye(count + 1)[-1], slack), 2.0 ** (2**count)


def narrow(width):
    """xy >= 1 with x + y <= 2 + width."""
    problem = affine([1, 1], lambda x: [[[x[0], 1], [1, x[1]]], [2 + width - x[0] - x[1]]])
    return problem, 2.0 if width >= 0 else "infeasible"


def shallow(slope):
    """Along x = y the cost changes by `slope`."""
    problem = affine([1, slope - 1], lambda x: [[x[0] - x[1] - 1, x[1] - 1, x[0] - 1]])
    return problem, 1 + slope if slope >= 0 else "unbounded"


def duality_gap(gap):
    """The dual's optimum is lower by `gap`."""
    return affine(
        [1, 0], lambda x: [[[0, x[0] - 1, 0], [x[0] - 1, x[1], 0], [0, 0, x[0] - 1 + gap]]]
    ), 1.0


def staircase(order):
    """Each zero on the diagonal forces the next, until x = 0."""

    def slack(x):
        block = np.zeros((order, order), x.dtype)
        block[-1, -1] = 1
        for k in range(order - 1):
            block[k, -1] = block[-1, k] = x[k]
            block[k, k] = x[k - 1] if k else 0
        return [block, [x[-1] - 1 - x[order - 2]]]

    return affine([0] * (order - 2) + [-3, 1], slack), 1.0


def weakly_infeasible(order):
    """The last zero on the diagonal is beside a 1."""

    def slack(x):
        block = np.zeros((order, order), x.dtype)
        for k in range(order - 1):
            block[k, -1] = block[-1, k] = x[k] if k < order - 2 else 1
            block[k, k] = x[k - 1] if k else 0
        block[-1, -1] = x[-1]
        return [block]

    return affine(np.eye(order - 1)[-1], slack), "infeasible"


def unattained(shift):
    """The least x + shift z with xy >= 1 and z >= 1."""
    return affine([1, 0, shift], lambda x: [[[x[0], 1], [1, x[1]]], [x[2] - 1]]), shift


def far_centre(offset):
    """The least distance to a ball of radius 1 that is 5 away, both far from the origin."""

    def cone(radius, u, v):
        return [[radius, u, v], [u, radius, 0], [v, 0, radius]]

    def slack(x):
        u, v = x[0] - offset, x[1] - offset
        return [cone(x[2], u, v), cone(1, u - 3, v - 4)]

    return affine([0, 0, 1], slack), 4.0


def singular_control(seed, order):
    """The inequalities of Gahinet and Apkarian (1994) for a random plant. No optimum is known."""
    rng = np.random.default_rng(seed)
    system, inputs, outputs = (rng.normal(size=(order, n)) for n in (order, 2, 2))
    controls, sensors = rng.normal(size=(2, 1, order))
    upper, zero = np.triu_indices(order), np.zeros((2, 2))

    def side(bound, a, p, b, c, seen):
        whole = np.block(
            [[a @ p + p @ a.T, p @ c, b], [c.T @ p, -bound, zero], [b.T, zero, -bound]]
        )
        basis = block_diag(null_space(seen), np.eye(4))
        half = -basis.T @ whole @ basis / 2
        return half + half.T

    def slack(x):
        r, s = np.zeros((2, order, order), x.dtype)
        r[upper], s[upper] = r.T[upper], s.T[upper] = np.split(x[1:], 2)
        bound, one = x[0] * np.eye(2), np.eye(order)
        return [
            side(bound, system, r, inputs, outputs, controls),
            side(bound, system.T, s, outputs, inputs, sensors),
            np.block([[r, one], [one, s]]),
        ]

    return affine(np.eye(order**2 + order + 1)[0], slack)
