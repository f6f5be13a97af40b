"""Driver for the LT3966."""
