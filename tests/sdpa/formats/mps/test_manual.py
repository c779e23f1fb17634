"""The tables of docs/mps.md agree with the code."""

import re

from sdpa.formats.mps.faults import E04SA_ERRNO, Fault, Oddity, Warns
from tests.data import REPOSITORY

PAGE = (REPOSITORY / "docs" / "mps.md").read_text(encoding="utf-8").replace("`", "")


def test_the_table_of_errors():
    rows = set(re.findall(r"^\| ?(\d*) \| ?(\d*) \|", PAGE, re.MULTILINE))
    assert rows == {(str(int(f)) * (f < 100), str(E04SA_ERRNO.get(f, ""))) for f in Fault}


def test_the_table_of_oddities():
    for oddity in Oddity:
        row = re.search(rf"^\| {re.escape(oddity.title)} \|.*", PAGE, re.MULTILINE)[0]
        action, strict, tolerant = (cell.strip() for cell in row.split("|")[2:5])
        assert action.lower() == oddity.action.lower()
        assert (strict != "note") == (oddity.warns is Warns.ALWAYS)
        assert (tolerant != "note") == (oddity.warns is not Warns.NEVER)
