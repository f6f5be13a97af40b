"""Keeps a project's `logging.py` or `code.py` from standing in for Python's own.

It runs before anything else is imported, so it uses only what Python has loaded already.
"""

import os
import sys

_FOLDER = os.path.dirname(os.__file__)


def is_standard_folder(entry: str) -> bool:
    inside = entry.lower().startswith(
        (_FOLDER.lower(), os.path.join(sys.base_prefix, "DLLs").lower())
    )
    return inside and not entry.endswith("-packages")


def standard_library_first() -> None:
    sys.path.sort(key=lambda entry: not is_standard_folder(entry))
