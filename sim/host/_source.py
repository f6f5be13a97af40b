"""Reading a script or a bench file."""

from __future__ import annotations

import codecs
import contextlib
import os
import sys
import tokenize
from collections.abc import Iterator
from types import CodeType

_WIDE_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)


class InputError(ValueError):
    """Something that the user asked for cannot be done. The message is one line."""


def compile_file(path: str) -> CodeType:
    try:
        with open(path, "rb") as file:
            source = file.read()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    _check_encoding(path, source)
    return compile(source, os.path.abspath(path), "exec", dont_inherit=True)


def _check_encoding(path: str, source: bytes) -> None:
    if source.startswith(_WIDE_MARKS):
        raise InputError(f"{path} is UTF-16 or UTF-32, which Python cannot run: save it as UTF-8")
    if b"\0" in source:
        raise InputError(f"{path} holds NUL bytes: it must be Python source, saved as UTF-8")
    lines = source.splitlines(keepends=True)
    try:
        encoding, _ = tokenize.detect_encoding(iter(lines).__next__)
    except SyntaxError:  # bad bytes are found below, and a bad declaration by the compiler
        encoding = "utf-8"
    for number, line in enumerate(lines, 1):
        try:
            line.decode(encoding)
        except UnicodeDecodeError as error:
            byte = line[error.start]
            raise InputError(
                f"{path}:{number}: byte 0x{byte:02X} is not {error.encoding}: save it as UTF-8"
            ) from None


@contextlib.contextmanager
def importable_beside(path: str) -> Iterator[None]:
    """Let a file import its neighbours and, as on a board, what is in `lib`."""
    folder = os.path.dirname(os.path.realpath(path))
    before = sys.path[:]
    sys.path[:] = [folder, *before, os.path.join(folder, "lib")]
    try:
        yield
    finally:
        sys.path[:] = before
