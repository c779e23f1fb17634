"""Decks on the disk, and the original's outputs that are recorded beside them."""

import glob
import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nagio
from nagio.errors import NagValueError
from nagio.support import suffixes
from nagio.support.imports import lasting_imports
from nagio.support.text import printable
from nagio.testing import runs
from nagio.units import files

real_disk = lasting_imports

_SUFFIX = ".expected"
_ORIGIN = "recorded-from.json"


@dataclass(frozen=True)
class DeckFile:
    """One of the decks of a test that is marked with ``nagio_decks``.

    Attributes
    ----------
    path : Path
        The deck, which is a file or a folder of them.
    """

    path: Path
    _place: int | str = 5  # where a program finds a deck that is one file
    _home: Path = Path()  # the folder of the test
    _record: str | None = None  # which recordings to write: None, "new" or "overwrite"

    def run(self, program: Any, **options: Any) -> dict[str, bytes]:
        """The program's outputs on this deck. It takes what `outputs_of` takes."""
        return runs.outputs_of(program, self._inputs(), **options)

    def expected(
        self, original: Any, *, flags: Sequence[str] = (), **options: Any
    ) -> dict[str, bytes]:
        """The original's outputs: from the recording if there is one, and otherwise from a run.

        `original` is a Fortran source or a list of them, which are named from the test's folder
        and are built with `flags` only if they must be run. Or it is what `run` takes.

        Raises
        ------
        NagValueError
            If the deck or the sources have changed since the recording was made.
        """
        recording = self.path.with_name(self.path.name + _SUFFIX)
        sources = self._sources(original)
        with real_disk():
            origin = {"deck": _digest(self._inputs())}
            if sources and all(source.is_file() for source in sources):
                origin["original"] = _digest(
                    {source.name: source.read_bytes() for source in sources}
                )
            if recording.exists() and self._record != "overwrite":
                return _read(recording, origin)
        if sources:
            original = _build(sources, flags, recording)
        outputs = self.run(original, **options)
        if self._record:
            with real_disk():
                _write(recording, {**outputs, _ORIGIN: json.dumps(origin, indent=1).encode()})
        return outputs

    def _inputs(self) -> dict[str, bytes]:
        with real_disk():
            deck = self.path if self.path.is_dir() else {self._place: self.path}
            return runs.inputs_of(deck, nagio.default_manager)

    def _sources(self, original: Any) -> list[Path]:
        words = original if isinstance(original, list | tuple) else [original]
        if words and files.is_path(words[0]) and suffixes.is_buildable(files.path_name(words[0])):
            return [self._home / files.path_name(word, "original") for word in words]
        return []


def decks_in(
    home: Path, record: str | None, pattern: Any, *, unit: int = 5, name: str | None = None
) -> list[DeckFile]:
    """The decks that a pattern from `home` matches. A plain folder stands for all that is in it."""
    pattern = files.path_name(pattern, "pattern")
    if (home / pattern).is_dir():
        pattern = f"{glob.escape(pattern)}/*"
    paths = [home / match for match in sorted(glob.glob(pattern, root_dir=home, recursive=True))]
    paths = [path for path in paths if not any(map(_is_recording, (path, *path.parents)))]
    if not paths:
        raise NagValueError(f"No deck in '{printable(str(home))}' matches '{printable(pattern)}'.")
    return [DeckFile(path, unit if name is None else name, home, record) for path in paths]


def _is_recording(path: Path) -> bool:
    return path.name.endswith(_SUFFIX) and (path / _ORIGIN).is_file()


def _digest(contents: dict[str, bytes]) -> str:
    """Line ends do not count, since version control may change them."""
    with lasting_imports():
        import hashlib  # here, as it would slow each start of pytest and of `nagio diff`

    digests = {
        name: hashlib.sha256(data.replace(b"\r\n", b"\n")).hexdigest()
        for name, data in contents.items()
    }
    return hashlib.sha256(json.dumps(digests, sort_keys=True).encode()).hexdigest()


def _build(sources: list[Path], flags: Sequence[str], recording: Path) -> Any:
    from nagio.fortran import BuildError, nag  # here, as it loads NumPy

    try:
        return nag.compile_program(sources, flags)
    except BuildError as error:
        error.add_note(f"With --nagio-record, a run that can build it makes '{recording.name}'.")
        raise


def _read(recording: Path, origin: dict[str, str]) -> dict[str, bytes]:
    _require_recording(recording)
    outputs = files.read_folder(str(recording))
    try:
        recorded = dict(json.loads(outputs.pop(_ORIGIN)))
        changed = [part for part in origin if recorded.get(part, origin[part]) != origin[part]]
        cause = f"the {changed[0]} has changed" if changed else ""
    except (ValueError, TypeError):
        cause = f"its {_ORIGIN} is damaged"
    if cause:
        raise NagValueError(
            f"The recording '{printable(str(recording))}' is out of date: {cause}. "
            "To replace it, run pytest with --nagio-overwrite."
        )
    return outputs


def _write(recording: Path, outputs: dict[str, bytes]) -> None:
    """The old recording stands until the new one is whole."""
    import tempfile

    if recording.exists():
        _require_recording(recording)
    with tempfile.TemporaryDirectory(prefix=".nagio-", dir=recording.parent) as folder:
        files.write_folder(str(draft := Path(folder, "new")), outputs)
        with suppress(FileNotFoundError):
            recording.rename(Path(folder, "old"))
        try:
            draft.rename(recording)
        except OSError:
            if not _is_recording(recording):  # or a test in another process was quicker
                raise


def _require_recording(path: Path) -> None:
    if not _is_recording(path):
        raise NagValueError(
            f"'{printable(str(path))}' is in the place of a recording, but has no {_ORIGIN}. "
            "Move it away."
        )
