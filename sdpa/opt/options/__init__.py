"""The options: their table, their values, and the strings and files that set them."""
