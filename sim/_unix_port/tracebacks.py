"""MicroPython's errors, told in terms of the user's own lines."""

import io
import os
import re
import sys

import sim
from sim._mcu.processor import running

PACKAGES = sim.__file__.rsplit("/", 2)[0]  # the folder that holds ours
MOUNT_POINT = "/(led-drivers)"  # where firmware finds the drivers, and nothing else of that folder

_FRAME = re.compile(r'  File "(.*)", line (\d+)')
# Only the last form names the module, and only some builds use it.
_MAY_BE_OF_MACHINE = re.compile(
    r"(can't import name |'module' object has no attribute '"
    r"|module 'sim._micropython.machine' has no attribute ')(\w+)"
)


def format_traceback(error: BaseException) -> str:
    text = io.StringIO()
    sys.print_exception(error, text)  # type: ignore[attr-defined]
    lines = text.getvalue().rstrip("\n").split("\n")
    lines = [line for line in lines if not line.startswith(f'  File "{PACKAGES}/sim/')]
    own = "\n".join(lines).replace("module 'sim._micropython.", "module '")
    return own.replace(f'File "{MOUNT_POINT}', f'File "{PACKAGES}')


def place(error: BaseException) -> str:
    """The user's last line before an error, as "code.py:7: ", or nothing."""
    here = os.getcwd() + "/"
    for line in reversed(format_traceback(error).split("\n")):
        frame = _FRAME.match(line)
        if frame:
            path = frame.group(1)
            return f"{path[len(here) :] if path.startswith(here) else path}:{frame.group(2)}: "
    return ""


def hints(error: BaseException) -> "list[str]":
    """For what MicroPython says in few words."""
    text = str(error)
    if isinstance(error, MemoryError) and "heap is locked" in text:
        return [
            "a hard=True callback cannot allocate: make its pins and buffers beforehand, "
            "keep to integers, or pass the work on with micropython.schedule()"
        ]
    missing = re.match("no module named '(.*)'", text)
    if isinstance(error, ImportError) and missing:
        return [f"If it is a library, put it in lib/. If not, {_not_simulated(missing.group(1))}"]
    missing = _MAY_BE_OF_MACHINE.match(text)
    if isinstance(error, (ImportError, AttributeError)) and missing:
        name = "machine." + missing.group(2)
        if name in running().board.lacks:
            return [f"the {running().board.name} has no {name}"]
        return [f"If it is a part of machine, {_not_simulated(name)}"]
    return []


def _not_simulated(name: str) -> str:
    """MicroPython has no unittest.mock to recommend."""
    return f'it is not simulated: in a --bench file, call bench.add_stand_in("{name}", YOUR_OBJECT)'
