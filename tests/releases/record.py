"""Adds a release to the lock: ``python -m tests.releases.record COMMIT``.

The commit's own code describes its interface, writes its sample files and loads them. Files that
``$NAGIO_TEST_DATA/released/COMMIT`` holds are taken over too.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent


def record(commit):
    git = ["git", "-C", HERE.parent.parent]
    name = subprocess.check_output([*git, "rev-parse", "--short=7", commit], text=True).strip()
    files = HERE / name / "files"
    files.mkdir(parents=True)
    given = Path(os.environ.get("NAGIO_TEST_DATA", HERE), "released", name)
    if given.is_dir():
        shutil.copytree(given, files, copy_function=shutil.copyfile, dirs_exist_ok=True)
    with tempfile.TemporaryDirectory() as checkout:
        archive = subprocess.check_output([*git, "archive", name, "nagio", "sdpa"])
        subprocess.run(["tar", "-xC", checkout], input=archive, check=True)
        environment = {**os.environ, "PYTHONPATH": checkout, "NAGIO_PURE_PYTHON": "1"}
        subprocess.run([sys.executable, __file__, "--inside", files], env=environment, check=True)


def record_inside(files):
    """Runs as a script, with the release first on the path."""
    import samples
    import surface

    assert samples.sdpa.__file__.startswith(os.environ["PYTHONPATH"])
    samples.write(files)
    values = {path.name: samples.load(path) for path in sorted(files.iterdir())}
    for name, data in (("interface", surface.describe()), ("values", values)):
        (files.parent / f"{name}.json").write_text(_a_line_for_each_item(data))


def _a_line_for_each_item(data):
    def lines(part):
        if not isinstance(part, dict):
            return json.dumps(part)
        return "{\n" + ",\n".join(f"  {json.dumps({k: v})[1:-1]}" for k, v in part.items()) + "}"

    return "{\n" + ",\n".join(f'"{key}": {lines(part)}' for key, part in data.items()) + "\n}\n"


if __name__ == "__main__":
    if sys.argv[1] == "--inside":
        record_inside(Path(sys.argv[2]))
    else:
        record(sys.argv[1])
