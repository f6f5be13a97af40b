"""What a run has to say for itself. It serves on the real MicroPython too."""
