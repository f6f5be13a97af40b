"""What both commands do with their arguments before argparse reads them."""

from __future__ import annotations

import difflib
from argparse import ArgumentParser
from collections.abc import Sequence
from importlib import metadata

_HELP = ("help", "--help", "-h")


def asks_for_help(words: Sequence[str]) -> bool:
    return any(word in _HELP for word in words)


def without_help(words: Sequence[str]) -> list[str]:
    return [word for word in words if word not in _HELP]


def refuse_unknown_options(parser: ArgumentParser, words: Sequence[str]) -> None:
    """Left alone, argparse takes the value of a misspelt option for an operand, and blames that."""
    known = {option.lstrip("-"): option for option in parser._option_string_actions}
    for word in words:
        if word == "--":
            return
        option = word.partition("=")[0]
        name = option.lstrip("-")
        if name != option and name[:1].isalpha() and option not in known.values():
            close = difflib.get_close_matches(name.lower(), known, n=1, cutoff=0.7)
            advice = f"did you mean {known[close[0]]}?" if close else f"see `{parser.prog} --help`"
            parser.error(f"there is no option {option}; {advice}")


def version() -> str:
    try:
        return f"led-drivers {metadata.version('led-drivers')}"
    except metadata.PackageNotFoundError:
        return "led-drivers (not installed)"
