"""Bilinear terms, cones, quadratic constraints and edits: what is stored, and what is refused."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import nagio
from sdpa import opt
from sdpa.opt.model.active import ActivePart
from sdpa.opt.model.handle import state_of
from sdpa.opt.model.parts import block_orders
from tests.sdpa.opt.support import printed, refused, two_variables

BILINEAR = {
    "qi": [1, 2],
    "qj": [2, 2],
    "dimq": 2,
    "nnzq": [2, 1],
    "idblk": 3,
    "irowq": [1, 1, 1],
    "icolq": [1, 2, 1],
    "q": [1, 2, 3],
}
LINEAR = {"s": -1, "idqc": 0, "idxr": [2, 1], "r": [1, 1]}
GOOD = {
    "set_quadmatineq": BILINEAR,
    "set_group": {"gtype": "quad", "idgroup": 0, "group": [3, 1, 2]},
    "set_qconstr": LINEAR | {"irowq": [1, 1], "icolq": [1, 2], "q": [1, 1]},
    "set_qconstr_fac": LINEAR | {"mf": 2, "irowf": [2, 1], "icolf": [1, 3], "f": [1, 1]},
    "add_vars": {"nadd": 1},
    "set_bound": {"comp": "Linear  constraint", "idx": 1, "bli": 0, "bui": np.array([1])},
    "set_linobj_coeff": {"idxci": 3, "ci": 1},
    "set_linconstr_coeff": {"idlc": 1, "icolbj": 3, "bij": 1},
    "disable": {"comp": "cn", "idx": [1, 1]},
    "set_property": {"ptype": "INT", "idx": [1]},
}
FAULTS = {
    "set_quadmatineq": {
        3: [{"idblk": 1, "dimq": 1}],
        4: [{"idblk": 4}],
        5: [{"dimq": 3}, {"idblk": 2}],
        6: [
            {"idblk": -1},
            {"dimq": 0},
            {"nnzq": [3, 0]},
            {"nnzq": [2, 2]},
            {"qi": 1},
            {"qi": [], "qj": [], "nnzq": []},
        ],
        8: [{"irowq": [0, 1, 1]}, {"icolq": [1, 3, 1]}, {"irowq": [1, 1, 2]}, {"icolq": [2, 2, 1]}],
        9: [{"qi": [0, 1]}, {"qj": [2, 4]}, {"qi": [1, 1]}],
        None: [{"q": [1, np.nan, 1]}, {"qj": [2, 1], "q": [1e308, 1, 1e308]}],
    },
    "set_group": {
        4: [{"idgroup": 3}],
        5: [{"group": None}, {"group": 1}, {"gtype": "R", "group": [1, 2]}],
        6: [{"gtype": "X"}],
        7: [{"idgroup": -1}],
        8: [{"group": [0, 1]}, {"group": [1, 4]}],
        9: [{"group": [1, 2, 1]}],
    },
    "set_qconstr": {
        4: [{"idqc": 1}],
        5: [{"idqc": -2}],
        6: [{"r": 1}, {"q": 1}, dict.fromkeys(["idxr", "r", "irowq", "icolq", "q"])],
        7: [{"idxr": [1, 1]}, {"idxr": [1, 4]}],
        8: [{"irowq": [2, 1]}, {"icolq": [1, 1]}, {"icolq": [1, 4]}],
        None: [{"s": np.inf}, {"r": [1, np.nan]}, {"q": [1, np.inf]}],
    },
    "set_qconstr_fac": {
        6: [{"mf": 0}],
        8: [{"mf": 1}, {"icolf": [1, 4]}, {"irowf": [1, 1], "icolf": [1, 1]}],
        None: [{"f": [1, np.nan]}],
    },
    "add_vars": {6: [{"nadd": 0}, {"nadd": 2**63 - 1}]},
    "set_bound": {
        6: [{"comp": "CN"}, {"comp": ""}],
        8: [{"idx": 0}, {"idx": 2}, {"comp": "X", "idx": 4}, {"comp": "NLC"}],
        10: [
            {"bli": 2},
            {"bli": np.nan},
            {"bli": 1e20, "bui": 1e20},
            {"bli": -np.inf, "bui": -1e20},
        ],
    },
    "set_linobj_coeff": {8: [{"idxci": 4}], None: [{"ci": np.nan}]},
    "set_linconstr_coeff": {8: [{"idlc": 2}, {"icolbj": 0}], None: [{"bij": np.inf}]},
    "disable": {
        5: [{"idx": []}],
        6: [{"comp": "rows"}],
        8: [{"idx": [1, 3]}, {"comp": "MI", "idx": 4}, {"comp": "QC"}, {"comp": "NLS"}],
        9: [{"idx": [1, 2]}],
    },
    "set_property": {5: [{"idx": []}], 6: [{"ptype": "odd"}], 8: [{"ptype": "BIN", "idx": [1, 4]}]},
}


@pytest.fixture
def handle():
    """Three variables and blocks, a row, bilinear terms in block 1, and cone 2 deleted."""
    handle = two_variables()
    opt.handle_add_vars(handle, 1)
    opt.handle_set_linconstr(handle, 0, 9, 1, 1, 1)
    opt.handle_set_quadmatineq(handle, 1, 1, 1, 1, 1, 1, 1, 1)
    assert [opt.handle_set_group(handle, "Q", 0, [1, 2]) for _ in range(2)] == [1, 2]
    assert opt.handle_set_group(handle, "", 2) == 2
    return handle


@pytest.mark.parametrize(
    ("name", "errno", "change"),
    [
        (name, errno, c)
        for name, faults in FAULTS.items()
        for errno, some in faults.items()
        for c in some
    ],
)
def test_a_fault_gets_its_errno_and_changes_nothing(handle, name, errno, change):
    function, before = getattr(opt, f"handle_{name}"), printed(handle)
    with refused(errno, unchanged=handle):
        function(handle, **GOOD[name] | change)
    function(handle, **GOOD[name])
    assert printed(handle) != before


def test_coefficients_need_something_to_belong_to():
    handle = opt.handle_init(1)
    opt.handle_set_quadobj(handle, None, None, 1, 1, 1)
    with refused(3, "not linear"):
        opt.handle_set_linobj_coeff(handle, 1, 1)
    with refused(3, "no linear constraint"):
        opt.handle_set_linconstr_coeff(handle, 1, 1, 1)


@pytest.mark.parametrize("ci", ["1", None, [1, 2]])
def test_a_scalar_must_be_one_number(handle, ci):
    with pytest.raises((nagio.NagTypeError, nagio.NagShapeError), match="argument ci"):
        opt.handle_set_linobj_coeff(handle, 1, ci)


def test_a_whole_part_replaces_the_edits_before_it(handle):
    def set_all():
        opt.handle_set_linobj(handle, [1, 2, 3])
        opt.handle_set_simplebounds(handle, [0, 0, 0], [1, 1, 1])
        opt.handle_set_linconstr(handle, 0, 9, 1, 1, 1, idlc=1)

    set_all()
    expected = printed(handle)
    opt.handle_set_linobj_coeff(handle, 1, 7)
    opt.handle_set_bound(handle, "X", 1, 7, 7)
    opt.handle_set_bound(handle, "LC", 1, 7, 7)
    opt.handle_set_linconstr_coeff(handle, 1, 2, 7)
    set_all()
    assert printed(handle) == expected


def test_pinfo_follows_the_edits(handle):
    def sizes():
        length, pinfo = opt.handle_set_get_integer(handle, "pinfo")
        assert length == len(pinfo) == 100
        return pinfo[[0, 10, 11, 12]].tolist()

    assert sizes() == [3, 2, 2, 5]
    opt.handle_set_bound(handle, "var", 2, 0, 1)
    opt.handle_add_vars(handle, 2)
    opt.handle_set_qconstr(handle, **LINEAR)
    opt.handle_disable(handle, "X", [1, 2])
    assert opt.handle_set_quadmatineq(handle, **BILINEAR | {"idblk": 0}) == 4
    assert sizes() == [5, 14, 2, 8]
    with refused(3, "PINFO"):
        opt.handle_set_get_integer(handle, "X")
    with refused(5):
        opt.handle_set_get_integer(handle, "PINFO", [1])


def test_bounds_for_more_variables_than_memory_holds():
    with pytest.raises(nagio.NagMemoryError):
        opt.handle_set_bound(opt.handle_init(10**18), "X", 1, 0, 1)


def blocks_at(problem, x):
    """The upper triangle of each block's value."""
    blocks = []
    for sizes, matrix, (row, column, value) in problem.inequalities:
        ends = block_orders(sizes).cumsum()
        whole = np.zeros((ends[-1], ends[-1]))
        np.add.at(whole, (row, column), value * np.r_[-1, x][matrix])
        blocks += [whole[a:b, a:b] for a, b in zip([0, *ends], ends, strict=False)]
    for block, (first, second, (row, column, value)) in problem.bilinear.items():
        np.add.at(blocks[block], (row, column), value * x[first] * x[second])
    return blocks


@pytest.mark.parametrize("seed", range(20))
def test_the_active_blocks_are_the_whole_ones_with_disabled_variables_at_zero(seed):
    random = np.random.default_rng(seed)
    handle, x, expected = opt.handle_init(4), random.normal(size=4), []
    is_on = random.random(4) < 0.7
    for _ in range(3):
        orders = random.choice([1, 1, 2, 3], random.integers(1, 5))
        owner = np.repeat(np.arange(len(orders)), orders)
        a = np.triu(random.normal(size=(5, len(owner), len(owner))) * (owner == owner[:, None]))
        matrix, row, column = np.nonzero(a)
        opt.handle_set_linmatineq(
            handle, len(owner), np.bincount(matrix), row + 1, column + 1, a[a != 0], orders
        )
        whole = np.tensordot(np.r_[-1, x * is_on], a, 1)
        expected += [whole[owner == block][:, owner == block] for block in range(len(orders))]
    for block in np.flatnonzero(random.random(len(expected)) < 0.5):
        i, j = np.divmod(random.permutation(16)[:6], 4)
        q = np.triu(random.normal(size=(6, *expected[block].shape)))
        matrix, row, column = np.nonzero(q)
        entries = np.bincount(matrix), row + 1, column + 1, q[q != 0]
        opt.handle_set_quadmatineq(handle, i + 1, j + 1, q.shape[1], *entries, block + 1)
        expected[block] += np.tensordot((x * is_on)[i] * (x * is_on)[j], q, 1)
    is_kept = random.random(len(expected)) < 0.7
    for comp, mask in {"X": is_on, "MI": is_kept}.items():
        for index in np.flatnonzero(~mask):
            opt.handle_disable(handle, comp, index + 1)

    active = ActivePart(state_of(handle).definition)
    found = blocks_at(active.problem, active.x.take(x))
    for block, index in zip(found, np.flatnonzero(is_kept), strict=True):
        assert_allclose(block, expected[index], atol=1e-12)
    ua = active.ua.spread(np.ones(active.problem.ua_length))
    assert_array_equal(ua == 1, is_kept.repeat([len(b) * (len(b) + 1) // 2 for b in expected]))


def test_binary_keeps_the_bounds_that_are_tighter():
    def boxed(lower, upper):
        handle = opt.handle_init(4)
        opt.handle_set_simplebounds(handle, lower, upper)
        return handle

    handle = boxed([-5, 0.25, 1, 0], [5, 7, 1, 3])
    opt.handle_set_bound(handle, "X", 4, -2, 0)
    opt.handle_set_property(handle, "BIN", [1, 2, 3, 4])
    expected = boxed([0, 0.25, 1, 0], [1, 1, 1, 0])
    assert printed(handle, "Simple bounds") == printed(expected, "Simple bounds")

    handle = boxed([-5, 2, 0, 0], [5, 3, 1, 1])
    with refused(8, "variable 2 has the bounds 2.0 and 3.0", unchanged=handle):
        opt.handle_set_property(handle, "BIN", [1, 2])
