"""What the data lines of each section mean."""
