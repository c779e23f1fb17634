import pytest

from nagio.fortran.editing import compiled

needs_editor = pytest.mark.skipif(not compiled.editor, reason="the editor is not compiled")


@pytest.fixture(params=[pytest.param("compiled", marks=needs_editor), "python"])
def either_editor(request, monkeypatch):
    if request.param == "python":
        monkeypatch.setattr(compiled, "editor", None)
