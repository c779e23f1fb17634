"""Finds the shared test data, and reads its tables of expected results."""

import csv
import os
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parent.parent
EXAMPLES = REPOSITORY / "docs" / "examples"
CASES = REPOSITORY / "tests" / "cases"
SAMPLES = REPOSITORY / "tests" / "nagio" / "fortran" / "samples"
_OWN = {"cases": CASES, "verdicts": REPOSITORY / "tests" / "verdicts"}

_ROOT = os.environ.get("NAGIO_TEST_DATA")
_MISSING = "NAGIO_TEST_DATA does not name the folder of other people's test files"


def folder(name):
    """A folder of our own, or one such as "sdplib". Skips the test if it is not to be had."""
    if name in _OWN:
        return _OWN[name]
    if not _ROOT:
        pytest.skip(_MISSING)
    return Path(_ROOT).resolve() / name


def expected(name):
    """The rows of a folder's expected.tsv, each with its file's "path". Empty if it is absent."""
    if name not in _OWN and not _ROOT:
        return []
    with open(folder(name) / "expected.tsv", encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))
    for row in rows:
        row["path"] = folder(name) / (row.get("file") or row["name"] + ".dat-s")
    return rows


def rows(*names, where=lambda row: True):
    """The rows of these folders as pytest parameters, with one skip for each absent folder."""
    parameters = []
    for name in names:
        table = expected(name)
        parameters += [pytest.param(row, id=row["path"].name) for row in table if where(row)]
        if not table:
            parameters.append(pytest.param(None, id=name, marks=pytest.mark.skip(reason=_MISSING)))
    return parameters
