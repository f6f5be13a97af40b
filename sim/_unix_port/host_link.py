"""The line to the command that started this interpreter.

MicroPython has no way out of a program that catches every exception. So it reports its exit
status, and the command ends it.
"""

import os
import select
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import BinaryIO, NoReturn


class HostLink:
    def __init__(self, socket: "BinaryIO") -> None:
        self._socket = socket
        self._hang_up = select.poll()
        self._hang_up.register(self._socket, select.POLLIN)  # the command writes no more

    def exit(self, status: int) -> "NoReturn":
        try:
            self._socket.write(bytes([status & 0xFF]))
        finally:
            while True:
                self.wait(1000)

    def wait(self, milliseconds: int) -> None:
        """In real time. If the command has been killed meanwhile, follow it."""
        if self._hang_up.poll(milliseconds):
            os.system("kill -KILL $PPID")  # the shell's parent is this process


def say(*lines: str) -> None:
    try:
        print("\n".join(lines), file=sys.stderr)
    except OSError:
        pass
