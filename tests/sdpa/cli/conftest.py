import io
import shutil
import sys
from typing import NamedTuple

import pytest

from sdpa.cli import main
from tests import data


class Result(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def nagio(tmp_path, monkeypatch, capsys):
    """Runs the command in this process, in a folder that holds the small cases."""
    shutil.copytree(data.CASES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def run(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        return Result(main(list(map(str, arguments))), *capsys.readouterr())

    return run
