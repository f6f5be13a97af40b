"""The parts of the simulator that need CPython."""
