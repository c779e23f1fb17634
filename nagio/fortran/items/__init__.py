"""Input and output lists: from Python's objects to Fortran's sequence of typed scalars."""

from nagio.fortran.items.variables import Character, Interleaved, elements, interleave

__all__ = ["Character", "Interleaved", "elements", "interleave"]
