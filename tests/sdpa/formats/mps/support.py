"""Shared by the tests of the MPS reader: a small file, ways to read, and HiGHS's reading."""

import gzip

import highspy
import numpy as np
import pytest
import scipy.sparse

import sdpa
from nagio.units.messages.reporter import Reporter
from sdpa.formats.mps.reader import MpsOptions, read_mps
from tests.sdpa.formats.support import stream

BASE = """\
NAME          SMALL
ROWS
 N  COST
 L  LIM
 G  NEED
 E  MIX
COLUMNS
    X         COST               1.5   LIM                 1.
    X         NEED                2.
    MARK0     'MARKER'                 'INTORG'
    Y         COST               -2.   MIX                -1.
    MARK1     'MARKER'                 'INTEND'
    Z         LIM                 3.   MIX                 4.
RHS
    RHS       LIM                10.   NEED                1.
    RHS       MIX                 7.
RANGES
    RNG       LIM                2.5
BOUNDS
 UP BND       X                   4.
 LO BND       Y                  -1.
 UP BND       Y                   6.
 FR BND       Z
QUADOBJ
    Y         Y                   2.   Z                   .5
    Z         Z                   1.
ENDATA
"""
BASE_DATA = {
    "columns": ["X", "Y", "Z"],
    "rows": ["COST", "LIM", "NEED", "MIX"],
    "matrix": [[1.5, -2, 0], [1, 0, 3], [2, 0, 0], [0, -1, 4]],
    "lower": [0, -1, -np.inf],
    "upper": [4, 6, np.inf],
    "row_lower": [-np.inf, 7.5, 1, 7],
    "row_upper": [np.inf, 10, np.inf, 7],
    "hessian": [(1, 1, 2), (2, 1, 0.5), (2, 2, 1)],
    "integers": [1],
    "cones": [],
    "objective": 0,
    "constant": 0,
    "maximize": False,
}
LINEAR = BASE[: BASE.index("QUADOBJ")] + "ENDATA\n"


def edited(old, new, text=BASE):
    assert text.count(old) == 1, old
    return text.replace(old, new)


def with_line(number, line, text=BASE):
    """`text` with one line, counted from 1, replaced."""
    lines = text.splitlines()
    lines[number - 1] = line
    return "\n".join(lines) + "\n"


def with_end(text):
    return edited("ENDATA", text + "\nENDATA", LINEAR)


def read(text, **options):
    return read_mps(stream(text), Reporter("test"), MpsOptions(**options))


def refusal(text, **options):
    with pytest.raises(sdpa.FormatError) as caught:
        read(text, **options)
    return caught.value


def sparse(matrix, row_count):
    shape = row_count, len(matrix.starts) - 1
    return scipy.sparse.csc_array((matrix.values, matrix.rows, matrix.starts), shape)


def data_of(model):
    return {
        "columns": list(model.column_names),
        "rows": list(model.row_names),
        "matrix": sparse(model.matrix, len(model.row_names)).toarray().tolist(),
        **{name: getattr(model, name).tolist() for name in ("lower", "upper", "integers")},
        **{name: getattr(model, name).tolist() for name in ("row_lower", "row_upper")},
        "hessian": list(zip(*(part.tolist() for part in model.hessian), strict=True)),
        "cones": [(cone.name, cone.rotated, cone.members.tolist()) for cone in model.cones],
        "objective": model.objective_row,
        "constant": model.constant,
        "maximize": model.maximize,
    }


def outcome(text, **options):
    """Everything that a user can see of one reading."""
    try:
        model, warnings, notes = read(text, **options)
    except sdpa.FormatError as error:
        return str(error)
    said = [str(remark) for remark in (*warnings.values(), *notes.values())]
    return repr(data_of(model)), model.matrix.rows.tolist(), model.name, model.chosen, said


def text_of(path):
    return gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()


def quiet_highs():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("small_matrix_value", 1e-12)
    return highs


def assert_equals_highs(model, path):
    """HiGHS drops the free rows, and bounds an integer by 1 if the file does not bound it."""
    highs = quiet_highs()
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    lp, hessian = highs.getLp(), highs.getModel().hessian_
    matrix, lower, upper, file_rows = model.constraints()
    names = [model.row_names[row] for row in file_rows]
    kept = np.isin(names, lp.row_names_)
    assert np.isinf(lower[~kept]).all() and np.isinf(upper[~kept]).all()
    assert list(model.column_names) == lp.col_names_
    assert [name for name, keep in zip(names, kept, strict=True) if keep] == lp.row_names_
    theirs = lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_
    theirs = scipy.sparse.csc_array(theirs, (lp.num_row_, lp.num_col_))
    ours = sparse(matrix, len(names))[np.flatnonzero(kept)]
    assert ours.nnz == theirs.nnz and (ours != theirs).nnz == 0
    for found, expected in [
        (model.cost(), lp.col_cost_),
        (model.lower, lp.col_lower_),
        (model.upper, lp.col_upper_),
        (lower[kept], lp.row_lower_),
        (upper[kept], lp.row_upper_),
        (model.integers, np.flatnonzero([int(kind) for kind in lp.integrality_])),
    ]:
        np.testing.assert_array_equal(found, expected)
    assert model.constant == lp.offset_
    assert model.maximize == (lp.sense_ == highspy.ObjSense.kMaximize)
    columns = np.repeat(np.arange(hessian.dim_), np.diff(hessian.start_))
    terms = zip(columns, hessian.index_, hessian.value_, strict=True)
    rows, columns, values = model.hessian
    assert list(zip(columns, rows, values, strict=True)) == sorted(t for t in terms if t[2])
