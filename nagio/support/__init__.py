"""Small tools that know nothing of units."""
