"""A unit as Fortran sees it: a sequence of records, of text or of bytes."""
