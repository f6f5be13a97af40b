"""Reading a script or a bench file."""

from __future__ import annotations
import __future__

import codecs
import contextlib
import os
import sys
import tokenize
from collections.abc import Iterator
from types import CodeType

from sim._errors import InputError
from sim.boards import Board
from sim.host._running.standard_library import standard_library_first

_WIDE_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)


def read_source(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            source = file.read()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    _check_encoding(path, source)
    return source


def compile_file(path: str, board: type[Board] = Board) -> CodeType:
    source = read_source(path)
    # A microcontroller never evaluates annotations, so their names need not exist.
    flags = 0 if board.runtime in (None, "linux") else __future__.annotations.compiler_flag
    code: CodeType = compile(source, os.path.abspath(path), "exec", flags, dont_inherit=True)
    return code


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


def folder_of(path: str) -> str:
    return os.path.dirname(os.path.realpath(path))


@contextlib.contextmanager
def importable_beside(folder: str) -> Iterator[None]:
    """Let a file import its neighbours in `folder` and, as on a board, what is in `lib`."""
    before = sys.path[:]
    sys.path[:] = [folder, *before, os.path.join(folder, "lib")]
    standard_library_first()
    try:
        yield
    finally:
        sys.path[:] = before
