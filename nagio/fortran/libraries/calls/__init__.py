"""Calls from Python into an attached library."""
