import pytest

from tests.sdpa.formats.support import needs_compiled, pure_python, tuned


@pytest.fixture(params=[pytest.param("compiled", marks=needs_compiled), "python"])
def each_scanner(request):
    with pure_python() if request.param == "python" else tuned():
        yield
