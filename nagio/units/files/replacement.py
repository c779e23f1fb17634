"""Writes a file so that its old content stands until the new is whole."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from nagio.errors import UnitError
from nagio.support import system
from nagio.support.text import printable
from nagio.units import compression, sharing
from nagio.units.adapters.probing import Stream
from nagio.units.files import names, spooling
from nagio.units.files.opening import open_file
from nagio.units.files.pipes import Outflow


def require_writable(name: str) -> None:
    """Raise now the UnitError that `replacing` is sure to raise."""
    if names.descriptor_named(name) is not None:
        return
    name = names.for_system(name)
    try:
        with suppress(FileNotFoundError):
            os.stat(name)
    except (OSError, ValueError) as error:
        raise names.failure("open", name, error, " for writing") from error
    folder = os.path.dirname(os.path.realpath(name))
    if os.path.isdir(name) or not os.path.basename(name):
        cause = "it is a folder" if name else "the name is empty"
    elif os.path.exists(name):
        cause = "" if os.access(name, os.W_OK) else "the file is read-only"
    elif system.refuses_name(os.path.basename(name)):
        cause = "the system does not allow such a name"
    elif not os.path.isdir(folder):
        cause = "there is no such folder"
    else:
        cause = "" if os.access(folder, os.W_OK) else "permission is denied"
    if cause:
        raise UnitError(f"Cannot open '{printable(name)}' for writing: {cause}.")


@contextmanager
def replacing(name: str) -> Iterator[Stream]:
    """A stream whose data takes the place of `name` only once the block has written all of it.

    A draft beside the file is renamed over it. Where that cannot be done, or would lose a hard
    link, the owner or an attribute, the finished draft is copied into the file instead.
    """
    if names.is_special(name):
        file = open_file(name, "w")
        try:
            yield file.stream
        except BaseException:
            with suppress(UnitError):
                file.close()
            raise
        file.close()
        return
    target = os.path.realpath(names.for_system(name))  # a symbolic link stays a link
    if old := names.status_of(target):
        require_writable(name)
    draft_name = os.path.join(os.path.dirname(target), f".nagio-{os.urandom(8).hex()}.tmp")
    try:
        draft, renames = _draft(draft_name, name, target, old)
        with draft:
            flow = Outflow(draft, compression.codec_for_name(name), whole=True)
            yield flow
            try:
                flow.finish()
                renames = renames and _renamed(draft, draft_name, target, old)
                if not renames:
                    with (
                        open(draft_name, "rb", buffering=0) if draft.closed else draft as whole,
                        open(os.open(target, os.O_WRONLY), "wb", buffering=0) as kept,
                    ):
                        spooling.overwrite(kept, 0, whole)
            except OSError as error:
                raise names.failure("finish writing", name, error) from error
    finally:
        with suppress(OSError):
            os.remove(draft_name)
    if old and (identity := system.identity(old)):
        sharing.note_replaced(identity, in_place=not renames)


def _draft(path: str, name: str, target: str, old: os.stat_result | None) -> tuple[Stream, bool]:
    """The draft, and whether it is fit to take the old file's name."""
    try:
        draft = open(path, "x+b", buffering=0)  # noqa: SIM115
    except OSError as error:
        if old is None:
            raise names.failure("open", name, error, " for writing") from error
        return spooling.Spool(), False
    try:
        if old:
            os.chmod(path, 0o600)  # until it has the old file's owner
            system.copy_ownership(target, old, path)
            os.chmod(path, stat.S_IMODE(old.st_mode))
    except OSError:
        return draft, False
    return draft, old is None or old.st_nlink == 1


def _renamed(draft: Stream, path: str, target: str, old: os.stat_result | None) -> bool:
    if not system.RENAMES_OPEN_FILES:
        draft.close()
    try:
        os.replace(path, target)
    except OSError:  # it is mounted in its own right, or Windows has it open
        if old is None:
            raise
        return False
    return True
