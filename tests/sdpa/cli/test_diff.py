"""diff. Its rules are those of assert_same_output, and are tested there."""

import gzip
from pathlib import Path


def test_diff(nagio):
    Path("old.gz").write_bytes(gzip.compress(b" Total\r\n  0.1250D+02\r\n"))
    Path("new").write_text("Total\n12.53\n")
    assert nagio("diff", "-", "old.gz", stdin=b"Total\n12.5") == (0, "", "")
    result = nagio("diff", "new", "old.gz")
    assert result.status == 1
    assert result.out.startswith("Line 2, column 1: new has 12.53 where old.gz has 0.1250D+02.")
    assert nagio("diff", "new", "old.gz", "--rtol", 0.01).status == 0
    assert nagio("diff", "new", "old.gz", "--atol", 0.03).status == 0


def test_a_file_that_cannot_be_read_is_not_a_difference(nagio):
    Path("cut.gz").write_bytes(gzip.compress(b"1\n" * 1000)[:-6])
    for name in ("missing", "cut.gz"):
        result = nagio("diff", name, name)
        assert result.status == 2 and name in result.err
