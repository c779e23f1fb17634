"""Matches the files of two folders, and chooses how each pair of outputs is compared."""

import codecs
import importlib
import re
from collections.abc import Generator, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import PurePath
from typing import Any

from nagio.errors import NagValueError
from nagio.manager import FileObjManager
from nagio.support.text import printable
from nagio.testing.comparison.difference import Difference, rows_of
from nagio.testing.comparison.rules import Rules, matches
from nagio.testing.comparison.sources import STEP, OutputSource
from nagio.testing.comparison.text import lines, walk
from nagio.units import files

NOTHING_COMPARED = "Both outputs are empty, so nothing was compared."

_HEAD = 1 << 16
_NOT_TEXT = re.compile(rb"[\0-\6\x0e-\x19\x1c-\x1f]")


class Comparison:
    """Compares two outputs, or two folders of them.

    Attributes
    ----------
    was_empty : bool
        Whether nothing but blank text has been met so far.
    """

    def __init__(self, rules: Rules, manager: FileObjManager) -> None:
        self._rules, self._manager = rules, manager
        self.was_empty = True

    def differences(
        self, actual: Any, expected: Any, most: int | None = None
    ) -> Generator[Difference, None, None]:
        """In order, and at `most` that many for each file."""
        ours, theirs = self._listing(actual, "actual"), self._listing(expected, "expected")
        if ours is None and theirs is None:
            yield from self._in_one_pair(actual, expected, None, most)
            return
        if ours is None or theirs is None:
            folder, other = self._rules.names[:: -1 if ours is None else 1]
            raise NagValueError(f"Cannot compare {folder}, which is a folder, with {other}.")
        if not (names := sorted({*ours, *theirs})):
            raise NagValueError("Neither folder has a file to compare.")
        for name in names:
            if name in ours and name in theirs:
                found = self._in_one_pair(ours[name], theirs[name], name, most)
                yield from map(partial(_in_file, name), found)
            else:
                yield self._on_one_side(name, name in ours)

    def _listing(self, output: Any, argument: str) -> dict[str, Any] | None:
        """The files of a folder or of a dict, by their names. None for anything else."""

        def is_wanted(name: str) -> bool:
            return not any(matches(name, pattern) for pattern in self._rules.exclude)

        if isinstance(output, Mapping):
            names = (PurePath(files.path_name(key, argument)).as_posix() for key in output)
            pairs = zip(names, output.values(), strict=True)
            return {name: content for name, content in pairs if is_wanted(name)}
        if isinstance(output, str | bytes) or not files.is_path(output):
            return None
        if not files.is_folder(folder := files.path_name(output)):
            return None
        return {name: PurePath(folder, name) for name in files.files_in(folder, is_wanted)}

    def _on_one_side(self, name: str, is_ours: bool) -> Difference:
        self.was_empty = False
        holder, other = self._rules.names[:: 1 if is_ours else -1]
        heading = f"{printable(name)}: {holder} has this file, and {other} does not."
        actual, expected = (name, None) if is_ours else (None, name)
        return Difference(actual, expected, file=name, _rows=(("heading", heading),))

    def _in_one_pair(
        self, actual: Any, expected: Any, name: str | None, most: int | None
    ) -> Iterator[Difference]:
        with ExitStack() as cleanup:
            ours = OutputSource(actual, "actual", self._manager, cleanup)
            theirs = OutputSource(expected, "expected", self._manager, cleanup)
            types = self._rules.types_for(name or "")
            are_equal, is_binary = _survey(ours, theirs, has_types=types is not None)
            if is_binary and types is not str:
                self.was_empty = False
                if are_equal:
                    return
                binary = importlib.import_module("nagio.testing.comparison.binary.walk")
                found = binary.differences(ours, theirs, types, self._rules)
            else:
                found = self._in_texts(ours, theirs, are_equal, name)
            cleanup.callback(found.close)
            yield from islice(found, most)

    def _in_texts(
        self, ours: OutputSource, theirs: OutputSource, are_equal: bool, name: str | None
    ) -> Generator[Difference, None, None]:
        with ours.opened() as one, theirs.opened() as other:
            texts = lines.PlainText(one, self._rules), lines.PlainText(other, self._rules)
            if are_equal:
                any(chunk.strip() for chunk in texts[0].chunks())
            else:
                for difference in walk.differences(
                    texts[0].chunks(), texts[1].chunks(), self._rules
                ):
                    self.was_empty = False
                    yield difference
        if any(text.has_content for text in texts):
            self.was_empty = False
        elif pattern := texts[0].ignored_by or texts[1].ignored_by:
            where = f" of '{printable(name)}'" if name else ""
            remedy = ", or exclude the file" if name else ""
            raise NagValueError(
                f"Every line{where} is ignored, so nothing would be compared. "
                f"Narrow the pattern '{printable(pattern)}'{remedy}."
            )


def _in_file(name: str, difference: Difference) -> Difference:
    (role, heading), *rest = rows_of(difference)
    heading = f"{printable(name)}, {heading[0].lower()}{heading[1:]}"
    return replace(difference, file=name, _rows=((role, heading), *rest))


def _survey(ours: OutputSource, theirs: OutputSource, has_types: bool) -> tuple[bool, bool]:
    """Whether the two are equal byte for byte, and whether either holds binary data."""
    with ours.opened() as one, theirs.opened() as other:
        heads = one.read(_HEAD), other.read(_HEAD)
        is_unformatted = ours.is_unformatted or theirs.is_unformatted
        is_binary = any(_is_binary(head, is_unformatted, has_types) for head in heads)
        is_narrow = [not lines.wide_encoding(head) for head in heads]
        are_equal = heads[0] == heads[1]
        blocks = bytearray(STEP), bytearray(STEP)
        while are_equal or not is_binary:
            for stream, block in zip((one, other), blocks, strict=True):
                del block[stream.readinto(block) :]
            if not any(blocks):
                break
            are_equal = are_equal and blocks[0] == blocks[1]
            sides = range(1 if are_equal else 2)
            is_binary = is_binary or any(is_narrow[k] and b"\0" in blocks[k] for k in sides)
    return are_equal, is_binary


def _is_binary(head: bytes, is_unformatted: bool, has_types: bool) -> bool:
    """A few numbers may all be printable bytes, so with types a short text needs a line end."""
    if is_unformatted or (has_types and b"\n" not in head):
        return bool(head)
    if encoding := lines.wide_encoding(head):
        try:
            head = codecs.getincrementaldecoder(encoding)().decode(head).encode()
        except UnicodeError:
            return True
    return bool(_NOT_TEXT.search(head))
