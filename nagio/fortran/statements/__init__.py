"""Fortran's I/O statements, as functions."""
