"""What every handle function needs: checks on arrays and keywords, and output to a unit."""
