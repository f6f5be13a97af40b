"""What firmware imports in place of its platform's modules, on MicroPython and on CPython."""
