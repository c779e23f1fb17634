"""Judges a point on the user's own data."""
