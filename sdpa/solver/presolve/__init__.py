"""From the user's model to the program that is iterated on, and back."""
