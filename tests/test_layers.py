"""The rules of docs/architecture.md, checked on the source."""

import ast
import collections
import functools
import graphlib
import itertools
import re
import sys

import pytest

from tests.data import REPOSITORY

# From the bottom up: the modules of each layer, and the libraries that it adds to those below.
LAYERS = [
    (["nagio"], []),
    (["nagio.fortran", "nagio.testing"], ["numpy", "pytest"]),
    (["sdpa.native"], []),
    (["sdpa.arrays", "sdpa.assembly", "sdpa.problem", "sdpa.complex_problem", "sdpa.solution"], []),
    (["sdpa.formats"], []),
    (["sdpa.solver"], ["scipy", "threadpoolctl"]),
    (
        ["sdpa", "sdpa.nag_reader", "sdpa.nag_library", "sdpa.opt", "sdpa.fortran", "sdpa.compat"],
        ["highspy", "clarabel"],
    ),
    (["sdpa.cvxpy"], ["cvxpy"]),
    (["sdpa.cli", "sdpa.__main__"], ["tqdm", "matplotlib"]),
]
EXCEPTIONS = {"sdpa.problem": ["scipy"], "nagio.native.build": ["setuptools", "pybind11"]}

# Within a package, from the bottom up. Deeper folders need only be free of cycles.
ROOMS = {
    "nagio.fortran.nag": ["catalogue", "building", "serving"],
    "nagio.units": ["connections", "table", "access", "messages"],
    "nagio.fortran": [
        "items",
        "records",
        "editing",
        "namelists",
        "statements",
        "x04",
        "libraries",
        "programs",
    ],
    "sdpa.formats": ["text", "grammar", "problems", "solutions", "mps"],
    "sdpa.solver": ["verdicts", "presolve", "interior", "search", "lagrangian"],
    "sdpa.opt": ["support", "options", "model", "reports", "solvers", "calls"],
}
# The manager is the face of `units`, and its `access` and `messages` find the default manager.
ALLOWED_BACK = {("nagio.units", "nagio.manager")}

SOURCES = {
    ".".join(path.relative_to(REPOSITORY).with_suffix("").parts).removesuffix(".__init__"): path
    for package in ("nagio", "sdpa")
    for path in sorted((REPOSITORY / package).rglob("*.py"))
}


def layer_of(module):
    """By the longest name that is the module or one of its packages."""
    return max(
        (len(name), level)
        for level, (names, _) in enumerate(LAYERS)
        for name in names
        if f"{module}.".startswith(f"{name}.")
    )[1]


@functools.cache
def nodes_of(module):
    return list(ast.walk(ast.parse(SOURCES[module].read_text(encoding="utf-8"))))


def imports_of(module):
    for node in nodes_of(module):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            for alias in node.names:
                child = f"{node.module}.{alias.name}"
                yield child if child in SOURCES else node.module


@pytest.mark.parametrize("module", SOURCES)
def test_imports_go_down_the_layers(module):
    level = layer_of(module)
    libraries = [name for _, names in LAYERS[: level + 1] for name in names]
    allowed = {*sys.stdlib_module_names, *libraries, *EXCEPTIONS.get(module, [])}
    for imported in imports_of(module):
        package = imported.partition(".")[0]
        if package in ("nagio", "sdpa"):
            assert layer_of(imported) <= level, imported
        else:
            assert package in allowed, imported


def imports_among(package):
    """For each file or folder in the package, the others there that it imports."""
    depth = package.count(".") + 2
    graph = {}
    for module in SOURCES:
        if module.startswith(f"{package}."):
            room = ".".join(module.split(".")[:depth])
            inside = (name for name in imports_of(module) if name.startswith(f"{package}."))
            others = {".".join(name.split(".")[:depth]) for name in inside} - {room}
            graph.setdefault(room, set()).update(o for o in others if (room, o) not in ALLOWED_BACK)
    return graph


@pytest.mark.parametrize("package", [n for n, path in SOURCES.items() if path.stem == "__init__"])
def test_the_parts_of_a_package_import_in_one_order(package):
    graph = imports_among(package)
    rooms = [f"{package}.{room}" for room in ROOMS.get(package, [])]
    for lower, upper in itertools.pairwise(rooms):
        graph[upper].add(lower)
    assert set(graphlib.TopologicalSorter(graph).static_order()) >= set(rooms)


@pytest.mark.parametrize("module", [name for name in SOURCES if name.startswith("sdpa.solver")])
def test_the_solver_neither_reads_nor_prints(module):
    assert not any(name.startswith("sdpa.formats") for name in imports_of(module))
    assert not any(getattr(node, "id", None) == "print" for node in nodes_of(module))


def test_every_byte_goes_through_a_unit():
    for module in SOURCES:
        names = {getattr(node, "id", None) for node in nodes_of(module)}
        attributes = {getattr(node, "attr", None) for node in nodes_of(module)}
        assert not (names | attributes) & {"mmap", "fromfile", "loadtxt"}, module
        assert module.startswith("nagio.units") or "fileno" not in attributes, module
        assert module.startswith("nagio") or "open" not in names, module
    for path in REPOSITORY.glob("*/native/**/*.[ch]pp"):
        assert not re.search(r"\b(fopen|fstream|mmap)\b", path.read_text(encoding="utf-8")), path


def test_no_two_classes_share_a_name():
    names = [
        node.name
        for module in SOURCES
        for node in nodes_of(module)
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_")
    ]
    assert [name for name, count in collections.Counter(names).items() if count > 1] == []


# The connection and its parts, each of which is changed only by the module that defines it.
PARTS_OF_A_CONNECTION = ("connection", "bookmark", "read_buffer", "write_journal")


def assigned_attributes(tree):
    """Each attribute that is set, or whose content is, with the source of what it belongs to."""
    for node in ast.walk(tree):
        if isinstance(getattr(node, "ctx", None), ast.Store | ast.Del):
            node = node.value if isinstance(node, ast.Subscript) else node
            if isinstance(node, ast.Attribute):
                yield ast.unparse(node.value), node.attr


def trespasses(source):
    fields = {
        name
        for part in PARTS_OF_A_CONNECTION
        for owner, name in assigned_attributes(nodes_of(f"nagio.units.connections.{part}")[0])
        if owner == "self"
    }
    assert {"specifiers", "left_at", "passed", "index"} <= fields
    # Other classes have fields of these names too, so there the owner's name must tell.
    usual = {"adapter", "data", "end", "file", "index", "lock", "path", "process", "stream", "unit"}
    return [
        f"{owner}.{name}"
        for owner, name in assigned_attributes(ast.parse(source))
        if owner != "self" and name in fields
        if name not in usual or re.search("connection|buffer|journal|bookmark", owner)
    ]


def test_only_the_connection_changes_the_connection():
    found = {name: trespasses(path.read_text("utf-8")) for name, path in SOURCES.items()}
    assert {name: places for name, places in found.items() if places} == {}


@pytest.mark.parametrize(
    "line", ["unit.left_at = 0", "a.bookmark.passed += 1", "x, self._buffer.data[:] = 1, b''"]
)
def test_a_change_from_outside_would_be_noticed(line):
    assert trespasses(line)
