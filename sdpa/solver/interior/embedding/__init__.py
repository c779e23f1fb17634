"""A dense method that loses half as many digits, for what the fast one cannot finish."""
