"""Whole folders of files."""

import os
import stat
from collections.abc import Callable, Iterator, Mapping

from nagio.errors import UnitError
from nagio.support.text import printable
from nagio.units.files.names import failure, for_system, identity, spelling, status_of


def is_folder(name: str) -> bool:
    return os.path.isdir(for_system(name))


def files_in(folder: str, is_wanted: Callable[[str], bool] = bool) -> list[str]:
    """The files at any depth, by their relative names, with slashes. Links are followed."""

    def below(prefix: str, ancestors: set[object]) -> Iterator[str]:
        here = os.path.join(folder, prefix)
        if (key := identity(here) or spelling(here)) in ancestors:  # a link that leads back up
            return
        try:
            names = [prefix + entry for entry in sorted(os.listdir(for_system(here)))]
        except OSError as error:
            raise failure("list", here, error) from error
        for name in filter(is_wanted, names):
            status = status_of(path := os.path.join(folder, name))
            if status and stat.S_ISDIR(status.st_mode):
                yield from below(f"{name}/", {*ancestors, key})
            elif status and not stat.S_ISREG(status.st_mode):
                raise UnitError(f"'{printable(path)}' is a pipe or a device, and not a file.")
            else:
                yield name

    return list(below("", set()))


def read_folder(folder: str) -> dict[str, bytes]:
    """The bytes of each file, as they are on the disk."""
    contents = {}
    for name in files_in(folder):
        path = os.path.join(folder, name)
        try:
            with open(for_system(path), "rb") as file:
                contents[name] = file.read()
        except OSError as error:
            raise failure("read", path, error) from error
    return contents


def write_folder(folder: str, contents: Mapping[str, bytes]) -> None:
    """Make the files, none of which may be there yet, and the folders that they need."""
    for name, data in contents.items():
        path = for_system(os.path.join(folder, name))
        try:
            os.makedirs(os.path.dirname(path), exist_ok=True)
            with open(path, "xb") as file:
                file.write(data)
        except OSError as error:
            raise failure("write", path, error) from error
