"""Help, and bad usage."""

import re
from pathlib import Path

import pytest

from sdpa.cli.solve import OUTCOMES


@pytest.mark.parametrize(
    "arguments",
    [
        "",
        "frobnicate",
        "help frobnicate",
        "info",
        "info a --bogus",
        "info - -",
        "info a b --plot p.png",
        "info a --plot p.doc",
        "check --max-errors 0 a",
        "check a --tol 1e-3",
        "convert a",
        "convert a b c",
        "convert a b.MPS.gz",
        "solve a --tol nan",
        "solve a --time-limit -1",
        "solve base.dat-s -o base.dat-s",
        "solve a -o - --json",
        "diff - -",
        "diff a b --rtol -1",
        "run",
        "run --unit 10 a.py",
        "run --unit=-1=a a.py",
        "run --unit 10=a --unit 10=b a.py",
    ],
)
def test_bad_usage_shows_the_usage_of_its_command(nagio, arguments):
    result = nagio(*arguments.split())
    command = "[-h]" if not arguments or "frobnicate" in arguments else arguments.split()[0]
    assert result.status == 2 and result.err.startswith(f"usage: nagio {command} ")


@pytest.mark.parametrize("command", [(), ("solve",)])
def test_help_has_every_exit_status(nagio, command):
    result = nagio("help", *command)
    assert result == nagio(*command, "--help") and result.status == 0
    listed = {int(code) for code in re.findall(r"^  (\d+) ", result.out, re.MULTILINE)}
    assert listed == {1, 2, 141, *(code for code, _ in OUTCOMES.values())}


def test_convert_writes_under_an_mps_name_only_when_told_to(nagio):
    assert "--format sparse" in nagio("convert", "base.dat-s", "a.mps").err
    assert not Path("a.mps").exists()
    assert nagio("convert", "base.dat-s", "a.mps", "--format", "sparse").status == 0
    assert nagio("info", "a.mps").out.startswith("a.mps (sparse)")
