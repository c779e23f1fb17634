import pytest

from sdpa.solver import hardware as machine


@pytest.fixture(params=["native", "python"])
def either_path(request, monkeypatch):
    """Runs a test with the compiled kernels, and again without."""
    if request.param == "python":
        monkeypatch.setattr(machine, "kernels", None)
    elif machine.kernels is None:
        pytest.skip("the kernels are not compiled")


@pytest.fixture
def native():
    if machine.kernels is None:
        pytest.skip("the kernels are not compiled")
    return machine.kernels
