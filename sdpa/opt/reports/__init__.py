"""What is printed about a handle."""
