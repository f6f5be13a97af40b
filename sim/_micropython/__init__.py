"""MicroPython's modules for hardware and time. They serve on the real interpreter too."""
