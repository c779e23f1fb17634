"""The specifiers of an OPEN, checked one by one and against each other."""

import codecs
from contextlib import suppress
from typing import Any

from nagio.errors import NagValueError
from nagio.fortran.statements.control import positive, word
from nagio.support import arguments
from nagio.units.adapters import probing
from nagio.units.connections.specifiers import CONVERSIONS, MODE_WORDS, Modes, Specifiers

ANY_MARKER = 0
"""The ``record_marker`` of an OPEN that leaves it to ``convert="auto"``."""

_WORDS = {
    "status": ("unknown", "old", "new", "replace", "scratch"),
    "action": ("read", "write", "readwrite"),
    "position": ("asis", "rewind", "append"),
    "form": ("formatted", "unformatted", "binary"),
    "recordtype": ("fixed", "variable", "segmented", "stream", "stream_lf"),
    "carriagecontrol": ("list", "fortran", "none"),
    "access": ("sequential", "direct", "stream", "append"),
    "convert": CONVERSIONS,
    "asynchronous": ("yes", "no"),
    **MODE_WORDS,
}


def checked(given: dict[str, Any]) -> dict[str, Any]:
    asked: dict[str, Any] = {
        name: word(given[name], name, _WORDS[name]) for name in _WORDS if name in given
    }
    asked = {"status": "unknown", "position": "asis"} | asked
    if asked.get("access") == "append":
        asked.update(access="sequential", position="append")
    if "recl" in given:
        asked["recl"] = positive(given["recl"], "recl")
    if "record_marker" in given:
        asked["record_marker"] = arguments.integer(given["record_marker"], "record_marker")
        if asked["record_marker"] not in (4, 8):
            raise NagValueError(f"record_marker is {asked['record_marker']}; use 4 or 8.")
    if "encoding" in given:
        asked["encoding"] = _encoding(given["encoding"])
    return without_intels_synonyms(asked)


def without_intels_synonyms(asked: dict[str, Any]) -> dict[str, Any]:
    """Intel has two older ways to ask for unformatted data with no markers."""
    is_stream = (asked.get("form"), asked.get("recordtype")) == ("unformatted", "stream")
    if asked.get("form") != "binary" and not is_stream:
        return asked
    if asked.get("access") == "direct":
        return asked | {"form": "unformatted"}
    kept = {name: value for name, value in asked.items() if name != "recl"}
    return kept | {"form": "unformatted", "access": "stream"}


def _encoding(name: object) -> str | None:
    if not isinstance(name, str):
        raise arguments.wrong_type("encoding", "a string", name)
    if name.strip().lower() == "default":
        return None
    with suppress(LookupError, ValueError):
        if probing.extends_ascii(name := codecs.lookup(name.strip()).name):
            return name.removesuffix("-sig")
    raise NagValueError(
        f"encoding is {name!r}; use 'default', 'utf-8' or a code page such as 'cp1252'."
    )


def modes_in(asked: dict[str, Any]) -> Modes:
    return Modes(*map(asked.get, MODE_WORDS))


def specifiers_of(asked: dict[str, Any]) -> Specifiers:
    access = asked.get("access", "sequential")
    others: dict[str, Any] = {"form": "formatted" if access == "sequential" else "unformatted"}
    others |= {name: value for name, value in asked.items() if name not in MODE_WORDS}
    if asked.get("convert") == "auto":
        others.setdefault("record_marker", ANY_MARKER)
    specifiers = Specifiers(modes=modes_in(asked))._replace(**others)
    if access == "direct" and (not specifiers.recl or specifiers.position != "asis"):
        raise NagValueError('access="direct" needs recl, and takes no position.')
    if access == "stream" and specifiers.recl:
        raise NagValueError('access="stream" takes no recl.')
    if specifiers.convert == "auto" and specifiers.form == "unformatted" and access != "sequential":
        raise NagValueError(f'convert="auto" goes by the markers, and access="{access}" has none.')
    if specifiers.form == "unformatted" and (
        wrong := [n for n in (*MODE_WORDS, "encoding") if n in asked]
    ):
        raise NagValueError(f'{wrong[0]} needs form="formatted".')
    _check_extensions(specifiers)
    return specifiers


def _check_extensions(specifiers: Specifiers) -> None:
    kind, is_text = specifiers.recordtype, specifiers.form == "formatted"
    if not is_text and specifiers.carriagecontrol in ("list", "fortran"):
        raise NagValueError(
            f'carriagecontrol="{specifiers.carriagecontrol}" needs form="formatted".'
        )
    allowed = {"direct": ("fixed",), "stream": ("stream", "stream_lf")[: 1 + is_text]}
    if kind and kind not in allowed.get(specifiers.access, [kind]):
        raise NagValueError(f'recordtype="{kind}" cannot go with access="{specifiers.access}".')
    if kind == "segmented" and is_text:
        raise NagValueError('recordtype="segmented" needs form="unformatted".')
    if kind == "fixed" and not specifiers.recl:
        raise NagValueError('recordtype="fixed" needs recl.')
    if specifiers.convert == "auto" and specifiers.frames_records and not is_text:
        raise NagValueError(
            f'convert="auto" goes by the markers, and recordtype="{kind}" has none.'
        )
