"""The ways in which a command ends."""

FINE = 0
FAULT = 1
USAGE = 2
UNREACHABLE = 3
OUTPUT_FAILED = 74  # as in ledctl.host.console


class UsageError(ValueError):
    """The command cannot be carried out as it was typed."""


class UnreachableError(Exception):
    """There is no usable bus, or no chip on it."""
