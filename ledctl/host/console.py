"""Let a command end cleanly on Ctrl-C, a closed pipe or a terminal without Ω and µ."""

from __future__ import annotations

import codecs
import io
import os
import sys
from collections.abc import Callable

__all__ = ["run"]

# A shell reports 128 plus the signal's number.
_INTERRUPTED = 130
_PIPE_CLOSED = 141
_OUTPUT_FAILED = 74  # EX_IOERR of sysexits.h

_SPELL_OUT = "ledctl.spell_out"
_ASCII = {"\u03a9": "ohm", "\u2126": "ohm", "\u00b5": "u", "\u03bc": "u", "°": "deg", "×": "x"}


def run(command: Callable[[], int]) -> int:
    """Call `command` and return its exit code: 130 after Ctrl-C, 141 after a closed pipe.

    The `SystemExit` with which argparse ends becomes a return value too. From here on, stdout
    and stderr write "ohm" and "u" where their encoding lacks Ω and µ.
    """
    codecs.register_error(_SPELL_OUT, _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_SPELL_OUT)
    try:
        return _flush(_exit_code(command))
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        _discard_unwritable_output()
        return _PIPE_CLOSED


def _exit_code(command: Callable[[], int]) -> int:
    try:
        return command()
    except KeyboardInterrupt:  # what it printed so far still needs flushing
        return _INTERRUPTED
    except SystemExit as stop:
        if stop.code is None or isinstance(stop.code, int):
            return stop.code or 0
        raise


def _flush(code: int) -> int:
    """Meet a failing write here, since at exit Python would report it in its own words."""
    try:
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        _discard_unwritable_output()
        print(f"cannot write the output: {error.strerror}", file=sys.stderr)
        return _OUTPUT_FAILED
    return code


def _discard_unwritable_output() -> None:
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), stream.fileno())


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    characters = error.object[error.start : error.end]
    return "".join(_ASCII.get(character, "?") for character in characters), error.end
