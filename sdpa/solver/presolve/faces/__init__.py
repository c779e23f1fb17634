"""Removes the rows that leave a problem with no interior, and puts them back into a solution."""
