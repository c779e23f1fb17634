"""Seeded models, written as CVXPY's users write them."""

import itertools

import cvxpy as cp
import numpy as np
from scipy.sparse import csr_array


def symmetric(rng, order):
    half = rng.normal(size=(order, order))
    return (half + half.T) / 2


def hermitian(rng, order):
    half = rng.normal(size=(order, order)) + 1j * rng.normal(size=(order, order))
    return (half + half.conj().T) / 2


def max_cut(order, seed=0):
    edges = np.triu(np.random.default_rng(seed).random((order, order)) < 0.3, 1).astype(float)
    laplacian = np.diag((edges + edges.T).sum(axis=1)) - edges - edges.T
    x = cp.Variable((order, order), symmetric=True)
    return cp.Problem(cp.Maximize(cp.sum(cp.multiply(laplacian, x)) / 4), [x >> 0, cp.diag(x) == 1])


def lyapunov(order, seed=0):
    system = np.random.default_rng(seed).normal(size=(order, order)) / np.sqrt(order)
    system -= (np.linalg.eigvals(system).real.max() + 0.2) * np.eye(order)
    p, one = cp.Variable((order, order), symmetric=True), np.eye(order)
    return cp.Problem(cp.Minimize(cp.trace(p)), [p >> one, system.T @ p + p @ system << -one])


def ground_state(order, seed=0):
    energy = hermitian(np.random.default_rng(seed), order)
    state = cp.Variable((order, order), hermitian=True)
    objective = cp.Minimize(cp.real(cp.trace(energy @ state)))
    return cp.Problem(objective, [state >> 0, cp.trace(state) == 1])


def nearest_correlation(order, seed=0):
    guess = np.clip(symmetric(np.random.default_rng(seed), order) / 2, -1, 1)
    np.fill_diagonal(guess, 1)
    x = cp.Variable((order, order), symmetric=True)
    return cp.Problem(cp.Minimize(cp.norm(x - guess, "fro")), [x >> 0, cp.diag(x) == 1])


def sum_of_squares(count, seed=0):
    """The greatest t for which a quartic in `count` variables, less t, is a sum of squares."""
    basis = list(itertools.combinations_with_replacement(range(count + 1), 2))  # 0 stands for 1.
    products = [tuple(sorted(left + right)) for left in basis for right in basis]
    monomials = {monomial: number for number, monomial in enumerate(sorted(set(products)))}
    rows = [monomials[product] for product in products]
    matching = csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))))
    rng = np.random.default_rng(seed)
    quartic = np.array([rng.normal() if m[0] == 0 else len(set(m)) == 1 for m in monomials], float)
    gram, bound = cp.Variable((len(basis),) * 2, PSD=True), cp.Variable()
    constant = np.eye(len(monomials))[0]
    matches = matching @ cp.vec(gram, order="C") == quartic - bound * constant
    return cp.Problem(cp.Maximize(bound), [matches])


def mixed(seed, order=4):
    """Every kind of cone, with redundant equalities. Each third is infeasible, or unbounded."""
    rng = np.random.default_rng(seed)
    answer = ("optimal", "infeasible", "unbounded")[seed % 3]
    is_complex, count, length = rng.random() < 0.4, rng.integers(2, 6), rng.choice([1, 2, 5, 25])
    draw = hermitian if is_complex else symmetric
    x = cp.Variable((order, order), hermitian=is_complex, symmetric=not is_complex)
    y, t = cp.Variable(count), cp.Variable()

    def traces(number):
        """Linear functions of x and y, each 0 at (I, 0), where all cones have room."""
        terms = [cp.trace(draw(rng, order) @ (x - np.eye(order))) for _ in range(number)]
        terms = [cp.real(term) for term in terms] if is_complex else terms
        return cp.hstack(terms) + rng.normal(size=(number, count)) @ y

    size = cp.real(cp.trace(x)) if is_complex else cp.trace(x)
    equalities = traces(rng.integers(1, 4))
    weights = rng.integers(1, 4, equalities.size)
    constraints = [
        x >> 0,
        equalities == 0,
        weights @ equalities == float(answer == "infeasible" and seed % 2),
        traces(2) <= 1,
        cp.norm(rng.normal(size=(length, count)) @ y - rng.normal(size=length)) <= t,
        sum(y[k] * symmetric(rng, 3) for k in range(count)) << np.eye(3),
        cp.abs(y) <= 2,
        size <= (-0.1 if answer == "infeasible" and not seed % 2 else 2 * order),
    ]
    objective = traces(1)[0] + (-t if answer == "unbounded" else t) + rng.random() * cp.square(y[0])
    return cp.Problem(cp.Minimize(objective + 3), constraints), answer
