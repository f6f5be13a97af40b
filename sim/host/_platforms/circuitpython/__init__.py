"""CircuitPython's modules, some of which Blinka has on Linux too."""
