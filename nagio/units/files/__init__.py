"""Paths. This is the only place where a user's file is opened or looked up.

That matters under pyfakefs: a subpackage that is first imported in a test keeps that test's ``os``.
"""

from nagio.units.files.folders import files_in, is_folder, read_folder, write_folder
from nagio.units.files.names import (
    PathName,
    are_same,
    descriptor_named,
    exists,
    identity,
    is_path,
    is_special,
    path_name,
    permissions_of,
    remove,
    size_of,
    working_in,
)
from nagio.units.files.opening import PURPOSES, OpenFile, open_file, possible_action, scratch_file
from nagio.units.files.replacement import replacing, require_writable

__all__ = [
    "PURPOSES",
    "OpenFile",
    "PathName",
    "are_same",
    "descriptor_named",
    "exists",
    "files_in",
    "identity",
    "is_folder",
    "is_path",
    "is_special",
    "open_file",
    "path_name",
    "permissions_of",
    "possible_action",
    "read_folder",
    "remove",
    "replacing",
    "require_writable",
    "scratch_file",
    "size_of",
    "working_in",
    "write_folder",
]
