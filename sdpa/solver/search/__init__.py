"""Tries one method and start after another, until a verdict holds."""
