"""Programs and files of each release still work."""

import copy
import json
import pickle
import pkgutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.data import REPOSITORY
from tests.releases import samples
from tests.releases.promises import broken

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.json"))
FILES = [path for release in RELEASES for path in sorted((release / "files").iterdir())]

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text())


@pytest.fixture(scope="module")
def today():
    """From a new process, since describing the drop-in installs it."""
    code = "import json, tests.releases.surface as s; print(json.dumps(s.describe()))"
    return json.loads(subprocess.check_output([sys.executable, "-c", code], cwd=REPOSITORY))


@each_release
def test_the_interface_is_kept(release, today):
    assert broken(recorded(release, "interface"), today) == []


@each_release
def test_a_pickle_finds_every_class_and_function(release):
    for name, facts in recorded(release, "interface")["names"].items():
        if "pickled_as" in facts and not name.startswith("naginterfaces"):
            reference = "c{}\n{}\n.".format(*facts["pickled_as"].split(":"))
            assert pickle.loads(reference.encode()) is pkgutil.resolve_name(name)


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parents[1].name}-{path.name}")
def test_a_file_loads_to_the_same_values(path):
    assert broken(recorded(path.parents[1], "values")[path.name], samples.load(path)) == []


@each_release
def test_pickles_load_with_nothing_imported_first(release):
    code = "import pickle, sys; [pickle.load(open(name, 'rb')) for name in sys.argv[1:]]"
    pickles = list((release / "files").glob("*.pickle"))
    assert pickles
    subprocess.run([sys.executable, "-c", code, *pickles], check=True)


@pytest.mark.parametrize(
    "damage",
    [
        lambda new: new["names"].pop("sdpa.read"),
        lambda new: new["names"]["sdpa.read"]["parameters"].pop(),
        lambda new: new["names"]["sdpa.write"]["parameters"].reverse(),
        lambda new: new["names"]["sdpa.read"]["parameters"][1].update(default="True"),
        lambda new: new["names"]["sdpa.read"]["parameters"][0].update(kind="KEYWORD_ONLY"),
        lambda new: new["names"]["sdpa.read"]["parameters"].append({"name": "n", "kind": "A"}),
        lambda new: new["names"]["nagio.UnitInfo"]["fields"].append("more"),
        lambda new: new["names"]["nagio.UnitError"]["bases"].remove("ValueError"),
        lambda new: new["names"]["nagio.FileObjManager"]["members"].pop("rewind"),
        lambda new: new["commands"]["solve"].pop("-q"),
        lambda new: new["commands"]["convert"]["--format"]["choices"].remove("dense"),
        lambda new: new["exits"].update({"solve ends stalled": 9}),
    ],
)
def test_the_lock_notices(damage):
    old = recorded(RELEASES[0], "interface")
    new = copy.deepcopy(old)
    damage(new)
    assert broken(old, new)
