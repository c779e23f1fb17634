"""Namelists: a group of variables that are read and written by their names."""
