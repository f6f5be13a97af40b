"""The `ledctl` command."""

from __future__ import annotations

import argparse
import dataclasses
import inspect
import json
import sys
from collections.abc import Callable, Sequence

from . import console, design
from ._report import flag, report
from ._usage import asks_for_help, refuse_unknown_options, version, without_help
from .design._cycle import TOPOLOGIES
from .design._options import NUMBERS, parse_option
from .quantity import QuantityError

__all__ = ["main"]

_CHIPS: dict[str, Callable[..., design.Design]] = {
    size.__name__: size
    for size in (design.lt3966, design.pt16972, design.pt4112, design.ht7945, design.isl97672b)
}
_VALUE_FLAGS = {flag(name) for name in NUMBERS}
_EPILOG = (
    "Values may be written 20mA, 0.02, 0,02A, 4k7 or 4.7uH. "
    "Exit codes: 0 fine, 1 a datasheet limit is broken, 2 usage."
)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command on `argv`, by default the program's own, and return its exit code."""
    return console.run(lambda: _design(sys.argv[1:] if argv is None else argv))


def _design(argv: Sequence[str]) -> int:
    named_chip = next((word.lower() for word in argv if word.lower() in _CHIPS), None)
    parser, command = _parsers(named_chip)
    words = _join_values(without_help(argv))
    if asks_for_help(argv):
        if named_chip and "design" not in words:  # as in `ledctl help pt4112`
            words.insert(0, "design")
        words.append("--help")  # last, so that a misspelt command or chip is still refused
    else:
        refuse_unknown_options(command, words)
    arguments = vars(parser.parse_args(words))
    chip, as_json = arguments.pop("chip"), arguments.pop("json")
    del arguments["command"]
    try:
        options = {
            name: _option(chip, name, value)
            for name, value in arguments.items()
            if value is not None
        }
        sized = _CHIPS[chip](**options)
    except ValueError as error:
        command.exit(2, f"{command.prog}: error: {error}\n")
    print(json.dumps(dataclasses.asdict(sized), indent=2) if as_json else report(sized))
    return 1 if sized.violations else 0


def _options_of(chip: str) -> list[str]:
    return list(inspect.signature(_CHIPS[chip]).parameters)


def _option(chip: str, name: str, value: object) -> object:
    if name not in _options_of(chip):
        choices = " ".join(map(flag, _options_of(chip)))
        raise ValueError(f"{flag(name)} does not apply to the {chip.upper()}, which has {choices}")
    if name not in NUMBERS:
        return value
    try:
        return parse_option(name, str(value))
    except QuantityError as error:
        raise ValueError(f"{flag(name)}: {error}") from None


def _join_values(argv: Sequence[str]) -> list[str]:
    """Bind each value to its flag: argparse takes -5V for a flag, and `20 mA` for two values."""
    words: list[str] = []
    for word in argv:
        name, equals, value = words[-1].partition("=") if words else ("", "", "")
        if name in _VALUE_FLAGS and not equals and not word.startswith("--"):
            words[-1] += f"={word}"
        elif name in _VALUE_FLAGS and value[-1:].isdigit() and (word.isalpha() or word == "%"):
            words[-1] += f" {word}"
        else:
            words.append(word)
    return words


def _parsers(chip: str | None) -> tuple[argparse.ArgumentParser, argparse.ArgumentParser]:
    """Return the parsers of `ledctl` and `ledctl design`, whose help keeps to `chip` if given."""

    def help_for(name: str, text: str) -> str:
        chips = [each for each in _CHIPS if name in _options_of(each)]
        if chip and chip not in chips:
            return argparse.SUPPRESS
        where = "" if chip or len(chips) == len(_CHIPS) else f" [{', '.join(chips)}]"
        return text.replace("%", "%%") + where

    parser = argparse.ArgumentParser(
        prog="ledctl",
        description="Tools for LED driver chips.",
        epilog="`ledctl help CHIP` lists the options of one chip.",
    )
    command = parser.add_subparsers(dest="command", required=True).add_parser(
        "design",
        prog="ledctl design",
        usage="%(prog)s CHIP [options]",
        help="size the parts around a chip",
        description="Size whatever the options allow, and name each datasheet limit broken.",
        epilog=_EPILOG,
        allow_abbrev=False,
    )
    add = command.add_argument
    add("chip", metavar="CHIP", type=str.lower, choices=list(_CHIPS), help=", ".join(_CHIPS))
    add("--json", action="store_true", help="print the design as JSON")
    for name, option in NUMBERS.items():
        metavar = {"": "N", "Ω": "OHMS", "%": "PERCENT"}.get(option.unit, option.unit)
        add(flag(name), metavar=metavar, help=help_for(name, option.help))
    text = help_for("topology", "how the channel is wired (default: boost)")
    add("--topology", type=str.lower, choices=TOPOLOGIES, help=text)
    text = help_for("multiphase", "switch the channels in turn, at half the clock")
    add("--multiphase", action="store_true", default=None, help=text)
    for each in (parser, command):
        each.add_argument("--version", action="version", version=f"ledctl from {version()}")
    return parser, command
