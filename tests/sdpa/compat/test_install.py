"""The stand-in for naginterfaces."""

import ctypes
import importlib
import sys
from unittest import mock

import numpy as np
import pytest

import nagio
import sdpa.opt
from sdpa.compat import install
from tests.sdpa.compat.support import python

pytestmark = pytest.mark.usefixtures("no_drop_in")


def executed(code):
    exec(code, names := {})
    return names


@pytest.fixture
def real_package(tmp_path, monkeypatch):
    (tmp_path / "naginterfaces").mkdir()
    (tmp_path / "naginterfaces" / "__init__.py").write_text("REAL = True")
    monkeypatch.syspath_prepend(tmp_path)


def test_there_is_no_package_of_that_name():
    with pytest.raises(ModuleNotFoundError):
        executed("import naginterfaces")


@pytest.mark.parametrize(
    "code",
    [
        "from naginterfaces.library import opt; found = opt.handle_init",
        "from naginterfaces.library import *; found = opt.handle_init",
        "from naginterfaces.library.opt import handle_init as found",
        "from naginterfaces.library.opt import *; found = handle_init",
        "import naginterfaces.library.opt as opt; found = opt.handle_init",
        "import naginterfaces.library.opt; found = naginterfaces.library.opt.handle_init",
        "import naginterfaces; found = naginterfaces.library.opt.handle_init",
        "from naginterfaces import library; found = library.opt.handle_init",
    ],
)
def test_each_spelling_of_the_import(code):
    assert install() is True
    assert executed(code)["found"] is sdpa.opt.handle_init


def test_what_the_modules_offer():
    install()
    from naginterfaces.base import utils
    from naginterfaces.library import opt

    assert opt.__all__ == sdpa.opt.__all__
    for name in nagio.__all__:
        if name.startswith(("Nag", "FileObjManager")):
            assert getattr(utils, name) is getattr(nagio, name)
    assert isinstance(opt.handle_init(1), utils.Handle)
    assert utils.EngineIntNumPyType is np.int64
    assert ctypes.sizeof(utils.EngineIntCType) == 8


@pytest.mark.parametrize(
    ("code", "kind", "name"),
    [
        (
            "from naginterfaces.library.lapackeig import dgeev",
            ImportError,
            "library.lapackeig.dgeev",
        ),
        ("import naginterfaces.library.nonsense", ImportError, "library.nonsense"),
        ("from naginterfaces.library.mip import ilp_dense", ImportError, "library.mip.ilp_dense"),
        ("from naginterfaces import kusari", ImportError, "kusari"),
        ("from naginterfaces.base import opt", ImportError, "base.opt"),
        ("from naginterfaces.library.opt import lp_solve", ImportError, "library.opt.lp_solve"),
        ("from naginterfaces.base.utils import np", ImportError, "base.utils.np"),
        (
            "from naginterfaces.library import opt; opt.lp_solve",
            AttributeError,
            "library.opt.lp_solve",
        ),
        ("import naginterfaces.library as it; it.mip.sqp", AttributeError, "library.mip.sqp"),
    ],
)
def test_what_we_lack_is_named(code, kind, name):
    install()
    with pytest.raises(kind, match=f"naginterfaces.{name} is not provided.*compatibility.md"):
        executed(code)


def test_another_chapter_imports_and_fails_only_in_use():
    install()
    correg = executed("from naginterfaces.library import correg, opt")["correg"]
    with pytest.raises(AttributeError, match=r"library.correg.corrmat_nearest is not provided"):
        correg.corrmat_nearest(np.eye(2))
    assert "sum" not in executed("from naginterfaces.library import *")


def test_installing_twice_adds_one_hook():
    count = len(sys.meta_path)
    assert install()
    module = importlib.import_module("naginterfaces.library.opt")
    assert install() and install(force=True)
    assert len(sys.meta_path) == count + 1
    assert importlib.import_module("naginterfaces.library.opt") is module


@pytest.mark.usefixtures("real_package")
def test_a_real_package_is_shadowed_only_by_force():
    assert install() is False
    assert importlib.import_module("naginterfaces").REAL
    assert install() is False
    assert install(force=True) is True
    assert not hasattr(importlib.import_module("naginterfaces"), "REAL")


def test_a_mock_counts_as_real():
    sys.modules["naginterfaces"] = mock.Mock()
    assert install() is False


def test_a_bare_folder_does_not(tmp_path, monkeypatch):
    (tmp_path / "naginterfaces").mkdir()
    monkeypatch.syspath_prepend(tmp_path)
    assert install() is True


def test_installing_loads_no_solver(tmp_path):
    code = "import sys, sdpa.compat; sdpa.compat.install(); print('scipy' in sys.modules)"
    assert python("-c", code, cwd=tmp_path) == (0, "False\n", "")
