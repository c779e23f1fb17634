"""Seeded problems with a planted answer, in disguise: any units, idle bounds, no interior."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy import sparse
from scipy.linalg import block_diag
from scipy.sparse import csr_array

from sdpa.solver.model import Model, Settings
from sdpa.solver.run import Run
from tests.sdpa.solver.generated import complementary_pair, symmetric

ANSWERS = ("optimal", "optimal", "optimal", "infeasible", "unbounded")
FACES = ("none", "pairs", "splits", "zero rows", "turned slack", "zero dual rows", "turned dual")


@dataclass
class Case:
    """Dense data. `blocks` has a stack of A_0, A_1, ... for each block, and `x` is feasible."""

    answer: str
    blocks: list
    cost: np.ndarray
    x: np.ndarray
    ray: np.ndarray
    equalities: np.ndarray  # f, then E, as columns.
    hessian: np.ndarray
    optimum: float = 0.0
    unit: float = 1.0  # Of the objective.
    notes: list = field(default_factory=list)

    def add_row(self, coefficients, bound):
        self.blocks.append(np.append(bound, coefficients)[:, None, None])

    def add_variable(self, blocks, cost, equalities=0.0):
        self.blocks = [
            np.concatenate([a, b[None]]) for a, b in zip(self.blocks, blocks, strict=True)
        ]
        self.cost, self.x, self.ray = (
            np.append(self.cost, cost),
            *np.pad([self.x, self.ray], [(0, 0), (0, 1)]),
        )
        column = np.broadcast_to(equalities, len(self.equalities))
        self.equalities = np.column_stack([self.equalities, column])
        self.hessian = np.pad(self.hessian, (0, 1))

    def model(self):
        whole = np.array([np.triu(block_diag(*parts)) for parts in zip(*self.blocks, strict=True)])
        places = np.nonzero(whole)
        model = Model(self.cost, np.array([len(b[0]) for b in self.blocks]), *places, whole[places])
        if len(self.equalities):
            rows = csr_array(self.equalities[:, 1:])
            model = replace(model, equalities=rows, targets=self.equalities[:, 0])
        return replace(model, hessian=csr_array(self.hessian)) if self.hessian.any() else model


def square(block):
    return np.diag(block) if block.ndim == 1 else block


def semidefinite(rng, order, is_full):
    parts = complementary_pair(rng, order)
    return sum(parts) if is_full else parts[1]


def base(rng, answer, is_handle):
    """Random matrices, bent to fit a solution or a certificate."""
    orders = [*rng.integers(2, 8, rng.integers(0, 3)).tolist()]
    orders += [1] * int(rng.integers(0 if orders else 4, 9))
    room = sum(n * (n + 1) // 2 for n in orders)
    count, density = int(rng.integers(2, max(min(room, 16), 3))), rng.choice([0.4, 1.0])
    blocks = [np.array([symmetric(rng, n, density) for _ in range(count + 1)]) for n in orders]
    x, ray, cost = rng.normal(size=count), np.zeros(count), rng.normal(size=count)
    rows = rng.normal(size=(rng.integers(0, count // 2 + 1) * is_handle, count))
    factor = rng.normal(size=(rng.integers(0, count + 1) * rng.integers(2) * is_handle, count))
    w, is_full = rng.normal(size=len(rows)), rng.random() < 0.5
    is_on = rng.random(len(orders)) < 0.6
    is_on[0] = True
    if answer == "optimal":
        pairs = [
            complementary_pair(rng, n, unused=int(n > 2 and rng.random() < 0.2)) for n in orders
        ]
        pairs = [p if on or len(p[0]) > 1 else p[::-1] for p, on in zip(pairs, is_on, strict=True)]
        slacks, duals = zip(*pairs, strict=True)
    else:
        slacks, duals = ([semidefinite(rng, n, True) for n in orders] for _ in range(2))
        parts = [
            semidefinite(rng, n, is_full) * (on or is_full)
            for n, on in zip(orders, is_on, strict=True)
        ]
    if answer == "unbounded":
        ray = rng.uniform(0.5, 2, count) * np.append(1, rng.random(count - 1) < 0.8)
        for block, part in zip(blocks, parts, strict=True):
            block[1] = (part - np.tensordot(ray[1:], block[2:], 1)) / ray[0]
        for matrix in (rows, factor):
            matrix[:, 0] = -matrix[:, 1:] @ ray[1:] / ray[0]
        cost -= ray * (cost @ ray + 1) / (ray @ ray)
    for block, slack in zip(blocks, slacks, strict=True):
        block[0] = np.tensordot(x, block[1:], 1) - slack
    equalities, hessian = np.column_stack([rows @ x, rows]), factor.T @ factor
    if answer == "infeasible":
        excess = sum(map(np.tensordot, blocks, parts)) + w @ equalities - np.eye(count + 1)[0]
        shift = parts[0] / np.vdot(parts[0], parts[0])
        bent = blocks[0] - excess[:, None, None] * shift
        blocks[0] = np.where(abs(bent) > 1e-13, bent, 0)
    if answer == "optimal" or (answer == "infeasible" and rng.random() < 0.7):
        cost = sum(map(np.tensordot, blocks, duals))[1:] + w @ rows - hessian @ x
    case = Case(answer, blocks, cost, x, ray, equalities, hessian)
    case.optimum = cost @ x + x @ hessian @ x / 2
    return case


def level_row(rng, case):
    """Coefficients that the ray does not change."""
    row = rng.normal(size=len(case.x))
    if case.ray.any():
        row[0] = -row[1:] @ case.ray[1:] / case.ray[0]
    return row


def pull(rng, case, row):
    """Give an equality row'x = constant a multiplier."""
    force = rng.normal()
    case.cost = case.cost + force * row
    case.optimum += force * row @ case.x


def turn(rng, case, number):
    order = len(case.blocks[number][0])
    basis = np.linalg.qr(rng.normal(size=(order, order)))[0]
    half = basis @ case.blocks[number] @ basis.T / 2
    case.blocks[number] = half + half.swapaxes(1, 2)


def hide_face(rng, case, face):
    """Take away the interior of one side, and keep the answer."""
    if face == "pairs":
        for _ in range(rng.integers(1, 4)):
            row = level_row(rng, case)
            case.add_row(row, row @ case.x)
            case.add_row(-row, -row @ case.x)
            pull(rng, case, row)
    elif face == "splits":
        for i in np.flatnonzero(~case.hessian.any(axis=0))[:3]:
            case.add_variable(
                [-b[i + 1] for b in case.blocks], -case.cost[i], -case.equalities[:, i + 1]
            )
            case.x[[i, -1]] = max(case.x[i], 0), max(-case.x[i], 0)
            for half in (i, -1):
                case.add_row(np.eye(len(case.x))[half], 0)
    elif face in ("zero rows", "turned slack"):
        block = np.pad(case.blocks[0], [(0, 0), (0, 1), (0, 1)])
        for k in range(min(len(block[0]) - 1, 2)):
            row = level_row(rng, case)
            block[:, k, -1] = block[:, -1, k] = np.append(row @ case.x, row)
        case.blocks[0] = block
    elif face in ("zero dual rows", "turned dual"):
        block = np.pad(case.blocks[0], [(0, 0), (0, 1), (0, 1)])
        # The border is zero at x, so that the optimum is attained.
        border = np.array([level_row(rng, case) for _ in block[0]]).T
        block[:, -1] = block[:, :, -1] = np.vstack([case.x @ border, border])
        case.blocks[0] = block
        new = [0 * b[0] for b in case.blocks]
        new[0][-1, -1] = 1
        case.add_variable(new, 0.0)
    if face.startswith("turned"):
        turn(rng, case, 0)


def add_idle_bounds(rng, case):
    """None of them stops the ray."""
    exponents = rng.uniform(3, 30, 2 * len(case.x)) if rng.random() < 0.5 else rng.uniform(3, 30)
    limits = np.broadcast_to(10.0**exponents, 2 * len(case.x))
    rows, share = np.vstack([np.eye(len(case.x)), -np.eye(len(case.x))]), rng.choice([0.3, 1])
    for row, limit in zip(rows, limits, strict=True):
        if row @ case.ray >= 0 and rng.random() < share:
            case.add_row(row, -limit)


def in_other_units(model, seed, decades=20):
    """A model with no equalities and no H in random units, and the unit of its objective."""
    rng, count = np.random.default_rng(seed), len(model.cost)
    factors = 10 ** rng.uniform(-decades / 2, decades / 2, count + 2 + abs(model.block_sizes).sum())
    weight, scales, roots = factors[0], factors[1 : count + 2], np.sqrt(factors[count + 2 :])
    value = model.value * scales[model.matrix] * roots[model.row] * roots[model.column]
    return replace(model, cost=model.cost * scales[1:] * weight, value=value), weight * scales[0]


def rescale(rng, case, decades):
    """Each of c, A_0, the variables, the rows and the equalities gets a unit of its own."""

    def factors(count):
        return 10 ** rng.uniform(-decades / 2, decades / 2, count)

    scales, weight = factors(len(case.x) + 1), factors(1)[0]
    for number, block in enumerate(case.blocks):
        roots = np.sqrt(factors(len(block[0])))
        case.blocks[number] = block * np.outer(roots, roots) * scales[:, None, None]
    case.equalities = case.equalities * scales * factors(len(case.equalities))[:, None]
    case.cost = case.cost * scales[1:] * weight
    case.hessian = case.hessian * np.outer(scales[1:], scales[1:]) * weight / scales[0]
    case.unit = weight * scales[0]
    case.optimum *= case.unit


def disguised(seed, decades=20):
    """The same seed gives the same problem for any `decades`, but for its units."""
    rng = np.random.default_rng(seed)
    answer, face = ANSWERS[seed % len(ANSWERS)], FACES[seed % len(FACES)]
    is_handle, has_bounds = rng.random(2) < (0.3, 0.5)
    case = base(rng, answer, is_handle)
    hide_face(rng, case, face)
    if has_bounds:
        add_idle_bounds(rng, case)
    rescale(rng, case, decades)
    case.notes = [answer, face, *["handle"] * is_handle.item(), *["bounds"] * has_bounds.item()]
    return case


def by_entry(model):
    """The rows and columns of the blocks' upper triangles, and A_0, A_1, ... at each of them."""
    sizes, order = model.block_sizes, abs(model.block_sizes).sum()
    ends = [np.triu_indices(n) if n > 0 else np.diag_indices(-n) for n in sizes]
    rows, columns = np.hstack(list(map(np.add, ends, np.cumsum(abs(sizes)) - abs(sizes))))
    cells = np.searchsorted(rows * order + columns, model.row * order + model.column)
    shape = len(rows), len(model.cost) + 1
    return rows, columns, csr_array((model.value, (cells, model.matrix)), shape)


def as_its_dual(model):
    """The dual of a model with no equalities, with a variable for each entry of Y."""
    rows, columns, data = by_entry(model)
    traces = csr_array(data.T.multiply(1 + (rows != columns)))
    entries = 1 + np.arange(len(rows)), rows, columns, np.ones(len(rows))
    return Model(-traces[:1].toarray().ravel(), model.block_sizes, *entries, traces[1:], model.cost)


def with_matrix_variables(model):
    """The same problem as a modelling tool may state it: each entry of S is a variable too."""
    rows, columns, ties = by_entry(model)
    count, (equalities, targets) = len(rows), model.equality_parts
    padding = csr_array((count, count))
    return Model(
        np.pad(model.cost, (0, count)),
        model.block_sizes,
        *(len(model.cost) + 1 + np.arange(count), rows, columns, np.ones(count)),
        csr_array(sparse.bmat([[ties[:, 1:], -sparse.eye(count)], [equalities, None]])),
        np.append(ties[:, :1].toarray(), targets),
        model.hessian
        if model.hessian is None
        else csr_array(sparse.block_diag([model.hessian, padding])),
    )


def finish(model, start=None, **settings):
    run = Run(model, Settings(**settings), start)
    while run.status is None:
        run.step()
    return run.result()


def grade(case, solution):
    """Either "solved", "wrong", or "open" if the solver gave no verdict or only a near one."""
    if solution.status in ("optimal", "near_optimal"):
        tolerance = 2e-6 if solution.status == "optimal" else 1e-4
        allowed = tolerance * (abs(case.optimum) + 0.1 * case.unit)
        if case.answer != "optimal" or not abs(solution.objective - case.optimum) <= allowed:
            return "wrong"
        return "solved" if solution.status == "optimal" else "open"
    if solution.status in ("infeasible", "unbounded"):
        return "solved" if solution.status == case.answer else "wrong"
    return "open"
