"""Unformatted sequential files: their records, an outline of them, and other markers."""
