"""The kinds of line that problem and solution files share."""
