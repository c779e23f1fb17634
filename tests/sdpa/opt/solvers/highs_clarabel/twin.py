"""A random model, kept both in a handle and in dense arrays that can judge a solution.

x = 0 is feasible whatever is edited or disabled, and the bounds keep the objective finite.
"""

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from sdpa import opt
from tests.sdpa.opt.support import quiet


def triplets(matrix):
    rows, columns = np.nonzero(matrix)
    return rows + 1, columns + 1, matrix[rows, columns]


class Twin:
    def __init__(self, seed, is_linear, *options):
        self.random = np.random.default_rng(seed)
        self.is_linear, self.sign = is_linear, -1 if seed % 3 == 0 else 1
        self.handle = quiet(0, f"Task = {'Max' if self.sign < 0 else 'Min'}", *options)
        self.c, self.h, self.rows = np.zeros(0), np.zeros((0, 0)), np.zeros((0, 0))
        self.limits = {"X": [], "LC": []}
        self.quadratics, self.cones = [], []
        self.off = {"X": set(), "LC": set(), "QC": set(), "CN": set()}
        for _ in range(self.random.integers(4, 9)):
            self.add_variable()
        for _ in range(3):
            self.put_row()
        for _ in range(0 if is_linear else self.random.integers(1, 4)):
            self.random.choice([self.put_cone, self.put_quadratic, self.put_objective])()

    def edit(self):
        edits = [self.add_variable, self.put_row, self.put_coefficient, self.put_bound, self.switch]
        others = [self.put_cone, self.put_quadratic, self.put_objective, self.delete_cone]
        self.random.choice([*edits, self.switch, *([] if self.is_linear else others)])()

    def sparse(self, *shape):
        return self.random.normal(size=shape) * (self.random.random(shape) < 0.7)

    def place(self, parts):
        """0 to add a part, or the number of one to replace."""
        return self.random.integers(len(parts) + 1) * (self.random.random() < 0.5)

    def add_variable(self):
        n = opt.handle_add_vars(self.handle, 1)
        self.c, self.h = np.pad(self.c, (0, 1)), np.pad(self.h, (0, 1))
        self.rows = np.pad(self.rows, [(0, 0), (0, 1)])
        self.quadratics = [(np.pad(q, (0, 1)), np.pad(r, (0, 1)), s) for q, r, s in self.quadratics]
        self.limits["X"].append(None)
        self.put_bound("X", n - 1)
        if not self.h.any():
            self.c[-1] = self.random.normal()
            opt.handle_set_linobj_coeff(self.handle, n, self.c[-1])

    def put_bound(self, comp="LC", index=None):
        index = self.random.integers(len(self.limits[comp])) if index is None else index
        lower, upper = self.random.uniform(0.5, 2, 2) * [-1, 1]
        pairs = [(lower, upper), (0, upper)] * 2
        if comp == "LC":
            pairs = [(lower, upper), (0, 0), (-np.inf, upper), (lower, np.inf), (-np.inf, np.inf)]
        self.limits[comp][index] = pair = pairs[self.random.integers(len(pairs))]
        opt.handle_set_bound(self.handle, comp, index + 1, *np.clip(pair, -1e20, 1e20))

    def put_row(self):
        row, idlc = self.sparse(1, len(self.c)), self.place(self.rows)
        number = opt.handle_set_linconstr(self.handle, -1, 1, *triplets(row), idlc)
        self.rows = np.vstack([self.rows[: number - 1], row, self.rows[number:]])
        self.limits["LC"][number - 1 : number] = [(-1, 1)]
        if self.random.random() < 0.7:
            self.put_bound("LC", number - 1)

    def put_coefficient(self):
        i, j = self.random.integers(self.rows.shape)
        self.rows[i, j] = self.sparse(1)[0]
        opt.handle_set_linconstr_coeff(self.handle, i + 1, j + 1, self.rows[i, j])

    def put_function(self, idqc, s, sign=1):
        n = len(self.c)
        f = self.random.normal(size=(self.random.integers(1, n + 2), n))
        r = self.random.normal(size=n) * (idqc < 0 or self.random.random() < 0.5)
        linear = np.arange(n, 0, -1), r[::-1]
        if sign > 0 and self.random.random() < 0.5:
            number = opt.handle_set_qconstr_fac(self.handle, s, len(f), idqc, *linear, *triplets(f))
        else:
            number = opt.handle_set_qconstr(
                self.handle, s, idqc, *linear, *triplets(np.triu(sign * f.T @ f))
            )
        return number, sign * f.T @ f, r

    def put_objective(self):
        _, self.h, self.c = self.put_function(-1, 7.0, self.sign)

    def put_quadratic(self):
        s = -self.random.uniform(0.1, 3)
        number, q, r = self.put_function(self.place(self.quadratics), s)
        self.quadratics[number - 1 : number] = [(q, r, s)]

    def put_cone(self):
        members, gtype = self.random.permutation(len(self.c))[:4], self.random.choice(["Q", "R"])
        members = members[: self.random.integers(3, 5)]
        number = opt.handle_set_group(self.handle, gtype, self.place(self.cones), members + 1)
        self.cones[number - 1 : number] = [(members, 1 + (gtype == "R"))]

    def delete_cone(self):
        if number := self.place(self.cones):
            opt.handle_set_group(self.handle, "Q", number)
            self.cones[number - 1] = np.zeros(0, int), 1
            self.off["CN"].discard(number - 1)

    def switch(self):
        parts = {"X": self.c, "LC": self.rows, "QC": self.quadratics, "CN": self.cones}
        choices = [(comp, i) for comp, some in parts.items() for i in range(len(some))]
        comp, index = choices[self.random.integers(len(choices))]
        if comp != "CN" or len(self.cones[index][0]):
            is_off = index in self.off[comp]
            (opt.handle_enable if is_off else opt.handle_disable)(self.handle, comp, index + 1)
            self.off[comp] ^= {index}

    def check(self, result, tolerance):
        """The optimality conditions, and NaN exactly where a part is disabled."""
        on = self.mask("X", len(self.c))
        assert_array_equal(~np.isnan(result.x), on)
        x = np.nan_to_num(result.x)
        limits = np.array(
            [*self.limits["X"], *self.limits["LC"], *[(-np.inf, 0)] * len(self.quadratics)]
        )
        values = np.array(
            [*x, *self.rows @ x, *(x @ q @ x / 2 + r @ x + s for q, r, s in self.quadratics)]
        )
        gradients = np.vstack(
            [np.eye(len(x)), self.rows, *(q @ x + r for q, r, _ in self.quadratics)]
        )
        kept = np.concatenate(
            [on, self.mask("LC", len(self.rows)), self.mask("QC", len(self.quadratics))]
        )
        assert_array_equal(~np.isnan(result.u), kept.repeat(2))
        pairs = result.u.reshape(-1, 2)[kept]
        slacks = ((values[:, None] - limits) * [1, -1])[kept]
        assert pairs.min(initial=0) >= 0
        assert slacks.min(initial=0) >= -1e-6
        assert_allclose(pairs * np.minimum(slacks, 1e9), 0, atol=tolerance)
        pull = gradients[kept].T @ (pairs @ [1, -1]) + self.pull_of_cones(result, on, tolerance)
        assert_allclose(self.sign * (self.c + self.h @ x)[on], pull[on], atol=tolerance)
        assert_allclose(result.rinfo[:2], self.c @ x + x @ self.h @ x / 2, atol=tolerance)

    def mask(self, comp, count):
        return ~np.isin(np.arange(count), list(self.off[comp]))

    def pull_of_cones(self, result, on, tolerance):
        pull, uc = np.zeros(len(on)), getattr(result, "uc", np.zeros(0))
        for index, (members, heads) in enumerate(self.cones):
            own, uc, left = uc[: len(members)], uc[len(members) :], on[members]
            left &= index not in self.off["CN"] and left[:heads].all() and left[heads:].any()
            assert_array_equal(~np.isnan(own), left)
            if left.any():
                for z in result.x[members[left]], own[left]:
                    assert z[:heads].min() >= -1e-6
                    assert heads * z[0] * z[heads - 1] >= z[heads:] @ z[heads:] - 1e-6 * (1 + z @ z)
                assert abs(result.x[members[left]] @ own[left]) <= tolerance
                pull[members[left]] += own[left]
        assert not len(uc)
        return pull
