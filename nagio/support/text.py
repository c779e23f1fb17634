"""Makes other people's text safe to show."""


def printable(text: str) -> str:
    """`text` with line breaks, terminal controls and undecodable bytes written as escapes."""
    return text if text.isprintable() else "".join(map(_escaped, text))


def _escaped(character: str) -> str:
    if character.isprintable():
        return character
    if "\udc80" <= character <= "\udcff":  # a raw byte, carried by "surrogateescape"
        return f"\\x{ord(character) - 0xDC00:02x}"
    return character.encode("unicode_escape").decode("ascii")


def cause_of(error: BaseException) -> str:
    """What another library's exception says, on one line."""
    said = getattr(error, "strerror", None) or str(error)
    return printable(said).rstrip(".") or type(error).__name__
