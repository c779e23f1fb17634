"""An adapter from a handle to each solver."""
