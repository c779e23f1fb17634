"""The cores that change a handle. Each checks all of its arguments first, and changes it last."""
