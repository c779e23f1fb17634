import pytest

from tests.nagio.fortran.libraries.conftest import require_runtime


def _mark():
    try:
        require_runtime()
    except pytest.skip.Exception as skip:
        return pytest.mark.skip(reason=skip.msg)
    return pytest.mark.skipif(False, reason="compiled Fortran can run here")


needs_runtime = _mark()
