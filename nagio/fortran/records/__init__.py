"""A unit as a sequence of records."""
