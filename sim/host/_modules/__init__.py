"""What firmware imports on CPython in place of its platform's modules."""
