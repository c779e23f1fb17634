"""Tables with fixed columns."""
