"""What `info` and `convert` do with Fortran's own files. The modules here are imported on use."""

import re

from nagio.units import compression

_CONTROL = re.compile(rb"[\0-\x06\x0e-\x19]|\xff\xff")
_WIDE = re.compile(rb"\xff\xfe|\xfe\xff|\0\0\xfe\xff|\0{0,3}(?:[\t\r\n -~]\0{1,3}){8}")
_GROUP = re.compile(
    rb"(?:^|\r|\xef\xbb\xbf|\xff\xfe|\xfe\xff)[ \t]*+[&$][a-z]\w*+(?:[\s,]|![^\r\n]*+)*+"
    rb"(?:[a-z][\w%(),:+\- \t]{0,200}+\s*+=|/|[&$]end|#)",
    re.IGNORECASE | re.MULTILINE,
)
_MPS = re.compile(rb"^ROWS\s*$", re.MULTILINE)


def kind_of(head: bytes) -> str | None:
    """By a file's first bytes: "unformatted", "namelist", or None for any other."""
    if compression.codec_for_content(head[: compression.MAGIC_LENGTH]):
        return None
    if _WIDE.match(head) and b"\0" * 4 not in head:
        head = head.replace(b"\0", b"")
    elif _CONTROL.search(head[:16]):  # a marker holds a zero, or another byte that text lacks
        return "unformatted"
    return "namelist" if _GROUP.search(head) and not _MPS.search(head) else None
