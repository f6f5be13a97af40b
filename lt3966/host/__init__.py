"""The parts of the LT3966 package that need CPython."""
