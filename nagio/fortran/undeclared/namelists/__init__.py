"""Namelist files: their groups as dicts, and changes to their text."""
