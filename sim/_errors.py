"""The error that the command reports without a traceback."""


class InputError(ValueError):
    """Something that the user asked for cannot be done. The message is one line."""
