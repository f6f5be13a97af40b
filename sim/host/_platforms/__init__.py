"""What firmware imports on CPython, in a folder for each platform."""
