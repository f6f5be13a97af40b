"""The command's exit statuses, and the error that it reports without a traceback."""

FAILED = 1
BAD_USAGE = 2
# A shell reports 128 plus the signal's number.
INTERRUPTED = 130
PIPE_CLOSED = 141


class InputError(ValueError):
    """Something that the user asked for cannot be done. The message is one line."""
