"""Listings, warnings and errors, from a call to the advisory and error units."""
