"""The rules of docs/architecture.md, checked on the source."""

import ast
import re
import sys

import pytest

from tests.data import REPOSITORY

# From the bottom up: the modules of each layer, and the libraries that it adds to those below.
LAYERS = [
    (["nagio"], []),
    (["nagio.fortran", "nagio.testing"], ["numpy", "fortranformat", "pytest"]),
    (["sdpa.native"], []),
    (["sdpa.arrays", "sdpa.assembly", "sdpa.problem", "sdpa.solution"], []),
    (["sdpa.formats"], []),
    (["sdpa.solver"], ["scipy", "threadpoolctl"]),
    (["sdpa", "sdpa.nag_reader", "sdpa.opt", "sdpa.fortran", "sdpa.compat"], []),
    (["sdpa.cli", "sdpa.__main__"], ["tqdm", "matplotlib"]),
]
EXCEPTIONS = {"sdpa.problem": ["scipy"], "sdpa.native.build": ["setuptools", "pybind11"]}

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


def nodes_of(module):
    return ast.walk(ast.parse(SOURCES[module].read_text(encoding="utf-8")))


def imports_of(module):
    for node in nodes_of(module):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            for alias in node.names:
                child = f"{node.module}.{alias.name}"
                yield child if child in SOURCES or node.module == "sdpa.native" else node.module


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


@pytest.mark.parametrize("module", [name for name in SOURCES if name.startswith("sdpa.solver")])
def test_the_solver_neither_reads_nor_prints(module):
    assert not any(name.startswith("sdpa.formats") for name in imports_of(module))
    assert not any(getattr(node, "id", None) == "print" for node in nodes_of(module))


def test_every_byte_goes_through_a_unit():
    for module in SOURCES:
        names = {getattr(node, "id", None) for node in nodes_of(module)}
        attributes = {getattr(node, "attr", None) for node in nodes_of(module)}
        assert not (names | attributes) & {"fileno", "mmap", "fromfile", "loadtxt"}, module
        assert module.startswith("nagio") or "open" not in names, module
    for path in (REPOSITORY / "sdpa" / "native").rglob("*.[ch]pp"):
        assert not re.search(r"\b(fopen|fstream|mmap)\b", path.read_text(encoding="utf-8")), path
