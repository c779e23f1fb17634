"""Reads binary files, namelists and tables whose declarations are lost."""
