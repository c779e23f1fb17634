"""What stands behind a manager: the table of units, their streams and files, and messages."""
