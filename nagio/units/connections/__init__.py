"""One unit: its state, its ways in and out, and its end."""
