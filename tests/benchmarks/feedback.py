"""Static output feedback from x = 0, beside SciPy's SLSQP on a factored form.

    python -m tests.benchmarks.feedback [--form lyapunov|quadratic] [FIRST LAST]

There are 30 plants, with 4 to 15 states. Each is unstable, and some gain stabilises it.
"""

import argparse
import time
import warnings

import numpy as np
from scipy.linalg import solve_continuous_lyapunov
from scipy.optimize import minimize

import nagio
from sdpa import opt
from tests.sdpa.opt.solvers.pennon.cases import handle_of
from tests.sdpa.solver.lagrangian.problems import feedback, plant

COUNT, SEED = 30, 1000


def ours(A, B, C, form):
    """K, the objective, and the seconds of the solve."""
    case = feedback(A, B, C, form)
    handle, start = handle_of(case), time.process_time()
    try:
        result = opt.handle_solve_pennon(handle, np.zeros(len(case.cost)), 0)
    except (nagio.NagValueError, nagio.NagWarning) as report:
        print(f"errno {report.errno}")
        result = report.return_data
    seconds = time.process_time() - start
    K = result.x[len(A) * (len(A) + 1) // 2 :].reshape(-1, len(C))
    return K, result.rinfo[0] if result.rinfo[2] < 1e-5 else np.inf, seconds


def slsqp(A, B, C, form):
    """The same, with P = L L' (+ I) and the Lyapunov block equal to R R', and exact derivatives.

    L = R = 0 is a stationary point of that form, so they start from I, and K from 0.
    """
    n, identity, is_quadratic = len(A), np.eye(len(A)), form == "quadratic"
    rows, columns = np.tril_indices(n)
    count, gains = len(rows), B.shape[1] * len(C)
    units = np.zeros((count, n, n))
    units[np.arange(count), rows, columns] = 1
    gain_units = np.eye(gains).reshape(gains, -1, len(C)) @ C

    def parts(z):
        L, R = np.zeros((2, n, n))
        L[rows, columns], R[rows, columns] = z[:count], z[count : 2 * count]
        KC = z[2 * count :].reshape(-1, len(C)) @ C
        return L, R, KC, L @ L.T + (not is_quadratic) * identity, A + B @ KC

    def residual(z):
        _, R, KC, P, M = parts(z)
        return (M.T @ P + P @ M + identity + is_quadratic * KC.T @ KC + R @ R.T)[rows, columns]

    def jacobian(z):
        L, R, KC, P, M = parts(z)
        changes = units @ L.T + L @ units.transpose(0, 2, 1)
        by_gain = (P @ B + is_quadratic * KC.T) @ gain_units
        halves = np.concatenate([changes @ M, units @ R.T, by_gain])
        return (halves[:, rows, columns] + halves[:, columns, rows]).T

    is_factor = np.arange(2 * count + gains) < count
    bounds = None if is_quadratic else [(None, None)] * (2 * count) + [(-10, 10)] * gains
    start = time.process_time()
    z = minimize(
        lambda z: (z**2 @ is_factor, 2 * z * is_factor),
        np.concatenate([identity[rows, columns]] * 2 + [np.zeros(gains)]),
        jac=True,
        method="SLSQP",
        bounds=bounds,
        constraints={"type": "eq", "fun": residual, "jac": jacobian},
        options={"maxiter": 1000, "ftol": 1e-7},
    ).x
    seconds = time.process_time() - start
    objective = np.trace(parts(z)[3]) if abs(residual(z)).max() < 1e-5 else np.inf
    return z[2 * count :].reshape(-1, len(C)), objective, seconds


def judged(A, B, C, form, K, objective, seconds):
    """Whether the closed loop is stable, and the objective, which must bound the true cost."""
    M = A + B @ K @ C
    if not (np.isfinite(M).all() and np.linalg.eigvals(M).real.max() < 0):
        return False, np.inf, seconds
    weight = np.eye(len(A)) + (form == "quadratic") * (K @ C).T @ (K @ C)
    assert np.trace(solve_continuous_lyapunov(M.T, -weight)) <= objective * (1 + 1e-3)
    return True, objective, seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--form", choices=["lyapunov", "quadratic"], default="lyapunov")
    parser.add_argument("range", type=int, nargs="*", default=[0, COUNT])
    arguments = parser.parse_args()
    warnings.simplefilter("error", nagio.NagWarning)
    print("plant states |  ours: stable  objective  seconds | SLSQP: stable  objective  seconds")
    table = []
    for k in range(*arguments.range):
        problem = *plant(SEED + k, 4 + k * 12 // COUNT), arguments.form
        table.append([judged(*problem, *method(*problem)) for method in (ours, slsqp)])
        cells = (f"{s!s:>13} {value:10.5f} {seconds:8.2f}" for s, value, seconds in table[-1])
        print(f"{k:5} {len(problem[0]):6} |", " | ".join(cells), flush=True)
    stable, objectives, seconds = np.array(table).T
    for name, k in ("ours", 0), ("SLSQP", 1):
        better = (objectives[k] < objectives[1 - k] * (1 - 1e-4)).sum()
        print(f"{name}: {stable[k].sum():.0f} stable, {better} better, {seconds[k].sum():.1f} s")


if __name__ == "__main__":
    main()
