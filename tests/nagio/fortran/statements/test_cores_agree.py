"""Random statements of every kind, on every kind of stream: the compiled core does as its twin."""

import random
import re
import warnings

import numpy as np
import pytest

from nagio import NagException, NagWarning, default_manager, fortran
from nagio.fortran import Character, Namelist
from nagio.fortran.editing import compiled
from nagio.units import access
from tests.nagio.fortran.conftest import needs_editor
from tests.nagio.units import model

pytestmark = [needs_editor, pytest.mark.filterwarnings("ignore:codecs.open:DeprecationWarning")]

KINDS = {**model.ON_ANY_DISK, **model.OTHERS}
OPENINGS = {
    "lines": {},
    "short lines": {"recl": 20, "pad": "no"},
    "formatted stream": {"access": "stream", "form": "formatted"},
    "formatted direct": {"access": "direct", "form": "formatted", "recl": 12},
    "records": {"form": "unformatted"},
    "swapped records": {"form": "unformatted", "convert": "swap", "record_marker": 8},
    "direct": {"access": "direct", "recl": 12},
    "stream": {"access": "stream"},
}
BINARY = ["path", "gzip path", "binary file", "raw file", "BytesIO", "binary proxy"]
FORMATS = ["*", "(A)", "(2A3)", "(A2,T1,A1)", "(A/A)", "(2X,A2,1X)", "(A,$)", "(G5.1,G4.1)"]
WORDS = ["", "7", "12 34", "é€ 5", "a\rb", "'q' T", "x" * 30, "1 " * 3000]
ITEMS = [
    [],
    [str],
    [Character(2)],
    [Character(3), Character(2)],
    [int],
    [int, int],
    [bool],
    [float],
]


def some_step(source, opening):
    """A statement's name, its arguments and its keywords. Most come in runs, as in programs."""
    verb = source.choice(["read"] * 5 + ["write"] * 4 + ["backspace", "rewind"] * 2 + ["inquire"])
    verb = source.choice([verb] * 12 + ["endfile", "owner", "namelist"])
    if verb not in ("read", "write"):
        return verb, (), {}
    way = opening.get("access", "sequential")
    is_text = opening.get("form", "formatted" if way == "sequential" else "") == "formatted"
    fmt, keywords = source.choice(FORMATS[way == "direct" :]) if is_text else None, {}
    if way == "direct":
        keywords["rec"] = source.randint(1, 8)
    elif way == "stream" and source.random() < 0.3:
        keywords["pos"] = source.randint(1, 30)
    if is_text and fmt != "*" and way != "direct" and source.random() < 0.4:
        keywords["advance"] = False
    if verb == "read":
        return verb, (fmt, *source.choice(ITEMS)), keywords
    values = WORDS if is_text else [*WORDS[:4], 0, 7, 2.5, True, np.arange(3, dtype="i2")]
    return verb, (fmt, *source.choices(values, k=source.randint(0, 2))), keywords


def perform(verb, arguments, keywords, target):
    if verb == "owner":
        return None if isinstance(target, str) else target.seek(0) and None
    if verb == "namelist":
        return fortran.write(10, Namelist("g", s="é", x=[1, 1]))
    if verb == "inquire":
        return vars(fortran.inquire(10))
    return getattr(fortran, verb)(10, *arguments, **keywords)


def outcomes(kind, opening, steps):
    target, results = KINDS[kind](b""), []
    fortran.open_unit(10, target, **opening)
    for step in steps:
        try:
            with warnings.catch_warnings(action="error"):
                results.append(repr(perform(*step, target)))
        except (NagException, NagWarning) as error:
            # On Windows, each temporary file has a name of its own.
            results.append(re.sub(r"\\tmp\w+'", "", f"{error} {error.return_data}"))
    results.append(b"".join(access.contents(access.table_of(default_manager).get(10))))
    fortran.close_unit(10)
    getattr(target, "close", str)()
    return results


def check(kind, opening, seed, monkeypatch):
    source, steps = random.Random(seed), []
    for _ in range(25):
        first = some_step(source, opening)
        others = (some_step(source, opening) for _ in range(source.choice([0, 0, 8])))
        steps += [first, *(step for step in others if step[0] == first[0])]
    ours = outcomes(kind, opening, steps)
    with monkeypatch.context() as patch:
        patch.setattr(compiled, "editor", None)
        twins = outcomes(kind, opening, steps)
    for number, (one, other) in enumerate(zip(ours, twins, strict=True)):
        assert one == other, (seed, [str(step)[:60] for step in steps[: number + 1][-6:]])


@pytest.mark.parametrize(
    ("kind", "opening"),
    [(kind, name) for name in OPENINGS for kind in (KINDS if name == "lines" else BINARY)]
    + [("StringIO", "formatted direct")]
    + [(kind, "formatted stream") for kind in ("StringIO", "text file", "code page")],
)
def test_any_sequence(in_scratch_folder, monkeypatch, kind, opening):
    for seed in range(3):
        check(kind, OPENINGS[opening], f"{kind}{opening}{seed}", monkeypatch)
