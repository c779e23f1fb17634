"""Describes, as plain data, all that a program can use: names, parameters, fields and flags."""

import argparse
import contextlib
import dataclasses
import enum
import importlib
import inspect
import io
import tempfile

PACKAGES = (
    "nagio",
    "nagio.fortran",
    "nagio.testing",
    "sdpa",
    "sdpa.compat",
    "sdpa.fortran",
    "sdpa.opt",
    "sdpa.solver",
    "naginterfaces.base.utils",
    "naginterfaces.library.opt",
)
PROTOCOLS = ("__init__", "__new__", "__enter__", "__exit__", "__eq__", "__hash__")


def describe():
    from sdpa import compat

    compat.install(force=True)
    names = {
        f"{package}.{name}": _thing(getattr(module, name))
        for package in PACKAGES
        for module in [importlib.import_module(package)]
        for name in module.__all__
    }
    return {"names": names, "fixtures": _fixtures(), "commands": _commands(), "exits": _exits()}


def is_ours(thing):
    return str(getattr(thing, "__module__", "")).partition(".")[0] in ("nagio", "sdpa")


def _thing(thing):
    if not (callable(thing) and is_ours(thing)):
        return {}
    facts = {"pickled_as": f"{thing.__module__}:{thing.__qualname__}"}
    if not inspect.isclass(thing):
        return {**facts, "parameters": _parameters(thing)}
    own = [base for base in reversed(thing.__mro__) if is_ours(base)]
    facts["bases"] = [b.__name__ for b in thing.__mro__ if b.__module__ == "builtins" or is_ours(b)]
    facts["members"] = {
        name: _member(getattr(thing, name, None))
        for base in own
        for name in [*vars(base), *vars(base).get("__annotations__", ())]
        if not name.startswith("_") or name in PROTOCOLS
    }
    if issubclass(thing, tuple):
        facts["fields"] = list(thing._fields)
    if issubclass(thing, enum.Enum):
        facts["values"] = {member.name: member.value for member in thing}
    if dataclasses.is_dataclass(thing):
        facts["members"].update({field.name: {} for field in dataclasses.fields(thing)})
    return facts


def _member(member):
    is_described = inspect.isroutine(member) and is_ours(member)
    return {"parameters": _parameters(member)} if is_described else {}


def _parameters(function):
    return [
        {"name": p.name, "kind": p.kind.name}
        | ({} if p.default is p.empty else {"default": repr(p.default)})
        for p in inspect.signature(function).parameters.values()
    ]


def _fixtures():
    from nagio.testing import plugin

    return sorted(name for name in vars(plugin) if name.startswith("nagio_"))


def _commands():
    from sdpa.cli.usage import build_parser

    top = build_parser()
    (choice,) = (a for a in top._actions if isinstance(a, argparse._SubParsersAction))
    return {name: _flags(parser) for name, parser in {"": top, **choice.choices}.items()}


def _flags(parser):
    """Options by their spelling, and the other arguments by their place."""
    places = iter(range(1, len(parser._actions) + 1))
    return {
        spelling: {"nargs": a.nargs, "required": a.required, "choices": sorted(a.choices or ())}
        for a in parser._actions
        for spelling in a.option_strings or [f"argument {next(places)}"]
    }


def _exits():
    from sdpa.cli import console, main
    from sdpa.cli.solve import OUTCOMES

    exits = {f"solve ends {status}": code for status, (code, _) in OUTCOMES.items()}
    exits["closed pipe"] = console.CLOSED_PIPE
    texts = {"good": "1\n1\n1\n1\n1 1 1 1 1\n", "bad": "1\n1\n1\nx\n", "x": "5.0\n"}
    commands = ["info good", "info bad", "check good", "check bad", "check absent", "nonsense"]
    commands += ["convert good out", "convert bad out", "solve good", "solve bad", "run absent"]
    commands += ["check good --solution x", "solve good --max-iterations 0", "--version"]
    sink = io.StringIO()
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        contextlib.redirect_stdout(sink),
        contextlib.redirect_stderr(sink),
    ):
        for name, text in texts.items():
            with open(name, "w") as file:
                file.write(text)
        return exits | {f"nagio {command}": main(command.split()) for command in commands}
