"""One small adapter for each kind of stream, so that nothing above needs to know the kind."""

import codecs
import io

from nagio.units.adapters import probing
from nagio.units.adapters.binary import Adapter, Buffered
from nagio.units.adapters.layered import CodecStream, TextFile
from nagio.units.adapters.probing import Stream
from nagio.units.adapters.text import Characters, Text

__all__ = ["Adapter", "Stream", "adapt"]


def adapt(stream: Stream) -> Adapter:
    """The adapter for an open stream. Finding it neither moves the stream nor writes to it."""
    if type(stream) in (io.BufferedReader, io.BufferedWriter, io.BufferedRandom):
        return Buffered(stream)
    if isinstance(stream, io.RawIOBase | io.BufferedIOBase):
        return Adapter(stream)
    if isinstance(stream, io.StringIO):
        return Characters(stream)
    if isinstance(stream, codecs.StreamReader | codecs.StreamReaderWriter):
        return CodecStream(stream, adapt(stream.stream))
    if (buffer := probing.bytes_beneath(stream)) is not None:
        return TextFile(stream, adapt(buffer))
    return Text(stream) if probing.is_text(stream) else Adapter(stream)
