"""Bilinear and nonconvex problems, written as functions of x, and independent checks on them."""

import itertools
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.linalg import block_diag
from scipy.sparse import csr_array

from sdpa.solver.lagrangian.model import BilinearModel, Products
from sdpa.solver.model import Model

INF = np.inf


@dataclass
class Case:
    """Minimise cost'x + x'Hx/2, where `blocks(x)` gives matrices of degree 2 at most in x."""

    cost: list
    blocks: object = lambda x: []
    lower: list = None
    upper: list = None
    hessian: list = None
    equalities: tuple = None  # (E, f)
    paired: object = None  # The pairs of variables that may have a product, if not all.
    _terms: dict = field(default=None, repr=False)

    def objective(self, x):
        return np.dot(self.cost, x) + (0 if self.hessian is None else x @ self.hessian @ x / 2)

    def matrices(self, x):
        return [np.atleast_2d(np.asarray(block, float)) for block in self.blocks(x)]

    def limits(self):
        n = len(self.cost)
        pairs = (self.lower, -INF), (self.upper, INF)
        return [np.broadcast_to(none if given is None else given, n) * 1.0 for given, none in pairs]

    def violation(self, x):
        lower, upper = self.limits()
        misses = [0, *(lower - x), *(x - upper)]
        misses += [-np.linalg.eigvalsh(S)[0] for S in self.matrices(x)]
        if self.equalities:
            misses += [*abs(np.dot(self.equalities[0], x) - self.equalities[1])]
        return max(misses)

    def terms(self):
        """The matrix of each z_i z_j with z = (1, x), over all blocks, found by evaluating them."""
        if self._terms is None:
            unit = np.eye(len(self.cost))

            def at(x):
                return block_diag(np.zeros((0, 0)), *self.matrices(x))

            zero, ups, downs = at(np.zeros(len(unit))), list(map(at, unit)), list(map(at, -unit))
            terms = {(0, 0): zero}
            for i, (up, down) in enumerate(zip(ups, downs, strict=True), 1):
                terms[0, i], terms[i, i] = (up - down) / 2, (up + down) / 2 - zero
            pairs = itertools.combinations(range(len(unit)), 2)
            for i, j in pairs if self.paired is None else self.paired:
                terms[i + 1, j + 1] = at(unit[i] + unit[j]) - ups[i] - ups[j] + zero
            noise = 1e-14 * (abs(zero) + max((abs(up).max(initial=0) for up in ups), default=0))
            self._terms = {
                key: np.triu(np.where((abs(M) > noise) | (key == (0, 0)), M, 0))
                for key, M in terms.items()
            }
        return self._terms

    def entries(self):
        """i, j, row, column and value of each nonzero entry of the terms."""
        parts = [
            np.broadcast_arrays(i, j, *M.nonzero(), M[M != 0]) for (i, j), M in self.terms().items()
        ]
        return [np.concatenate(part) for part in zip(*parts, strict=True)]

    def sizes(self):
        return [len(S) for S in self.matrices(np.zeros(len(self.cost)))]

    def model(self):
        """For the solver. The bounds are a last, diagonal block."""
        columns, sizes = [self.entries()], self.sizes()
        row = sum(sizes)
        for sign, limits in zip((1, -1), self.limits(), strict=True):
            for k in np.flatnonzero(np.isfinite(limits)):
                columns.append(
                    [[0, 0], [0, k + 1], [row] * 2, [row] * 2, [-sign * limits[k], sign]]
                )
                row += 1
        i, j, rows, cols, value = (np.concatenate(part) for part in zip(*columns, strict=True))
        sizes += [sum(sizes) - row] if row > sum(sizes) else []
        one = i == 0
        E, f = self.equalities or (None, None)
        linear = Model(
            np.array(self.cost, float),
            np.array(sizes, np.int64),
            *(part[one] for part in (j, rows, cols, np.where(j == 0, -value, value))),
            equalities=None if E is None else csr_array(np.array(E, float)),
            targets=None if E is None else np.array(f, float),
            hessian=None if self.hessian is None else csr_array(np.array(self.hessian, float)),
        )
        return BilinearModel(linear, Products(*(part[~one] for part in (i, j, rows, cols, value))))


def example_a():
    """Static output feedback with two states. The optimum is 2."""

    def blocks(x):
        P = np.array([[x[0], x[1]], [x[1], x[2]]])
        M = np.array([[-1, 2], [-3, -4]]) - np.outer([1, 1], x[3:])
        return [-(M.T @ P + P @ M) - np.eye(2), P - np.eye(2)]

    return Case([1, 0, 1, 0, 0], blocks)


def example_b():
    """The solution is (0.25, -2)."""

    def blocks(v):
        x, y = v
        return [[[1, x - 1, y], [x - 1, 0.75, 0], [y, 0, 16]], [[x, -x * y], [-x * y, 1]]]

    return Case([0, 1], blocks, lower=[0, -3], upper=[INF, 3])


MINIMA_OF_C = [
    (1.04883, 1.41783, -0.956532),
    (0.44356, 4.01711, -0.443415),
    (0.00492, -2.02534, 3.388605),
]


def example_c():
    """Goh, Safonov and Papavassilopoulos (1994): three local minima of a largest eigenvalue."""
    F0 = np.array([[-10, -0.5, -2], [-0.5, 4.5, 0], [-2, 0, 0]])
    F1 = np.array([[9, 0.5, 0], [0.5, 0, -3], [0, -3, -1]])
    F2 = np.array([[-1.8, -0.1, -0.4], [-0.1, 1.2, -1], [-0.4, -1, 0]])
    F3 = np.array([[0, 0, 2], [0, -5.5, 3], [2, 3, 0]])

    def blocks(v):
        x, y, t = v
        return [t * np.eye(3) - (F0 + x * F1 + y * F2 + x * y * F3)]

    return Case([0, 0, 1], blocks, lower=[-0.5, -3, -INF], upper=[2, 7, INF])


def symmetric(x, order):
    matrix = np.zeros((order, order))
    matrix[np.triu_indices(order)] = x
    return matrix + np.triu(matrix, 1).T


def plant(seed, states):
    """A, B and C, where A is unstable and some A + B K C is stable."""
    random = np.random.default_rng([seed, states])
    inputs, outputs = np.add(random.integers(1, 2 + states // 3, 2), (0, 1))
    while True:
        closed = random.standard_normal((states, states))
        closed -= (np.linalg.eigvals(closed).real.max() + random.uniform(0.1, 1)) * np.eye(states)
        B, C = random.standard_normal((states, inputs)), random.standard_normal((outputs, states))
        A = closed - B @ random.standard_normal((inputs, outputs)) @ C
        if np.linalg.eigvals(A).real.max() > 0.05:
            return A, B, C


def feedback(A, B, C, form="quadratic"):
    """x is P's upper triangle by rows, and then K by rows. M is A + B K C.

    "quadratic" minimises the cost of a regulator, tr P, with M'P + P M + I + (KC)'KC <= 0, P >= 0.
    "lyapunov" minimises tr P, with M'P + P M <= -I, P >= I and each gain within 10.
    """
    n, count = len(A), len(A) * (len(A) + 1) // 2
    gains, identity = B.shape[1] * len(C), np.eye(len(A))

    def blocks(x):
        P, KC = symmetric(x[:count], n), x[count:].reshape(-1, len(C)) @ C
        decay = -((A + B @ KC).T @ P + P @ (A + B @ KC)) - identity
        if form == "lyapunov":
            return [decay, P - identity]
        return [np.block([[decay, KC.T], [KC, np.eye(len(KC))]]), P]

    limit = np.repeat([INF, 10 if form == "lyapunov" else INF], [count, gains])
    cost = np.concatenate([identity[np.triu_indices(n)], np.zeros(gains)])
    paired = list(itertools.product(range(count), range(count, count + gains)))
    return Case(cost, blocks, -limit, limit, paired=paired)


def random_symmetric(random, order, *count):
    matrices = random.standard_normal((*count, order, order))
    return (matrices + np.swapaxes(matrices, -1, -2)) / 2


def random_quadratic(seed, n=8, rows=3, equalities=2):
    """An indefinite objective, over a part of a box that is not empty."""
    random = np.random.default_rng(seed)
    inside = random.uniform(-0.5, 1.5, n)
    G, E = random.standard_normal((rows, n)), random.standard_normal((equalities, n))
    slack = random.uniform(0, 1, rows)
    return Case(
        random.standard_normal(n),
        lambda x: G @ (x - inside) + slack,
        lower=-1,
        upper=2,
        hessian=random_symmetric(random, n),
        equalities=(E, E @ inside) if equalities else None,
    )


def random_bilinear(seed, n=6, orders=(4, 3, 1), equalities=1):
    """Blocks with every product of variables, which are definite at some point in a box."""
    random = np.random.default_rng(seed)
    inside, E = random.uniform(-2, 2, n), random.standard_normal((equalities, n))
    terms = [random_symmetric(random, order, n + 1, n + 1) / n for order in orders]

    def blocks(x):
        z, y = np.append(1, x), np.append(1, inside)
        products = np.outer(z, z) - np.outer(y, y)
        return [np.tensordot(products, Q) + 0.3 * np.eye(Q.shape[-1]) for Q in terms]

    hessian = random_symmetric(random, n) * (seed % 2)
    pair = (E, E @ inside) if equalities else None
    return Case(random.standard_normal(n), blocks, -3, 3, hessian, pair)


def in_other_units(model, seed, spread):
    """The same problem, in units up to `spread` decades away: with those of x and the objective."""
    random, (linear, products) = np.random.default_rng(seed), (model.linear, model.products)
    E, f = linear.equality_parts
    d, r, e, [unit] = (
        10 ** random.uniform(-spread, spread, count)
        for count in (len(linear.cost), abs(linear.block_sizes).sum(), len(f), 1)
    )
    z, r = np.append(1, d), np.sqrt(r)
    scaled = replace(
        linear,
        cost=unit * d * linear.cost,
        value=linear.value * z[linear.matrix] * r[linear.row] * r[linear.column],
        equalities=csr_array(E.toarray() * d * e[:, None]),
        targets=f * e,
        hessian=None
        if linear.hessian is None
        else csr_array(linear.hessian * np.outer(unit * d, d)),
    )
    factors = z[products.first] * z[products.second] * r[products.row] * r[products.column]
    return BilinearModel(scaled, products._replace(value=products.value * factors)), d, unit
