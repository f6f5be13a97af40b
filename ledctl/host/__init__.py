"""The parts of ledctl that need CPython."""
