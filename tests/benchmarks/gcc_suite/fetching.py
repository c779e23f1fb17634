"""Finds GCC's tests. They are under the GPL, so they are kept in a cache outside the project."""

import os
import subprocess
import tempfile
from pathlib import Path

PACKAGE = "gcc-12-source"
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "nagio-gcc-suite"


def suite_folder():
    """The folder gfortran.dg, from Debian's package, which is downloaded unless it is installed."""
    if not (CACHE / "gfortran.dg").exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=CACHE) as scratch:
            archive = _archive_under(Path("/")) or _download(Path(scratch))
            wanted = ["--wildcards", "*/gcc/testsuite/gfortran.dg/*", "--strip-components=3"]
            subprocess.run(["tar", "-xf", archive, *wanted], cwd=scratch, check=True)
            Path(scratch, "gfortran.dg").rename(CACHE / "gfortran.dg")
    return CACHE / "gfortran.dg"


def _archive_under(root):
    return next(root.glob("usr/src/gcc-12/gcc-*.tar.xz"), None)


def _download(folder):
    subprocess.run(["apt-get", "download", PACKAGE], cwd=folder, check=True)
    subprocess.run(["dpkg-deb", "-x", next(folder.glob("*.deb")), folder], check=True)
    return _archive_under(folder)
