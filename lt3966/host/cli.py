"""The `lt3966` command."""

from __future__ import annotations

import sys
from collections.abc import Sequence

from ledctl.host import console
from lt3966 import LT3966Error
from lt3966.errors import StandaloneError
from lt3966.host import _exit
from lt3966.host._arguments import parse
from lt3966.host._chip.connection import Connection

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command on `argv`, by default the program's own, and return its exit code."""
    return console.run(lambda: _run(sys.argv[1:] if argv is None else argv))


def _run(argv: Sequence[str]) -> int:
    name, command, options = parse(argv)
    connection = Connection(options, may_change=command.may_change(options))
    try:
        return command.run(options, connection)
    except (_exit.UsageError, StandaloneError) as error:
        code, message = _exit.USAGE, str(error)
    except (_exit.UnreachableError, LT3966Error) as error:
        code, message = _exit.UNREACHABLE, str(error)
    except BrokenPipeError:
        raise
    except OSError as error:  # the driver wraps those of the bus, so this is the output's
        code, message = _exit.OUTPUT_FAILED, f"cannot write the output: {error.strerror}"
    finally:
        connection.close()
    print(f"lt3966 {name}: error: {message}", file=sys.stderr)
    return code
