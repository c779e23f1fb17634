"""The examples in NAG's style, each against an answer that was found another way."""

import runpy

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests import data
from tests.sdpa.compat.support import python
from tests.sdpa.opt.support import TWO_VARIABLES_UA

pytestmark = pytest.mark.usefixtures("no_drop_in")

FAKE_FILE_TESTS = """
import numpy
import pytest

@pytest.mark.parametrize("name", ["first.dat-s", "second.dat-s"])
def test_workflow(fs, name):
    fs.create_file(name, contents={text!r})
    import nag_sdpa_file  # so the drop-in, the solver and SciPy are first imported in here
    assert nag_sdpa_file.main(name).rinfo[0] == pytest.approx(30)
"""


def example(name):
    return runpy.run_path(str(data.EXAMPLES / f"nag_{name}.py"))


def test_the_workflow_on_two_variables(capsys):
    result = example("sdpa_file")["main"]()
    assert_allclose(result.x, [1, 1], atol=1e-5)
    assert_allclose(result.ua, TWO_VARIABLES_UA, atol=1e-5)
    assert result.rinfo[0] == pytest.approx(30, rel=1e-6)
    assert "Status: converged, an optimal solution found" in capsys.readouterr().out


@pytest.mark.parametrize(
    "row",
    data.rows("sdplib", where=lambda row: row["name"] in ("arch0", "control2", "theta1", "truss5")),
)
def test_the_workflow_gives_the_published_optimum(row):
    result = example("sdpa_file")["main"](row["path"])
    assert result.rinfo[0] == pytest.approx(float(row["optimum"]), rel=2e-6)
    assert abs(result.rinfo[17:23]).max() <= 1e-7


def test_the_workflow_inside_pyfakefs_twice(tmp_path):
    text = (data.CASES / "two_variables.dat-s").read_text()
    (tmp_path / "test_fake.py").write_text(FAKE_FILE_TESTS.format(text=text))
    status, report, _ = python("-m", "pytest", "-q", cwd=tmp_path, path=data.EXAMPLES)
    assert (status, "2 passed" in report) == (0, True), report
    assert not list(tmp_path.glob("*.dat-s"))


def test_lovasz_numbers():
    names = example("lovasz_number")
    petersen = names["RIM"] + names["SPOKES"] + names["STAR"]
    assert names["lovasz_number"](10, petersen) == pytest.approx(4, abs=1e-5)
    assert names["lovasz_number"](5, names["RIM"]) == pytest.approx(5**0.5, abs=1e-5)


def alternating_projections(g):
    """The nearest correlation matrix by Dykstra's method."""
    unit_diagonal, correction = g, 0
    for _ in range(500):
        shifted = unit_diagonal - correction
        values, vectors = np.linalg.eigh(shifted)
        semidefinite = vectors * np.maximum(values, 0) @ vectors.T
        correction, unit_diagonal = semidefinite - shifted, semidefinite.copy()
        np.fill_diagonal(unit_diagonal, 1)
    return unit_diagonal


def test_nearest_correlation():
    names = example("nearest_correlation")
    noise = np.triu(np.random.default_rng(1).uniform(-1, 1, (12, 12)), 1)
    for g in (names["ESTIMATE"], np.eye(12) + noise + noise.T):
        assert np.linalg.eigvalsh(g)[0] < -0.1
        assert_allclose(names["nearest_correlation"](g), alternating_projections(g), atol=2e-4)


def thresholding(y):
    """The completion of least nuclear norm by Douglas-Rachford splitting."""
    z = np.nan_to_num(y)
    for _ in range(2000):
        completed = np.where(np.isnan(y), z, y)
        left, values, right = np.linalg.svd(2 * completed - z, full_matrices=False)
        z += left * np.maximum(values - 1, 0) @ right - completed
    return completed


def test_matrix_completion():
    names, random = example("matrix_completion"), np.random.default_rng(2)
    noise = np.where(random.random((6, 7)) < 0.3, np.nan, random.normal(size=(6, 7)))
    for y in (names["RATINGS"], noise):
        (completed, norm), expected = names["complete"](y), thresholding(y)
        assert norm == pytest.approx(np.linalg.norm(expected, "nuc"), rel=1e-6)
        assert_allclose(completed, expected, atol=2e-3)
