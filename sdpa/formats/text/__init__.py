"""From a unit's bytes to tokens and numbers, and from numbers back to text."""
