"""Matches what users type against option names, option values and print keywords."""

import difflib
from collections.abc import Collection, Mapping
from typing import TypeVar

from nagio.errors import NagValueError
from nagio.support.arguments import wrong_type
from nagio.support.text import printable
from sdpa.opt.support.array_checks import violation

LONGEST_TEXT = 4000
"""Characters in an option string or a list of keywords, and bytes in an option file's line."""

_LONGEST_QUOTE = 60

_Meaning = TypeVar("_Meaning")


def checked_text(text: object, name: str, errno: int) -> str:
    """The string argument `name`, without the blanks that Fortran pads it with."""
    if not isinstance(text, str):
        raise wrong_type(name, "a string", text)
    text = text.strip()
    if len(text) > LONGEST_TEXT:
        raise NagValueError(
            f"{name} is too long: it has {len(text)} characters, and the limit is {LONGEST_TEXT}.",
            errno=errno,
        )
    return text


def lookup(text: str, names: Collection[str], kind: str, errno: int) -> str:
    """The one of `names` that `text` spells or shortens, whatever its case and spacing."""
    found = matches(text, names)
    if len(found) == 1:
        return found[0]
    if found:
        complaint = f"is ambiguous: it could be {_either(found)}."
    else:
        complaint = f"is not recognized. {_advice(text, names)}"
    raise NagValueError(f"The {kind} {quoted(text)} {complaint}", errno=errno)


def matches(text: str, names: Collection[str]) -> list[str]:
    """All of the `names` that `text` could mean."""
    words, letters = text.lower().split(), squeezed(text)
    if not words:
        return []
    if exact := [name for name in names if squeezed(name) == letters]:
        return exact
    shortened = [
        name for name in names if squeezed(name).startswith(letters) or _starts_each(words, name)
    ]
    # "Init Val P" also shortens Init Value Pmat, but there is no other way to ask for P.
    complete = [name for name in shortened if name.lower().split()[len(words) - 1 :] == words[-1:]]
    return complete or shortened


def meaning(text: object, name: str, meanings: Mapping[str, _Meaning], errno: int) -> _Meaning:
    """What the argument `name` stands for. It must spell one of the keys, in any case."""
    word = " ".join(checked_text(text, name, errno).upper().split())
    if word not in meanings:
        found = f"{name} = {quoted(str(text))}"
        raise violation(errno, found, f"{name} is {_either(list(meanings))}")
    return meanings[word]


def squeezed(text: str) -> str:
    """`text` in lower case and without blanks."""
    return "".join(text.lower().split())


def quoted(text: str) -> str:
    """A user's text as a message shows it."""
    text = text.strip()
    shown = text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 3] + "..."
    return f"'{printable(shown)}'"


def _starts_each(words: list[str], name: str) -> bool:
    """Whether the words are the beginnings of the name's first words."""
    parts = name.lower().split()
    return len(words) <= len(parts) and all(map(str.startswith, parts, words))


def _advice(text: str, names: Collection[str]) -> str:
    if len(names) <= 10:
        return f"Use {_either(list(names))}."
    spellings = {squeezed(name): name for name in names}
    close = difflib.get_close_matches(squeezed(text), spellings, n=1, cutoff=0.7)
    if close:
        return f"Did you mean {spellings[close[0]]}?"
    return "handle_print with 'Options' lists all that there are."


def _either(names: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
